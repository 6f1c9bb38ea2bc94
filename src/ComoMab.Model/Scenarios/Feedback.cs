namespace ComoMab.Model;

/// <summary>How long a decision waits for its rewards, and what a missing one then counts as.</summary>
public sealed record Feedback
{
    internal const long DefaultWaitRounds = 100_000;

    /// <summary>One wait for all objectives, or one for each. With none it is 100,000 rounds.</summary>
    public IReadOnlyList<Wait> Waits { get; init => field = value.ToValueList(); } = ValueList<Wait>.Empty;

    /// <summary>Short for <see cref="Waits"/> with one <see cref="Wait.Time"/>.</summary>
    public TimeSpan? WaitTime
    {
        get => Waits is [var wait] ? wait?.Time : null;
        init => Waits = value is null ? [] : [new Wait { Time = value }];
    }

    /// <summary>For each objective, what a missing reward counts as. Null, here or inside, means nothing.</summary>
    public IReadOnlyList<double?>? Default { get; init => field = value?.ToValueList(); }
}

/// <summary>How long a decision waits for its rewards. Give one of the two.</summary>
public sealed record Wait
{
    /// <summary>A number of further decisions.</summary>
    public long? Rounds { get; init; }

    /// <summary>A time, in whole milliseconds. A simulation has no clock, so there it never ends.</summary>
    public TimeSpan? Time { get; init; }
}
