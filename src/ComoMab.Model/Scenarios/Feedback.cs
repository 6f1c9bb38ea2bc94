namespace ComoMab.Model;

/// <summary>How long a decision waits for its rewards, and what a missing one then counts as.</summary>
public sealed record Feedback
{
    /// <summary>One wait for all objectives, or one for each. With none it is 100,000 rounds, and at least 24 hours.</summary>
    public IReadOnlyList<Wait> Waits { get; init => field = value.ToValueList(); } = ValueList<Wait>.Empty;

    /// <summary>Short for <see cref="Waits"/> with one <see cref="Wait.Time"/>.</summary>
    public TimeSpan? WaitTime
    {
        get => Waits is [var wait] ? wait?.Time : null;
        init => Waits = value is null ? [] : [new Wait { Time = value }];
    }

    /// <summary>
    /// For each objective, what a missing reward counts as. Null, here or inside, is "auto": nothing, unless the reports show that only
    /// successes are reported.
    /// </summary>
    public IReadOnlyList<double?>? Default { get; init => field = value?.ToValueList(); }

    /// <summary>For each objective without a default, whether a missing reward teaches nothing whatever the reports show.</summary>
    public IReadOnlyList<bool> Ignore { get; init => field = value.ToValueList(); } = ValueList<bool>.Empty;

    internal bool Ignores(int objective) => objective < Ignore.Count && Ignore[objective];

    /// <summary>This with "auto" in place of "ignore".</summary>
    internal Feedback AsAuto() => this with { Default = Default?.Any(value => value is not null) == true ? Default : null, Ignore = [] };
}

/// <summary>How long a decision waits for its rewards. Give one of the two.</summary>
public sealed record Wait
{
    /// <summary>A number of further decisions.</summary>
    public long? Rounds { get; init; }

    /// <summary>A time, in whole milliseconds. A simulation has no clock, so there it never ends.</summary>
    public TimeSpan? Time { get; init; }
}
