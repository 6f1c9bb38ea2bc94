using Microsoft.Extensions.Logging;

namespace ComoMab.App;

/// <summary>
/// Loads and closes runs without their learners, which take nearly all of a large run's memory. So a run that no longer fits can still
/// be listed, closed and deleted. Such a state cannot decide, and is never kept.
/// </summary>
internal sealed class RunOutlines
{
    private readonly IEventStore _store;
    private readonly Decider _decider;
    private readonly SnapshotCache _snapshots;
    private readonly RunLoader _loader;
    private readonly TimeProvider _clock;

    public RunOutlines(IEventStore store, Decider decider, TimeProvider clock, ILogger logger)
    {
        _store = store;
        _decider = decider.WithoutLearners();
        _snapshots = new SnapshotCache(store, _decider, logger);
        _loader = new RunLoader(store, _decider, _snapshots, clock);
        _clock = clock;
    }

    public Task<FoldedRun?> FindAsync(string run, CancellationToken cancellation) =>
        _loader.FindAsync(run, new Folding { Tallies = false }, cancellation);

    /// <summary>A writer that holds the whole run learns of this as it does of another server's events.</summary>
    public async Task<Served> CloseAsync(string run, CloseRun command, CancellationToken cancellation)
    {
        var request = new WriteRequest(command, cancellation);
        await new RunWriter(run, _store, _decider, _loader, _snapshots, _clock).TransactAsync([request]).ConfigureAwait(false);
        request.Complete();
        return await request.Answer.ConfigureAwait(false);
    }
}
