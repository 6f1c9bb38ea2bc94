namespace ComoMab.Model;

/// <summary>
/// How much work a search may still do. A unit is the carrying of one partial sum over one arc. It never depends on
/// time or on the processor, so a search that fits here fits everywhere.
/// </summary>
/// <param name="units">One of the amounts below.</param>
internal sealed class WorkBudget(long units)
{
    public const long EstimatedFront = 30_000_000;
    public const long TrueFront = 300_000_000;
    public const long SmallestGap = 60_000_000;

    public long Left { get; private set; } = units;

    /// <summary>
    /// The units for one decision, which are dearer with more than two objectives. They are part of
    /// <see cref="ActionSpace.Version"/>.
    /// </summary>
    public static long Decision(int objectiveCount) => objectiveCount <= 2 ? 2_000_000 : 1_400_000;

    /// <summary>Takes some units, and says whether they were there.</summary>
    public bool Spend(long work) => (Left -= work) >= 0;
}
