using System.Text;

namespace ComoMab.App;

/// <summary>Where a table's header is, and what separates its cells.</summary>
/// <param name="Separator">The character between cells.</param>
/// <param name="Offset">The number of characters above the header.</param>
/// <param name="LinesAbove">The number of lines above the header.</param>
internal readonly record struct TableLayout(char Separator, int Offset, int LinesAbove)
{
    /// <summary>
    /// Takes as the header the first line that has the most of the wanted columns, under any separator or the one that
    /// a <c>sep=</c> line names. That passes over titles, and is not misled by decimal commas.
    /// </summary>
    public static TableLayout Find(string head, IReadOnlyList<string> wanted)
    {
        var (best, bestScore) = (new TableLayout(',', 0, 0), (Matches: -1, Several: false));
        var (separators, offset) = (",;\t|", 0);
        for (var line = 0; line <= FileLimits.LinesAboveHeader && offset < head.Length; line++)
        {
            var length = head.AsSpan(offset).IndexOfAny('\r', '\n');
            var text = length < 0 ? head.AsSpan(offset) : head.AsSpan(offset, length);
            if (text.Trim(" \"") is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var named, ..] && bestScore.Matches < 0
                && ",;\t|:~^".Contains(named, StringComparison.Ordinal))
            {
                separators = named.ToString();
            }
            else if (!text.IsWhiteSpace())
            {
                // Of the separators that find as many columns, the one that makes the most cells.
                var (separator, found) = (separators[0], (Matches: -1, Cells: 0));
                foreach (var candidate in separators)
                {
                    var score = Score(head.AsSpan(offset), candidate, wanted);
                    (separator, found) = score.CompareTo(found) > 0 ? (candidate, score) : (separator, found);
                }

                if ((found.Matches, found.Cells > 1 && found.Matches == 0).CompareTo(bestScore) > 0)
                {
                    (best, bestScore) = (new(separator, offset, line), (found.Matches, found.Cells > 1));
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

    public static bool SameColumn(string header, string wanted) =>
        Plain(header).Equals(Plain(wanted), StringComparison.OrdinalIgnoreCase);

    /// <summary>A header's cell on one line, with plain spaces.</summary>
    public static string OnOneLine(string name) =>
        string.Join(' ', name.Split(default(char[]), StringSplitOptions.RemoveEmptyEntries));

    private static string Plain(string name) => Ascii.IsValid(name) && !name.AsSpan().ContainsAnyInRange('\0', ' ')
        ? name
        : OnOneLine(Accents.Composed(name));

    /// <summary>Scores the row at the start of the text, which goes on past a line break within quotes.</summary>
    private static (int Matches, int Cells) Score(ReadOnlySpan<char> text, char separator, IReadOnlyList<string> wanted)
    {
        var cells = new List<string>();
        var (start, quoted, ended) = (0, false, false);
        for (var at = 0; !ended; at++)
        {
            ended = at == text.Length || (!quoted && text[at] is '\r' or '\n');
            if (ended || (!quoted && text[at] == separator))
            {
                if (CellText.TryUnquote(text[start..at], separator, out var cell) && !cell.IsEmpty)
                {
                    cells.Add(CellText.Unguard(cell).ToString());
                }

                start = at + 1;
            }

            quoted ^= !ended && text[at] == '"';
        }

        return (wanted.Count(name => cells.Exists(cell => SameColumn(cell, name))), cells.Count);
    }
}
