namespace ComoMab.Model;

/// <summary>The lines that have observations, by arm and objective. Forks share whatever neither of them changes.</summary>
internal sealed class LineTable
{
    private const int ChunkLines = 256;

    private (ArmLine?[]? Lines, object? Owner)[] _chunks = [];
    private object _owner = new();
    private bool _ownsChunks = true;

    public ArmLine? this[int index] => index / ChunkLines < _chunks.Length ? _chunks[index / ChunkLines].Lines?[index % ChunkLines] : null;

    /// <summary>The indices that have a line.</summary>
    public List<int> Indices => [.. Enumerable.Range(0, _chunks.Length * ChunkLines).Where(index => this[index] is not null)];

    public static LineTable Read(SnapshotReader reader)
    {
        var table = new LineTable();
        foreach (var (index, line) in reader.ReadEach(() => (reader.Read<int>(), ArmLine.Read(reader, table._owner))))
        {
            table.Slot(index) = line;
        }

        return table;
    }

    public LineTable Fork()
    {
        _owner = new object();
        _ownsChunks = false;
        return new LineTable { _chunks = _chunks, _ownsChunks = false };
    }

    /// <summary>A line that may be changed, which is new if there was none.</summary>
    public ArmLine Writable(int index) => this[index] is var line && line?.Owner == _owner
        ? line
        : Slot(index) = line?.CopyFor(_owner, keepsFit: true) ?? new ArmLine(_owner);

    /// <summary>A line that may be changed, without its posterior; null if there is none.</summary>
    public ArmLine? Unfitted(int index)
    {
        if (this[index] is not { } line)
        {
            return null;
        }

        line = line.Owner == _owner ? line : Slot(index) = line.CopyFor(_owner, keepsFit: false);
        line.Coefficients = [];
        line.Covariance = [];
        return line;
    }

    public void Write(SnapshotWriter writer) => writer.WriteEach(Indices, index =>
    {
        writer.Write(index);
        this[index]!.Write(writer);
    });

    private ref ArmLine? Slot(int index)
    {
        var (chunk, place) = Math.DivRem(index, ChunkLines);
        if (!_ownsChunks || chunk >= _chunks.Length)
        {
            _chunks = [.. _chunks, .. new (ArmLine?[]?, object?)[Math.Max(0, chunk + 1 - _chunks.Length)]];
            _ownsChunks = true;
        }

        if (_chunks[chunk].Owner != _owner)
        {
            _chunks[chunk] = (_chunks[chunk].Lines is { } shared ? [.. shared] : new ArmLine?[ChunkLines], _owner);
        }

        return ref _chunks[chunk].Lines![place];
    }
}
