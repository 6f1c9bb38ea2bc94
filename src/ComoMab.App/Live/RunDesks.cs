namespace ComoMab.App;

/// <summary>
/// The desks of the runs that were used last. One that is dropped costs only a load when it is needed again.
/// </summary>
internal sealed class RunDesks(
    IEventStore store, Decider decider, RunLoader loader, SnapshotCache snapshots, TimeProvider clock)
{
    public const int MostKept = 256;

    private readonly Dictionary<string, (RunDesk Desk, long UsedAt)> _desks = new(StringComparer.Ordinal);
    private long _uses;

    /// <inheritdoc cref="RunDesk.ServeAsync"/>
    public Task<Served> ServeAsync(string run, RunCommand? command, CancellationToken cancellation)
    {
        lock (_desks)
        {
            var desk = _desks.GetValueOrDefault(run).Desk ?? NewDesk(run);
            _desks[run] = (desk, _uses++);
            return desk.ServeAsync(command, cancellation);
        }
    }

    /// <summary>The run with all that was stored before the call. Nobody may change it.</summary>
    public async Task<FoldedRun> ReadAsync(string run, CancellationToken cancellation) =>
        (await ServeAsync(run, null, cancellation).ConfigureAwait(false)).After;

    /// <summary>The loaded runs, as they were last seen.</summary>
    public List<FoldedRun> Loaded()
    {
        lock (_desks)
        {
            return [.. _desks.Values.Select(kept => kept.Desk.Folded).OfType<FoldedRun>()];
        }
    }

    public Task CloseAsync()
    {
        lock (_desks)
        {
            return Task.WhenAll(_desks.Values.Select(kept => kept.Desk.CloseAsync()).ToList());
        }
    }

    private RunDesk NewDesk(string run)
    {
        // Desks that hold no run go first, so that asking for unknown IDs pushes no real one out.
        var idle = _desks.Count < MostKept ? [] : _desks.Where(kept => kept.Value.Desk.IsIdle)
            .OrderBy(kept => (kept.Value.Desk.Folded is not null, kept.Value.UsedAt)).Take(_desks.Count - MostKept + 1)
            .ToList();
        idle.ForEach(kept => _desks.Remove(kept.Key));
        return new RunDesk(run, store, decider, loader, snapshots, clock);
    }
}
