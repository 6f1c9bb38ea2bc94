namespace ComoMab.Model;

/// <summary>The regressions that have observations, by arm and objective. Forks share whatever neither of them changes.</summary>
internal sealed class RegressionTable
{
    private const int ChunkSize = 256;

    private (ArmRegression?[]? Regressions, object? Owner)[] _chunks = [];
    private object _owner = new();
    private bool _ownsChunks = true;

    public ArmRegression? this[int index] =>
        index / ChunkSize < _chunks.Length ? _chunks[index / ChunkSize].Regressions?[index % ChunkSize] : null;

    /// <summary>The indices that have a regression.</summary>
    public List<int> Indices => [.. Enumerable.Range(0, _chunks.Length * ChunkSize).Where(index => this[index] is not null)];

    public static RegressionTable Read(SnapshotReader reader)
    {
        var table = new RegressionTable();
        foreach (var (index, regression) in reader.ReadEach(() => (reader.Read<int>(), ArmRegression.Read(reader, table._owner))))
        {
            table.Slot(index) = regression;
        }

        return table;
    }

    public RegressionTable Fork()
    {
        _owner = new object();
        _ownsChunks = false;
        return new RegressionTable { _chunks = _chunks, _ownsChunks = false };
    }

    /// <summary>A regression that may be changed, which is new if there was none.</summary>
    public ArmRegression Writable(int index) => this[index] is var regression && regression?.Owner == _owner
        ? regression
        : Slot(index) = regression?.CopyFor(_owner, keepsFit: true) ?? new ArmRegression(_owner);

    /// <summary>A regression that may be changed, without its posterior; null if there is none.</summary>
    public ArmRegression? Unfitted(int index)
    {
        if (this[index] is not { } regression)
        {
            return null;
        }

        regression = regression.Owner == _owner ? regression : Slot(index) = regression.CopyFor(_owner, keepsFit: false);
        regression.Coefficients = [];
        regression.Covariance = [];
        return regression;
    }

    public void Remove(int index) => Slot(index) = null;

    public void Write(SnapshotWriter writer) => writer.WriteEach(Indices, index =>
    {
        writer.Write(index);
        this[index]!.Write(writer);
    });

    private ref ArmRegression? Slot(int index)
    {
        var (chunk, place) = Math.DivRem(index, ChunkSize);
        if (!_ownsChunks || chunk >= _chunks.Length)
        {
            _chunks = [.. _chunks, .. new (ArmRegression?[]?, object?)[Math.Max(0, chunk + 1 - _chunks.Length)]];
            _ownsChunks = true;
        }

        if (_chunks[chunk].Owner != _owner)
        {
            _chunks[chunk] = (_chunks[chunk].Regressions is { } shared ? [.. shared] : new ArmRegression?[ChunkSize], _owner);
        }

        return ref _chunks[chunk].Regressions![place];
    }
}
