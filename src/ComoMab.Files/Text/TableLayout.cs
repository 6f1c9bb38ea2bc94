using nietras.SeparatedValues;

namespace ComoMab.Files;

/// <summary>Where a table's header is, and what separates its cells.</summary>
/// <param name="Separator">The character between cells.</param>
/// <param name="Offset">The number of characters above the header.</param>
/// <param name="LinesAbove">The number of lines above the header.</param>
internal readonly record struct TableLayout(char Separator, int Offset = 0, int LinesAbove = 0)
{
    private const string Separators = ",;\t|";

    /// <summary>Stands for a cell whose quotes do not pair up. No text file holds a NUL.</summary>
    private const string Unpaired = "\0";

    /// <summary>Cells keep their quotes, since Sep would take an unpaired one off without a word.</summary>
    public SepReaderOptions Options => new(new Sep(Separator)) { HasHeader = false, DisableColCountCheck = true };

    /// <summary>
    /// Takes the separator under which a header has the most of the wanted columns, and then the most rows are as wide as it. That
    /// passes over titles, and is not misled by decimal commas. A <c>sep=</c> line names the only one to try.
    /// </summary>
    public static TableLayout Find(string head, IReadOnlyList<string> wanted) =>
        (NamedSeparator(head.AsSpan().TrimStart()) ?? Separators).Select(separator =>
        {
            var (rows, starts) = new TableLayout(separator).FirstRows(head);
            var header = HeaderRow.Find(rows, wanted);
            var names = rows.ElementAtOrDefault(header) ?? [];
            var asWide = names.Length > 1 ? rows.Skip(header).Count(row => row.Length == names.Length) : 0;
            var fit = (HeaderRow.Matches(names, wanted), asWide, names.Length);
            return (Layout: names.Length == 0 ? new(separator) : starts[header], Fit: fit);
        }).MaxBy(found => found.Fit).Layout;

    /// <summary>The rows of a short text.</summary>
    public List<string[]> Split(string text)
    {
        var rows = new List<string[]>();
        using var reader = Options.FromText(text);
        foreach (var row in reader)
        {
            rows.Add(new string[row.ColCount]);
            for (var column = 0; column < row.ColCount; column++)
            {
                rows[^1][column] =
                    CellText.TryUnquote(row[column].Span, Separator, out var cell) ? CellText.Unguard(cell).ToString() : Unpaired;
            }
        }

        return rows;
    }

    private static string? NamedSeparator(ReadOnlySpan<char> line) =>
        line.TrimStart('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', var named, ..]
            && ",;\t|:~^".Contains(named, StringComparison.Ordinal)
            ? named.ToString()
            : null;

    /// <summary>Splits row by row, since a title may hold a lone quote, which must not swallow the lines below it.</summary>
    private (List<string[]> Rows, List<TableLayout> Starts) FirstRows(string head)
    {
        var rows = new List<string[]>();
        var starts = new List<TableLayout>();
        for (int offset = 0, line = 0; offset < head.Length && rows.Count < 2 * FileLimits.LinesAboveHeader;)
        {
            var lineEnd = EndOfLine(offset);
            var end = lineEnd;
            for (var quotes = head.AsSpan(offset..end).Count('"'); quotes % 2 == 1 && end < head.Length;)
            {
                var from = end;
                end = EndOfLine(from);
                quotes += head.AsSpan(from..end).Count('"');
            }

            var cells = Split(head[offset..end]).FirstOrDefault([]);
            var isTitle = cells.Contains(Unpaired) || NamedSeparator(head.AsSpan(offset).TrimStart(' ')) is not null;
            rows.Add(isTitle ? [] : cells);
            starts.Add(new TableLayout(Separator, offset, line));
            for (; offset < (isTitle ? lineEnd : end); line++)
            {
                offset = EndOfLine(offset);
            }
        }

        return (rows, starts);

        int EndOfLine(int from) => head.IndexOfAny(['\r', '\n'], from) is >= 0 and var at
            ? at + (head.AsSpan(at).StartsWith("\r\n") ? 2 : 1)
            : head.Length;
    }
}
