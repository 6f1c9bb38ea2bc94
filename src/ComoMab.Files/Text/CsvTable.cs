using nietras.SeparatedValues;

namespace ComoMab.Files;

/// <summary>
/// Reads a CSV file row by row, as people save it. Sep splits the rows; this finds the header, passes over empty rows,
/// and refuses a row whose cells do not line up with the header.
/// </summary>
internal sealed class CsvTable : TableReader
{
    private readonly TextFile _text;
    private readonly RowSource _source;
    private readonly TableLayout _layout;
    private readonly SepReader _rows;
    private readonly string _head;

    public CsvTable(UserFile file, TableRequest request)
        : base(file, request)
    {
        _text = new TextFile(file);
        _head = _text.ReadChunk().ToString();
        _layout = TableLayout.Find(_head, request.Wanted);
        _source = new RowSource(this, _head.AsMemory(_layout.Offset));
        _rows = Options.From(_source);
        SetHeader(MoveToContent()
            ? [.. Enumerable.Range(0, _rows.Current.ColCount).Select(column => Text(column).ToString())]
            : throw Empty());
    }

    public override char Separator => _layout.Separator;

    public override ReadOnlySpan<char> Label => Cell(0);

    private SepReaderOptions Options => new(new Sep(Separator)) { HasHeader = false, DisableColCountCheck = true };

    public override bool Next()
    {
        if (!MoveToContent())
        {
            return false;
        }

        var count = _rows.Current.ColCount;
        while (count > ColumnCount && Cell(count - 1).IsEmpty)
        {
            count--;
        }

        return count == ColumnCount ? true : throw BadRow(
            $"The row has {count} {(count == 1 ? "cell" : "cells")}, and the header {ColumnCount}.",
            count < ColumnCount
                ? "Complete the row, or remove it."
                : "Name every column, and put quotes around a cell that holds the separator, as a decimal comma may.");
    }

    public override ReadOnlySpan<char> Cell(int column) =>
        CellText.TryUnquote(_rows.Current[column].Span, Separator, out var text) ? text : throw BadCell(
            column,
            "A quote is not closed, or stands in the middle of the cell.",
            "Put quotes around the whole cell, and write each quote within it twice.");

    public override ReadOnlySpan<char> Text(int column) => CellText.Unguard(Cell(column));

    public override List<string> FirstCells(IReadOnlyList<int> columns)
    {
        var end = _head.Length < 8_000 ? _head.Length : _head.AsSpan().LastIndexOfAny('\r', '\n');
        var cells = new List<string>();
        using var rows = Options.FromText(_head[_layout.Offset..Math.Max(end, _layout.Offset)]);
        foreach (var row in rows)
        {
            foreach (var column in columns)
            {
                if (column < row.ColCount && CellText.TryUnquote(row[column].Span, Separator, out var text))
                {
                    cells.Add(text.ToString());
                }
            }
        }

        return cells;
    }

    public override void Dispose()
    {
        _rows.Dispose();
        _source.Dispose();
        _text.Dispose();
        base.Dispose();
    }

    private bool MoveToContent()
    {
        while (_rows.MoveNext())
        {
            var row = _rows.Current;
            Line = _source.Line;
            _source.StartRow(_layout.LinesAbove + (long)row.LineNumberToExcl);
            if (row.Span.Length > FileLimits.RowLength)
            {
                throw RowTooLong(Line);
            }

            // A bad quote in a column that nobody reads can still swallow the rows below it.
            var quoted = row.Span.Contains('"');
            var filled = false;
            for (var column = 0; column < row.ColCount && (quoted || !filled); column++)
            {
                filled |= !Cell(column).IsEmpty;
            }

            if (filled && !(row.ColCount == 1 && ColumnCount > 1 && row.Span is ['#', ..]))
            {
                return true;
            }
        }

        return false;
    }

    private RefusalException RowTooLong(long line) => RowTooLong(line, "Check that the file is CSV, and that every quote is closed.");

    /// <summary>Feeds the parser, and stops it before it has gathered an endless row.</summary>
    private sealed class RowSource(CsvTable table, ReadOnlyMemory<char> pending) : TextReader
    {
        private int _sinceRow;

        /// <summary>Where the row that is being gathered starts.</summary>
        public long Line { get; private set; } = table._layout.LinesAbove + 1;

        public void StartRow(long line)
        {
            Line = line;
            _sinceRow = 0;
        }

        public override int Peek() => Pending().IsEmpty ? -1 : pending.Span[0];

        public override int Read()
        {
            Span<char> one = stackalloc char[1];
            return Read(one) == 0 ? -1 : one[0];
        }

        public override int Read(Span<char> buffer)
        {
            var count = Math.Min(buffer.Length, Pending().Length);
            pending.Span[..count].CopyTo(buffer);
            pending = pending[count..];
            _sinceRow += count;
            return _sinceRow <= 4 * FileLimits.RowLength ? count : throw table.RowTooLong(Line);
        }

        private ReadOnlyMemory<char> Pending() => pending.IsEmpty ? pending = table._text.ReadChunk() : pending;
    }
}
