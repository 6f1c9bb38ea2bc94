namespace ComoMab.Files;

/// <summary>Reads CSV as people save it. It passes over empty rows, and over the header where joined files repeat it.</summary>
internal sealed class CsvTable : TextTable
{
    private readonly TableLayout _layout;
    private readonly string _head;
    private readonly string _header;

    public CsvTable(UserFile file, TableRequest request, string head)
        : base(file, request)
    {
        _head = head;
        _layout = TableLayout.Find(head, request.Wanted);
        Start(_layout, hasQuotes: true);
        _header = MoveToContent() ? Row.Span.ToString() : throw Empty();
        SetHeader([.. Enumerable.Range(0, Row.ColCount).Select(column => Text(column).TrimStart('\uFEFF').ToString())]);
    }

    public override char Separator => _layout.Separator;

    public override ReadOnlySpan<char> Label => Cell(0);

    protected override string LongRowRemedy => "Check that the file is CSV, and that every quote is closed.";

    public override ReadOnlySpan<char> Cell(int column) =>
        CellText.TryUnquote(Row[column].Span, Separator, out var text) ? text : throw BadCell(
            column,
            "A quote is not closed, or stands in the middle of the cell.",
            "Put quotes around the whole cell, and write each quote within it twice.");

    public override ReadOnlySpan<char> Text(int column) => CellText.Unguard(Cell(column));

    public override List<string> FirstCells(IReadOnlyList<int> columns)
    {
        var end = _head.Length < 8_000 ? _head.Length : _head.AsSpan().LastIndexOfAny('\r', '\n');
        return [.. _layout.Split(_head[_layout.Offset..Math.Max(end, _layout.Offset)])
            .SelectMany(row => columns.Where(column => column < row.Length).Select(column => row[column]))];
    }

    protected override bool ReadRow()
    {
        while (MoveToContent())
        {
            var count = Row.ColCount;
            while (count > ColumnCount && Cell(count - 1).IsEmpty)
            {
                count--;
            }

            if (count != ColumnCount)
            {
                PassOverOrRefuse(
                    $"The row has {count} {(count == 1 ? "cell" : "cells")}, and the header {ColumnCount}.",
                    count < ColumnCount
                        ? "Complete the row, or remove it."
                        : "Name every column, and put quotes around a cell that holds the separator, as a decimal comma may.");
            }
            else if (count == 1 || !Row.Span.TrimStart('\uFEFF').SequenceEqual(_header))
            {
                return true;
            }
        }

        return false;
    }

    private bool MoveToContent()
    {
        while (MoveNext())
        {
            // A bad quote in a column that nobody reads can still swallow the rows below it.
            var row = Row;
            var quoted = row.Span.Contains('"');
            var filled = false;
            for (var column = 0; column < row.ColCount && (quoted || !filled); column++)
            {
                filled |= !Cell(column).IsEmpty;
            }

            if (filled && !(row.ColCount == 1 && (IsFence(row.Span) || (ColumnCount > 1 && row.Span is ['#', ..]))))
            {
                return true;
            }
        }

        return false;
    }
}
