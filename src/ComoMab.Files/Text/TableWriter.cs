using System.Buffers;
using System.Globalization;

namespace ComoMab.Files;

/// <summary>
/// Writes CSV with commas, decimal points and line feeds. Text that a spreadsheet would run as a formula gets an
/// apostrophe in front, which <see cref="TableReader"/> takes off again.
/// </summary>
internal sealed class TableWriter(TextWriter output) : IRowWriter
{
    // A spreadsheet may be set to split at any of the separators, and R reads # as a comment in some modes.
    private static readonly SearchValues<char> s_needQuotes = SearchValues.Create(",;\t|\"\r\n#");

    private bool _inRow;

    public TableWriter WithHeader(IEnumerable<WrittenColumn> columns, bool hasByteOrderMark)
    {
        output.Write(hasByteOrderMark ? "\uFEFF" : "");
        foreach (var column in columns)
        {
            Text(column.Name);
        }

        EndRow();
        return this;
    }

    public void Text(string? text)
    {
        StartCell();
        var cell = CellText.NeedsGuard(text) ? "'" + text : text ?? "";
        output.Write(cell.AsSpan().ContainsAny(s_needQuotes)
            ? $"\"{cell.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : cell);
    }

    /// <summary>Writes the shortest digits that give the value back; an empty cell if there is no finite one.</summary>
    public void Number(double? value)
    {
        StartCell();
        if (value is { } number && double.IsFinite(number))
        {
            Write(number);
        }
    }

    public void Number(long value)
    {
        StartCell();
        Write(value);
    }

    public void EndRow()
    {
        output.Write('\n');
        _inRow = false;
    }

    public void Finish() => output.Flush();

    public void Dispose()
    {
    }

    private void Write<T>(T number)
        where T : ISpanFormattable
    {
        Span<char> digits = stackalloc char[32];
        number.TryFormat(digits, out var length, default, CultureInfo.InvariantCulture);
        output.Write(digits[..length]);
    }

    private void StartCell()
    {
        if (_inRow)
        {
            output.Write(',');
        }

        _inRow = true;
    }
}
