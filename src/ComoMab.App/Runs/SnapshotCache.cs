namespace ComoMab.App;

/// <summary>
/// Keeps and finds snapshots where the store can hold them. No failure here reaches a caller, since the events alone
/// give every answer.
/// </summary>
internal sealed class SnapshotCache(IEventStore store, Decider decider)
{
    private const int MostTries = 4;

    /// <summary>
    /// The latest sound snapshot of at most so many rounds that the run's stored chain passes through.
    /// </summary>
    public async Task<FoldedRun?> FindAsync(string run, long maxRounds, Problem? problem, CancellationToken cancellation)
    {
        for (var tries = 0; tries < MostTries && maxRounds >= 0 && store is ISnapshotStore snapshots; tries++)
        {
            try
            {
                if (await snapshots.FindSnapshotAsync(run, maxRounds, cancellation)
                    .ConfigureAwait(false) is not { } snapshot)
                {
                    return null;
                }

                if (SnapshotCodec.Decode(snapshot.Data, decider, problem) is ({ Run: { Follower: null } state } projection, var head)
                    && state.Started.Run == run && state.Rounds <= maxRounds
                    && await store.HashAtAsync(run, state.EventCount - 1, cancellation).ConfigureAwait(false) == head)
                {
                    return new FoldedRun(projection, head, new SnapshotMark(state.Rounds, snapshot.Data.Length));
                }

                maxRounds = Math.Min(maxRounds, snapshot.Rounds) - 1;
            }
            catch (RefusalException)
            {
                return null;
            }
        }

        return null;
    }

    /// <summary>Keeps a snapshot of a run that nobody changes, whose events are stored.</summary>
    /// <returns>What to count the next one from.</returns>
    public async Task<SnapshotMark> SaveAsync(FoldedRun folded)
    {
        // A policy's own state cannot be written down, and a simulation is of no use without its regret.
        if (store is not ISnapshotStore snapshots || folded.Run.Follower is not null
            || folded.Projection is { Tally: null, Run.IsLive: false })
        {
            return new SnapshotMark(folded.Run.Rounds, 0);
        }

        var snapshot = new Snapshot
        {
            EventCount = folded.Run.EventCount,
            Rounds = folded.Run.Rounds,
            IsMilestone = folded.Run.Rounds >= folded.Mark.NextMilestone,
            Data = SnapshotCodec.Encode(folded.Projection, folded.Head),
        };
        try
        {
            // A snapshot must not bring back the data of a run that was deleted before it, or while it was saved.
            if (await IsStoredAsync(folded).ConfigureAwait(false))
            {
                await snapshots.SaveSnapshotAsync(folded.Id, snapshot, CancellationToken.None).ConfigureAwait(false);
                if (!await IsStoredAsync(folded).ConfigureAwait(false))
                {
                    await store.DeleteAsync(folded.Id, default(EventHash), CancellationToken.None).ConfigureAwait(false);
                }
            }
        }
        catch (RefusalException)
        {
            // The next append reports a store that cannot be written.
        }

        return new SnapshotMark(snapshot.Rounds, snapshot.Data.Length);
    }

    private async Task<bool> IsStoredAsync(FoldedRun folded) =>
        await store.HashAtAsync(folded.Id, folded.Run.EventCount - 1, CancellationToken.None).ConfigureAwait(false) == folded.Head;
}

/// <summary>A run's last snapshot, and how far its events have gone past that.</summary>
/// <param name="Rounds">The snapshot's rounds.</param>
/// <param name="Bytes">Its size.</param>
/// <param name="TailBytes">The size of the events after it.</param>
internal readonly record struct SnapshotMark(long Rounds, long Bytes, long TailBytes = 0)
{
    public const long MostMilestoneRounds = 60_000;

    /// <summary>
    /// The round from which the next snapshot is kept for good, so that any round is a short fold away. Large
    /// snapshots are kept less often, or they would outweigh the events.
    /// </summary>
    public long NextMilestone => ((Rounds / MilestoneRounds) + 1) * MilestoneRounds;

    /// <summary>
    /// Whether a busy writer should spend a snapshot: it then writes at most a quarter more than its events.
    /// </summary>
    public bool IsDueWhileRunning(long rounds) =>
        TailBytes > Math.Max(1 << 20, 4 * Bytes) || rounds >= NextMilestone;

    /// <summary>
    /// Whether a writer that is about to stop should, so that the next process opens the run quickly.
    /// </summary>
    public bool IsDueAtRest => TailBytes > Math.Max(1 << 15, Bytes / 64);

    private long MilestoneRounds => Bytes < 1 << 18 ? MostMilestoneRounds / 3 : MostMilestoneRounds * (1 + (Bytes >> 22));

    public SnapshotMark After(long bytes) => this with { TailBytes = TailBytes + bytes };
}
