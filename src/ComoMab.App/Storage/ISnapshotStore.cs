namespace ComoMab.App;

/// <summary>
/// A cache of folded runs, which an <see cref="IEventStore"/> may also be. Losing it changes no answer. It fails as
/// the event store does.
/// </summary>
public interface ISnapshotStore
{
    /// <summary>
    /// Keeps a snapshot, in place of any at the same position. The run's earlier snapshots that are not milestones
    /// may then be dropped.
    /// </summary>
    Task SaveSnapshotAsync(string run, Snapshot snapshot, CancellationToken cancellation);

    /// <summary>
    /// The kept snapshot with the most events among those of at most <paramref name="maxRounds"/> rounds.
    /// </summary>
    Task<Snapshot?> FindSnapshotAsync(string run, long maxRounds, CancellationToken cancellation);
}

/// <summary>The fold of a run's first events.</summary>
public sealed class Snapshot
{
    /// <summary>How many events were folded.</summary>
    public required long EventCount { get; init; }

    /// <summary>How many decisions they hold.</summary>
    public required long Rounds { get; init; }

    /// <summary>Whether to keep it for good, so that early rounds stay quick to reach.</summary>
    public required bool IsMilestone { get; init; }

    /// <summary>The state, which a store does not look into.</summary>
    public required ReadOnlyMemory<byte> Data { get; init; }
}
