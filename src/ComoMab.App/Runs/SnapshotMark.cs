namespace ComoMab.App;

/// <summary>
/// A run's last snapshot, and how far its events have gone past that. Snapshots are spaced by what a restart would have to do: the
/// bytes to read and the work of folding them. A large state is saved less often, by the square root of its size, which balances the
/// time spent on saving against the work that a crash loses.
/// </summary>
/// <param name="Rounds">The snapshot's rounds.</param>
/// <param name="Bytes">Its size.</param>
/// <param name="SinceMilestone">The events since the last snapshot that is kept for good.</param>
/// <param name="Tail">The events since this one.</param>
internal readonly record struct SnapshotMark(long Rounds, long Bytes, Stretch SinceMilestone = default, Stretch Tail = default)
{
    public const long MostMilestoneRounds = 60_000;

    /// <summary>The size of a snapshot that is saved after each second of work. Saving it takes about a twentieth of that.</summary>
    private const double BytesForOneSecond = 5e6;
    private const double LeastSeconds = 0.5;
    private const double MilestoneSeconds = 2;

    /// <summary>The round from which the next snapshot is kept for good at the latest, so that any round is a short fold away.</summary>
    public long NextMilestone => ((Rounds / MilestoneRounds) + 1) * MilestoneRounds;

    /// <summary>Whether a writer that is about to stop should save one, so that the next process opens the run quickly.</summary>
    public bool IsDueAtRest => Tail.Bytes > Math.Max(1 << 15, Bytes / 64) || IsSlowToFold;

    private bool IsSlowToFold => Tail.Seconds > Math.Max(LeastSeconds, Math.Sqrt(Bytes / BytesForOneSecond));

    private long MilestoneRounds => Bytes < 1 << 18 ? MostMilestoneRounds / 3 : MostMilestoneRounds * (1 + (Bytes >> 22));

    public bool IsDueWhileRunning(long rounds) => Tail.Bytes > Math.Max(1 << 20, 4 * Bytes) || IsSlowToFold || rounds >= NextMilestone;

    /// <summary>Whether a snapshot at this round is kept for good. Slow folds get more, as long as the events are larger.</summary>
    public bool IsMilestone(long rounds) =>
        rounds >= NextMilestone || (SinceMilestone.Seconds > MilestoneSeconds && SinceMilestone.Bytes > Bytes);

    public SnapshotMark After(long bytes, TimeSpan work = default) =>
        this with { Tail = Tail.And(bytes, work), SinceMilestone = SinceMilestone.And(bytes, work) };

    /// <summary>The mark of a snapshot at this round, until its size is known.</summary>
    public SnapshotMark Saved(long rounds) => new(rounds, Bytes, IsMilestone(rounds) ? default : SinceMilestone);
}

/// <summary>Some consecutive events: their size, and the time that deciding or folding them took.</summary>
internal readonly record struct Stretch(long Bytes, double Seconds)
{
    public Stretch And(long bytes, TimeSpan work) => new(Bytes + bytes, Seconds + work.TotalSeconds);
}
