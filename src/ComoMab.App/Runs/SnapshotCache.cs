using Microsoft.Extensions.Logging;

namespace ComoMab.App;

/// <summary>
/// Keeps and finds snapshots where the store can hold them. No failure here reaches a caller, not even a lack of memory, since the
/// events alone give every answer.
/// </summary>
internal sealed partial class SnapshotCache(IEventStore store, Decider decider, ILogger logger)
{
    private const int MostTries = 4;

    /// <summary>The latest snapshot of at most so many rounds that is sound, and whose last event the store still has.</summary>
    public async Task<FoldedRun?> FindAsync(string run, long maxRounds, Problem? problem, CancellationToken cancellation)
    {
        try
        {
            for (var tries = 0; tries < MostTries && maxRounds >= 0 && store is ISnapshotStore snapshots; tries++)
            {
                if (await snapshots.FindSnapshotAsync(run, maxRounds, cancellation).ConfigureAwait(false) is not { } snapshot)
                {
                    break;
                }

                if (SnapshotCodec.Decode(snapshot.Data, decider, problem) is ({ Run: { CanBeWritten: true } state } projection, var head)
                    && state.Started.Run == run && state.Rounds <= maxRounds)
                {
                    var found = new FoldedRun(projection, head, new SnapshotMark(state.Rounds, snapshot.Data.Length));
                    if (await store.StillHasAsync(found, cancellation).ConfigureAwait(false))
                    {
                        return found;
                    }
                }

                maxRounds = Math.Min(maxRounds, snapshot.Rounds) - 1;
            }
        }
        catch (Exception failure) when (failure is not OperationCanceledException)
        {
            Failed(logger, run, "read", failure.Message);
        }

        return null;
    }

    /// <summary>Keeps a snapshot of a run that nobody changes, whose events are stored.</summary>
    /// <returns>What to count the next one from, whether or not this one was kept.</returns>
    public async Task<SnapshotMark> SaveAsync(FoldedRun folded)
    {
        var mark = folded.Mark.Saved(folded.Run.Rounds);

        // A policy's own state cannot be written down, and a simulation is of no use without its regret.
        if (store is not ISnapshotStore snapshots || !folded.Run.CanBeWritten
            || folded.Projection is { Tally: null, Run.IsLive: false } || decider.Policies.SkipsLearners)
        {
            return mark;
        }

        try
        {
            var snapshot = new Snapshot
            {
                EventCount = folded.Run.EventCount,
                Rounds = folded.Run.Rounds,
                IsMilestone = folded.Mark.IsMilestone(folded.Run.Rounds),
                Data = SnapshotCodec.Encode(folded.Projection, folded.Head),
            };
            mark = mark with { Bytes = snapshot.Data.Length };

            // A snapshot must not bring back the data of a run that was deleted before it, or while it was saved.
            if (await store.StillHasAsync(folded, CancellationToken.None).ConfigureAwait(false))
            {
                await snapshots.SaveSnapshotAsync(folded.Id, snapshot, CancellationToken.None).ConfigureAwait(false);
                if (!await store.StillHasAsync(folded, CancellationToken.None).ConfigureAwait(false))
                {
                    await store.DeleteAsync(folded.Id, default(EventHash), CancellationToken.None).ConfigureAwait(false);
                }
            }
        }
#pragma warning disable CA1031 // A cache that cannot be written costs only time.
        catch (Exception failure)
#pragma warning restore CA1031
        {
            Failed(logger, folded.Id, "saved", failure.Message);
        }

        return mark;
    }

    [LoggerMessage(LogLevel.Warning, "A snapshot of run {Run} could not be {Done}, so the run will take longer to load: {Cause}")]
    private static partial void Failed(ILogger logger, string run, string done, string cause);
}
