using System.Text.Json.Serialization;

namespace ComoMab.Projections;

/// <summary>How one policy did over the runs of a comparison. A figure that is unknown in any run is null.</summary>
public sealed record PolicyResult
{
    /// <summary>The policy's name.</summary>
    public required string Policy { get; init; }

    /// <summary>
    /// Its place, from 1. Under the scenario's <c>prefer</c> that goes by the weighted sum, with policies that are far past a limit
    /// on a mean last. Otherwise it goes by regret.
    /// </summary>
    public int Rank { get; init; }

    /// <summary>The objectives whose mean is past the scenario's limit on it, however little.</summary>
    public IReadOnlyList<string> MissedLimits { get; init => field = value.ToValueList(); } = ValueList<string>.Empty;

    /// <summary>The sum of the gaps of the actions played, in units of the range.</summary>
    public Spread? Regret { get; init; }

    /// <summary>The share of the rounds that played an action on the true super Pareto front.</summary>
    public Spread? FrontShare { get; init; }

    /// <summary>Jain's index of the plays of the front's actions: 1 when they are even.</summary>
    public Spread? Fairness { get; init; }

    /// <summary>For each objective, the mean reward of a round, in the user's units.</summary>
    public required IReadOnlyList<Spread?> MeanReward { get; init => field = value.ToValueList(); }

    /// <summary>The single runs, in the order of their seeds.</summary>
    public required IReadOnlyList<ComparedRun> Runs { get; init => field = value.ToValueList(); }

    /// <summary>The figures at rounds that are at most 5 % apart, and at the last.</summary>
    [JsonIgnore]
    public IReadOnlyList<CurvePoint> Curve { get; init => field = value.ToValueList(); } = ValueList<CurvePoint>.Empty;
}

/// <summary>One run of a comparison, with the figures that its <see cref="RunSummary"/> has.</summary>
public sealed record ComparedRun
{
    /// <summary>The run's seed.</summary>
    public ulong Seed { get; init; }

    /// <summary>The ID under which the run is stored; null if it was not kept.</summary>
    public string? Run { get; init; }

    /// <summary>The sum of the gaps of the actions played.</summary>
    public double? Regret { get; init; }

    /// <summary>The share of the rounds on the true super Pareto front.</summary>
    public double? FrontShare { get; init; }

    /// <summary>Jain's index of the plays of the front's actions.</summary>
    public double? Fairness { get; init; }

    /// <summary>How many decisions maximised a random weighted sum instead of drawing uniformly.</summary>
    public long WeightedRounds { get; init; }
}
