namespace ComoMab.App;

/// <summary>
/// The writers of the runs that were used last. One that is dropped costs only a load when it is needed again.
/// </summary>
internal sealed class RunWriters(
    IEventStore store, Decider decider, RunLoader loader, SnapshotCache snapshots, TimeProvider clock)
{
    public const int MostKept = 256;

    private readonly Dictionary<string, (RunWriter Writer, long UsedAt)> _writers = new(StringComparer.Ordinal);
    private long _uses;

    /// <inheritdoc cref="RunWriter.ServeAsync"/>
    public Task<Served> ServeAsync(string run, RunCommand? command, CancellationToken cancellation)
    {
        lock (_writers)
        {
            var writer = _writers.GetValueOrDefault(run).Writer ?? NewWriter(run);
            _writers[run] = (writer, _uses++);
            return writer.ServeAsync(command, cancellation);
        }
    }

    /// <summary>The run with all that was stored before the call. Nobody may change it.</summary>
    public async Task<FoldedRun> ReadAsync(string run, CancellationToken cancellation) =>
        (await ServeAsync(run, null, cancellation).ConfigureAwait(false)).After;

    /// <summary>The loaded runs, as they were last seen.</summary>
    public List<FoldedRun> Loaded()
    {
        lock (_writers)
        {
            return [.. _writers.Values.Select(kept => kept.Writer.Folded).OfType<FoldedRun>()];
        }
    }

    public Task CloseAsync()
    {
        lock (_writers)
        {
            return Task.WhenAll(_writers.Values.Select(kept => kept.Writer.CloseAsync()).ToList());
        }
    }

    private RunWriter NewWriter(string run)
    {
        // Writers that hold no run go first, so that asking for unknown IDs pushes no real one out.
        var idle = _writers.Count < MostKept ? [] : _writers.Where(kept => kept.Value.Writer.IsIdle)
            .OrderBy(kept => (kept.Value.Writer.Folded is not null, kept.Value.UsedAt)).Take(_writers.Count - MostKept + 1)
            .ToList();
        idle.ForEach(kept => _writers.Remove(kept.Key));
        return new RunWriter(run, store, decider, loader, snapshots, clock);
    }
}
