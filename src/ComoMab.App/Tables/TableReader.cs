using nietras.SeparatedValues;

namespace ComoMab.App;

/// <summary>
/// Reads a CSV file row by row, as people save it. Sep splits the rows; this finds the header, passes over empty rows,
/// and refuses a row whose cells do not line up with the header.
/// </summary>
internal sealed class TableReader : IDisposable
{
    private readonly TextFile _file;
    private readonly RowSource _source;
    private readonly TableLayout _layout;
    private readonly SepReader _rows;
    private readonly string _head;
    private readonly string[] _columns;
    private readonly long _headerLine;

    private TableReader(TextFile file, IReadOnlyList<string> wanted)
    {
        _file = file;
        _head = file.ReadChunk().ToString();
        _layout = TableLayout.Find(_head, wanted);
        _source = new RowSource(this, _head.AsMemory(_layout.Offset));
        _rows = Options.From(_source);
        _columns = [];
        if (!MoveToContent())
        {
            throw Refuse.Invalid(
                Place, "The file is empty.", $"Give it a header with {Refuse.Some(wanted)}, and rows.");
        }

        // Columns without a name are left out at the end, so that a cell which slips there is noticed.
        var names = Enumerable.Range(0, _rows.Current.ColCount).Select(column => Text(column).ToString()).ToArray();
        _columns = names[..(Array.FindLastIndex(names, name => name.Length > 0) + 1)];
        _headerLine = Line;
    }

    /// <summary>The header's cells.</summary>
    public IReadOnlyList<string> Columns => _columns;

    public char Separator => _layout.Separator;

    public string Place => _file.Place;

    /// <summary>The line of the file on which the current row starts, from 1.</summary>
    public long Line { get; private set; }

    public string RowPlace => $"{Place}, line {Line}";

    public string HeaderPlace => $"{Place}, line {_headerLine}";

    /// <summary>The file's hash, once every row is read.</summary>
    public string Sha256 => _file.Sha256;

    private SepReaderOptions Options => new(new Sep(Separator)) { HasHeader = false, DisableColCountCheck = true };

    /// <param name="path">The file.</param>
    /// <param name="wanted">The columns by which to know the header. They need not all be there.</param>
    /// <param name="isData">Whether the file is one of the large ones that a run records by their hash.</param>
    public static TableReader Open(string path, IReadOnlyList<string> wanted, bool isData)
    {
        var file = new TextFile(path, isData ? FileLimits.DataBytes : FileLimits.SmallBytes, hashed: isData);
        try
        {
            return new TableReader(file, wanted);
        }
        catch
        {
            file.Dispose();
            throw;
        }
    }

    /// <summary>The index of a column, whatever its letter case; −1 if there is none.</summary>
    public int Find(string name)
    {
        var index = Array.FindIndex(_columns, column => TableLayout.SameColumn(column, name));
        return index == Array.FindLastIndex(_columns, column => TableLayout.SameColumn(column, name))
            ? index
            : throw Refuse.Invalid(
                HeaderPlace, $"The column {Refuse.Quote(name)} is repeated.", "Rename or remove one.");
    }

    public int Require(string name) => Find(name) is >= 0 and var index ? index : throw Refuse.Invalid(
        HeaderPlace,
        $"There is no column {Refuse.Quote(name)}.",
        Spelling.Suggest(name, _columns.Where(c => c.Length > 0), "Add it, or rename one of the columns"));

    /// <summary>Moves to the next row that is not empty.</summary>
    public bool Next()
    {
        if (!MoveToContent())
        {
            return false;
        }

        var count = _rows.Current.ColCount;
        while (count > _columns.Length && Cell(count - 1).IsEmpty)
        {
            count--;
        }

        return count == _columns.Length ? true : throw Refuse.Invalid(
            RowPlace,
            $"The row has {count} {(count == 1 ? "cell" : "cells")}, and the header {_columns.Length}.",
            count < _columns.Length
                ? "Complete the row, or remove it."
                : "Name every column, and put quotes around a cell that holds the separator, as a decimal comma may.");
    }

    /// <summary>A cell of the current row without its quotes and spaces, valid until the next row.</summary>
    public ReadOnlySpan<char> Cell(int column) =>
        CellText.TryUnquote(_rows.Current[column].Span, Separator, out var text) ? text : throw Refuse.Invalid(
            PlaceOf(column),
            "A quote is not closed, or stands in the middle of the cell.",
            "Put quotes around the whole cell, and write each quote within it twice.");

    /// <summary>A cell as the text that <see cref="TableWriter"/> was given.</summary>
    public ReadOnlySpan<char> Text(int column) => CellText.Unguard(Cell(column));

    public string PlaceOf(int column) => column < _columns.Length && _columns[column].Length > 0
        ? $"{RowPlace}, column {Refuse.Quote(_columns[column])}"
        : $"{RowPlace}, column {column + 1}";

    public RefusalException EmptyCell(int column, string remedy = "Fill it in, or remove the row.") =>
        Refuse.Invalid(PlaceOf(column), "The cell is empty.", remedy);

    public RefusalException NoRows() => Refuse.Invalid(Place, "There are no rows below the header.", "Add some.");

    /// <summary>Some columns' cells in the whole lines at the start of the file, wherever the reader is.</summary>
    public List<string> FirstCells(IReadOnlyList<int> columns)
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

    public void Dispose()
    {
        _rows.Dispose();
        _source.Dispose();
        _file.Dispose();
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
            var (quoted, filled) = (row.Span.Contains('"'), false);
            for (var column = 0; column < row.ColCount && (quoted || !filled); column++)
            {
                filled |= !Cell(column).IsEmpty;
            }

            if (filled && !(row.ColCount == 1 && _columns.Length > 1 && row.Span is ['#', ..]))
            {
                return true;
            }
        }

        return false;
    }

    private RefusalException RowTooLong(long line) => Refuse.TooLarge(
        $"{Place}, line {line}",
        $"The row is longer than the limit of {Refuse.Count(FileLimits.RowLength)} characters.",
        "Check that the file is CSV, and that every quote is closed.");

    /// <summary>Feeds the parser, and stops it before it has gathered an endless row.</summary>
    private sealed class RowSource(TableReader table, ReadOnlyMemory<char> pending) : TextReader
    {
        private int _sinceRow;

        /// <summary>Where the row that is being gathered starts.</summary>
        public long Line { get; private set; } = table._layout.LinesAbove + 1;

        public void StartRow(long line) => (Line, _sinceRow) = (line, 0);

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

        private ReadOnlyMemory<char> Pending() => pending.IsEmpty ? pending = table._file.ReadChunk() : pending;
    }
}
