using System.Diagnostics;

namespace ComoMab.App;

/// <summary>
/// The one loop by which a live run changes: load, decide, append at the expected count, and on a conflict catch up and decide
/// again. It takes one batch at a time, and keeps the last durable state in between, also when a write fails.
/// </summary>
internal sealed class RunWriter(
    string run, IEventStore store, Decider decider, RunLoader loader, SnapshotCache snapshots, TimeProvider clock)
{
    private const int FewestAttempts = 60;

    /// <summary>How long a batch races other writers, once it has had its fewest attempts.</summary>
    private static readonly TimeSpan s_raceTime = TimeSpan.FromSeconds(10);

    /// <summary>A run's first decision compiles its actions, which takes the most memory, so only a few runs do that at once.</summary>
    private static readonly SemaphoreSlim s_compiling = new(Math.Max(2, Environment.ProcessorCount));

    private readonly TurnTaking _turns = new();
    private readonly EventWriter _events = new();
    private readonly SnapshotSchedule _snapshots = new(snapshots);
    private bool _hasCompiled;

    public string Run => run;

    /// <summary>The run as it was last known to be stored; null if it is not loaded.</summary>
    public FoldedRun? Folded { get; set; }

    /// <summary>Leaves each request's outcome in it, and returns once that is durable.</summary>
    /// <returns>How long deciding took.</returns>
    public async Task<TimeSpan> TransactAsync(List<WriteRequest> batch)
    {
        await _turns.WaitAsync().ConfigureAwait(false);
        var arrived = Stopwatch.GetTimestamp();
        var isFresh = Folded is null;
        for (var attempt = 0; attempt < FewestAttempts || Stopwatch.GetElapsedTime(arrived) < s_raceTime; attempt++)
        {
            var before = Folded ??= await LoadAsync().ConfigureAwait(false);
            var began = Stopwatch.GetTimestamp();
            using var appender = new RunAppender(store, run, before, _events);
            var (after, work) = await DecideAsync(batch, before, appender).ConfigureAwait(false);
            if (ReferenceEquals(after, before))
            {
                // With no append to prove that the kept state is current, a look at the store must.
                if (isFresh || await store.EndsAsAsync(before, CancellationToken.None).ConfigureAwait(false))
                {
                    return work;
                }
            }
            else if (await appender.AppendAsync().ConfigureAwait(false) is { } bytes)
            {
                _turns.Won(began);
                after = after with { Mark = after.Mark.After(bytes, work) };
                Folded = _snapshots.Consider(after);
                return work;
            }
            else
            {
                _turns.Lost();
            }

            Folded = await CatchUpAsync(before).ConfigureAwait(false);
            isFresh = true;
            await Task.Delay(Folded is null ? Math.Min(attempt, 100) : 0).ConfigureAwait(false);
        }

        throw StoreReading.Busy(run, $"Other writers got in first for {s_raceTime.Seconds} seconds.");
    }

    /// <summary>Leaves a last snapshot, if one is due. No batch may be under way.</summary>
    public Task CloseAsync() => _snapshots.CloseAsync(Folded);

    private Task<FoldedRun> LoadAsync()
    {
        _hasCompiled = false;
        return loader.LoadAsync(run, new Folding(), CancellationToken.None);
    }

    /// <returns>Null if the store does not go on from the kept events: the run was deleted, restored or damaged. A load tells.</returns>
    private async Task<FoldedRun?> CatchUpAsync(FoldedRun kept)
    {
        try
        {
            var caughtUp = await loader.CatchUpAsync(kept, new Folding(), CancellationToken.None).ConfigureAwait(false);
            return ReferenceEquals(caughtUp, kept) ? null : caughtUp;
        }
        catch (RefusalException refused) when (refused.Refusal.Kind is RefusalKind.BadHistory or RefusalKind.NotFound)
        {
            return null;
        }
    }

    private async ValueTask<(FoldedRun After, TimeSpan Work)> DecideAsync(List<WriteRequest> batch, FoldedRun folded, RunAppender appender)
    {
        var compiles = !_hasCompiled && batch.Exists(request => request.Command is not (null or ObserveRewards or CancelDecision));
        await (compiles ? s_compiling.WaitAsync() : Task.CompletedTask).ConfigureAwait(false);
        try
        {
            var began = clock.GetTimestamp();
            foreach (var request in batch)
            {
                folded = Decide(request, folded, appender);
            }

            return (folded, clock.GetElapsedTime(began));
        }
        finally
        {
            if (compiles)
            {
                _hasCompiled = true;
                s_compiling.Release();
            }
        }
    }

    /// <summary>A request that fails adds no event, and does not fail the others of its batch.</summary>
    private FoldedRun Decide(WriteRequest request, FoldedRun folded, RunAppender appender)
    {
        try
        {
            request.Cancellation.ThrowIfCancellationRequested();
            var transition = request.Command is { } command
                ? decider.Handle(folded.State, command with { Time = clock.GetUtcNow() }).Unwrap()
                : new Transition { Events = [], State = folded.State, Position = folded.Run.EventCount - 1 };
            var hashes = new List<EventHash>(transition.Events.Count);
            appender.Add(transition.Events, transition.State, hashes);
            folded = hashes.Count == 0 ? folded : new FoldedRun(new RunProjection(transition.State, null), appender.Head, folded.Mark);
            request.Served = new Served(folded, transition, hashes);
            request.Failure = null;
        }
        catch (Exception failure) when (appender.Position == folded.Run.EventCount)
        {
            request.Failure = failure;
        }

        return folded;
    }
}
