using ParquetSharp;

namespace ComoMab.Files;

/// <summary>Writes Parquet, a row group at a time.</summary>
internal sealed class ParquetRowWriter : IRowWriter
{
    private const int CellsPerGroup = 1_000_000;

    private readonly Stream _output;
    private readonly Pending _pending = new();
    private readonly Array[] _cells;
    private readonly ParquetFileWriter _writer;
    private int _column;
    private int _rows;

    public ParquetRowWriter(Stream output, IReadOnlyList<WrittenColumn> columns)
    {
        var size = CellsPerGroup / columns.Count;
        (Column Column, Array Cells)[] made = [.. columns.Select((Column, Array) (column) => column.Kind switch
        {
            ColumnKind.Whole => (new Column<long>(column.Name), new long[size]),
            ColumnKind.Number => (new Column<double?>(column.Name), new double?[size]),
            _ => (new Column<string>(column.Name), new string?[size]),
        })];
        _output = output;
        _cells = [.. made.Select(column => column.Cells)];
        _writer = new ParquetFileWriter(_pending, [.. made.Select(column => column.Column)], leaveOpen: true);
    }

    public void Text(string? text) => ((string?[])_cells[_column++])[_rows] = text;

    public void Number(double? value) => ((double?[])_cells[_column++])[_rows] = value;

    public void Number(long value) => ((long[])_cells[_column++])[_rows] = value;

    public void EndRow()
    {
        _column = 0;
        if (++_rows == _cells[0].Length)
        {
            WriteGroup();
        }
    }

    public void Finish()
    {
        WriteGroup();
        _writer.Close();
        _pending.MoveTo(_output);
    }

    public void Dispose()
    {
        _writer.Dispose();
        _pending.Dispose();
    }

    private void WriteGroup()
    {
        using (var group = _writer.AppendRowGroup())
        {
            foreach (var cells in _cells)
            {
                Write(group, cells as long[]);
                Write(group, cells as double?[]);
                Write(group, cells as string?[]);
            }
        }

        _pending.MoveTo(_output);
        _rows = 0;
    }

    private void Write<T>(RowGroupWriter group, T[]? cells)
    {
        using var column = cells is null ? null : group.NextColumn().LogicalWriter<T>();
        column?.WriteBatch(cells.AsSpan(0, _rows));
    }

    /// <summary>
    /// Stands between the library and the output. The library needs a position, which a pipe lacks, and would give an export that has
    /// failed the footer of a whole one.
    /// </summary>
    private sealed class Pending : MemoryStream
    {
        private long _moved;

        public override long Position => _moved + Length;

        public void MoveTo(Stream output)
        {
            WriteTo(output);
            _moved += Length;
            SetLength(0);
        }
    }
}
