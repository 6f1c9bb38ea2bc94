using Apache.Arrow;
using Apache.Arrow.Ipc;
using ParquetSharp.Arrow;

namespace ComoMab.Files;

/// <summary>One column of a Parquet file, which is read a batch at a time, and only once a cell of it is asked for.</summary>
/// <param name="reader">The file.</param>
/// <param name="leaf">The column's index among all that the file stores.</param>
/// <param name="isInterval">Whether it holds Parquet's intervals.</param>
internal sealed class ParquetColumn(FileReader reader, int leaf, bool isInterval) : IDisposable
{
    private readonly List<StructArray> _parents = [];
    private IArrowArrayStream? _batches;
    private RecordBatch? _batch;
    private IArrowArray? _cells;
    private long _start;

    public int Leaf => leaf;

    public bool IsNumber { get; } = ParquetCells.IsNumber(reader.SchemaManifest.GetColumnField(leaf).Field.DataType);

    /// <summary>The row after those of the batch, counted from 0; 0 before the first batch.</summary>
    public long End { get; private set; }

    public bool ReadBatch()
    {
        _batches ??= reader.GetRecordBatchReader(columns: [leaf]);
        _batch?.Dispose();
        _batch = _batches.ReadNextRecordBatchAsync().AsTask().GetAwaiter().GetResult();
        _parents.Clear();
        for (_cells = _batch?.Column(0); _cells is StructArray parent; _cells = parent.Fields[0])
        {
            _parents.Add(parent);
        }

        _start = End;
        End += _batch?.Length ?? 0;
        return _batch is not null;
    }

    /// <param name="row">A row of the batch, counted from the start of the file.</param>
    public string Text(long row) => IsInNull(row) ? "" : ParquetCells.Text(_cells!, (int)(row - _start), isInterval);

    /// <inheritdoc cref="Text"/>
    public double? Number(long row) => IsInNull(row) ? null : ParquetCells.Number(_cells!, (int)(row - _start));

    public void Dispose()
    {
        _batch?.Dispose();
        _batches?.Dispose();
    }

    private bool IsInNull(long row)
    {
        foreach (var parent in _parents)
        {
            if (parent.IsNull((int)(row - _start)))
            {
                return true;
            }
        }

        return false;
    }
}
