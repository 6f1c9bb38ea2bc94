namespace ComoMab.Files;

/// <summary>Where a table's header is, and what separates its cells.</summary>
/// <param name="Separator">The character between cells.</param>
/// <param name="Offset">The number of characters above the header.</param>
/// <param name="LinesAbove">The number of lines above the header.</param>
internal readonly record struct TableLayout(char Separator, int Offset, int LinesAbove)
{
    private const string Separators = ",;\t|";

    /// <summary>Stands for a cell whose quotes do not pair up. No text file holds a NUL.</summary>
    private const string Unpaired = "\0";

    /// <summary>
    /// Takes as the header the first line that has the most of the wanted columns, under any separator or the one that
    /// a <c>sep=</c> line names. That passes over titles, and is not misled by decimal commas.
    /// </summary>
    public static TableLayout Find(string head, IReadOnlyList<string> wanted)
    {
        if (wanted.Count == 0)
        {
            return ByShape(head);
        }

        var best = new TableLayout(',', 0, 0);
        var bestScore = (Matches: -1, Several: false);
        var separators = Separators;
        var offset = 0;
        for (var line = 0; line <= FileLimits.LinesAboveHeader && offset < head.Length; line++)
        {
            var length = head.AsSpan(offset).IndexOfAny('\r', '\n');
            var text = length < 0 ? head.AsSpan(offset) : head.AsSpan(offset, length);
            if (bestScore.Matches < 0 && NamedSeparator(text) is { } named)
            {
                separators = named;
            }
            else if (!text.IsWhiteSpace())
            {
                // Of the separators that find as many columns, the one that makes the most cells.
                var separator = separators[0];
                var found = (Matches: -1, Cells: 0);
                foreach (var candidate in separators)
                {
                    var score = Score(head.AsSpan(offset), candidate, wanted);
                    (separator, found) = score.CompareTo(found) > 0 ? (candidate, score) : (separator, found);
                }

                if ((found.Matches, found.Cells > 1 && found.Matches == 0).CompareTo(bestScore) > 0)
                {
                    best = new(separator, offset, line);
                    bestScore = (found.Matches, found.Cells > 1);
                }
            }

            offset += text.Length + (head.AsSpan(offset + text.Length).StartsWith("\r\n") ? 2 : 1);
            if (bestScore.Matches == wanted.Count)
            {
                break;
            }
        }

        return best;
    }

    private static string? NamedSeparator(ReadOnlySpan<char> line) =>
        line.Trim(" \"") is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var named, ..]
            && ",;\t|:~^".Contains(named, StringComparison.Ordinal)
            ? named.ToString()
            : null;

    /// <summary>Where no column is known: the separator under which the most rows are as wide as their header.</summary>
    private static TableLayout ByShape(string head) => (NamedSeparator(head.AsSpan().TrimStart()) ?? Separators).Select(separator =>
    {
        var rows = new List<string[]>();
        var layouts = new List<TableLayout>();
        for (int offset = 0, line = 0; offset < head.Length && rows.Count < 2 * FileLimits.LinesAboveHeader;)
        {
            layouts.Add(new TableLayout(separator, offset, line));
            var rest = head.AsSpan(offset);
            rows.Add([.. Split(rest, separator, out var length)]);
            if (rows[^1].Contains(Unpaired))
            {
                // A title may hold a lone quote, which must not swallow the lines below it.
                rows[^1] = [];
                length = rest.IndexOfAny('\r', '\n') is >= 0 and var end ? end : rest.Length;
            }

            line += 1 + rest[..length].Count('\n');
            offset += length + (rest[length..].StartsWith("\r\n") ? 2 : 1);
        }

        var header = HeaderRow.Guess(rows);
        var width = header < rows.Count ? rows[header].Length : 0;
        return (Layout: width == 0 ? new(separator, 0, 0) : layouts[header],
            Score: (width > 1 ? rows.Skip(header).Count(row => row.Length == width) : 0, width));
    }).MaxBy(found => found.Score).Layout;

    private static (int Matches, int Cells) Score(ReadOnlySpan<char> text, char separator, IReadOnlyList<string> wanted)
    {
        var cells = Split(text, separator, out _).FindAll(cell => cell is not ("" or Unpaired));
        return (HeaderRow.Matches(cells, wanted), cells.Count);
    }

    /// <summary>The cells of the row at the start of the text, which goes on past a line break within quotes.</summary>
    public static List<string> Split(ReadOnlySpan<char> text, char separator, out int length)
    {
        var cells = new List<string>();
        var start = 0;
        var quoted = false;
        var ended = false;
        for (var at = 0; !ended; at++)
        {
            ended = at == text.Length || (!quoted && text[at] is '\r' or '\n');
            if (ended || (!quoted && text[at] == separator))
            {
                cells.Add(CellText.TryUnquote(text[start..at], separator, out var cell) ? CellText.Unguard(cell).ToString() : Unpaired);
                start = at + 1;
            }

            quoted ^= !ended && text[at] == '"';
        }

        length = start - 1;
        return cells;
    }
}
