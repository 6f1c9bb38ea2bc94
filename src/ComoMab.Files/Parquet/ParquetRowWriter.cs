using Parquet;
using Parquet.Schema;

namespace ComoMab.Files;

/// <summary>Writes Parquet, a row group at a time.</summary>
internal sealed class ParquetRowWriter : IRowWriter
{
    private const int CellsPerGroup = 1_000_000;

    private readonly DataField[] _fields;
    private readonly Array[] _cells;
    private readonly ParquetWriter _writer;
    private int _column;
    private int _rows;

    public ParquetRowWriter(Stream output, IReadOnlyList<WrittenColumn> columns)
    {
        var size = CellsPerGroup / columns.Count;
        (DataField Field, Array Cells)[] made = [.. columns.Select((DataField, Array) (column) => column.Kind switch
        {
            ColumnKind.Whole => (new DataField<long>(column.Name), new long[size]),
            ColumnKind.Number => (new DataField<double?>(column.Name), new double?[size]),
            _ => (new DataField<string>(column.Name), new string?[size]),
        })];
        _fields = [.. made.Select(column => column.Field)];
        _cells = [.. made.Select(column => column.Cells)];
        _writer = ParquetWriter.CreateAsync(new ParquetSchema(_fields), output).GetAwaiter().GetResult();
    }

    public void Text(string? text) => ((string?[])_cells[_column++])[_rows] = text;

    public void Number(double? value) => ((double?[])_cells[_column++])[_rows] = value;

    public void Number(long value) => ((long[])_cells[_column++])[_rows] = value;

    public void EndRow()
    {
        _column = 0;
        if (++_rows == _cells[0].Length)
        {
            Task.Run(WriteGroupAsync).GetAwaiter().GetResult();
        }
    }

    public void Finish() => Task.Run(async () =>
    {
        await (_rows > 0 ? WriteGroupAsync() : Task.CompletedTask).ConfigureAwait(false);
        await _writer.DisposeAsync().ConfigureAwait(false);
    }).GetAwaiter().GetResult();

    private async Task WriteGroupAsync()
    {
        using var group = _writer.CreateRowGroup();
        foreach (var (field, cells) in _fields.Zip(_cells))
        {
            await (cells switch
            {
                long[] wholes => group.WriteAsync<long>(field, wholes.AsMemory(0, _rows)),
                double?[] numbers => group.WriteAsync<double>(field, numbers.AsMemory(0, _rows)),
                _ => group.WriteAsync(field, ((string?[])cells)[.._rows]),
            }).ConfigureAwait(false);
        }

        _rows = 0;
    }
}
