namespace ComoMab.Model;

/// <summary>How long a decision waits for its rewards, and what a missing one then counts as.</summary>
public sealed record Feedback
{
    internal const long DefaultWaitRounds = 100_000;

    /// <summary>
    /// The wait as a number of further decisions. Give this or <see cref="WaitTime"/>; with neither it is 100,000.
    /// </summary>
    public long? WaitRounds { get; init; }

    /// <summary>The wait as a time, in whole milliseconds. A simulation has no clock, so there it never ends.</summary>
    public TimeSpan? WaitTime { get; init; }

    /// <summary>A wait for each objective, in place of <see cref="WaitRounds"/> and <see cref="WaitTime"/>.</summary>
    public IReadOnlyList<Wait>? Waits { get; init => field = value?.ToValueList(); }

    /// <summary>For each objective, what a missing reward counts as. Null, here or inside, means nothing.</summary>
    public IReadOnlyList<double?>? Default { get; init => field = value?.ToValueList(); }
}

/// <summary>How long a decision waits for its rewards in one objective. Give one of the two.</summary>
public sealed record Wait
{
    /// <summary>A number of further decisions.</summary>
    public long? Rounds { get; init; }

    /// <summary>A time, in whole milliseconds.</summary>
    public TimeSpan? Time { get; init; }
}
