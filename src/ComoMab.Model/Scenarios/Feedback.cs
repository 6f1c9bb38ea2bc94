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

    /// <summary>For each objective, what a missing reward counts as. Null, here or inside, means nothing.</summary>
    public IReadOnlyList<double?>? Default { get; init => field = value?.ToValueList(); }
}
