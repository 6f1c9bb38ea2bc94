namespace ComoMab.Projections;

/// <summary>
/// The figures of a <see cref="RunSummary"/> as they stood after a round, over one or more runs. One that is unknown in
/// any of the runs is null.
/// </summary>
public sealed record CurvePoint
{
    /// <summary>The round.</summary>
    public required long Round { get; init; }

    /// <summary>The sum of the gaps so far, in units of the range.</summary>
    public Spread? Regret { get; init; }

    /// <summary>The share of the rounds so far that were on the true super Pareto front.</summary>
    public Spread? FrontShare { get; init; }

    /// <summary>Jain's index of the plays of the front's actions so far.</summary>
    public Spread? Fairness { get; init; }

    /// <summary>
    /// For each objective, the mean reward so far, in the user's units. A live run's late rewards count too, and it is null during
    /// an outage of reports.
    /// </summary>
    public required IReadOnlyList<Spread?> MeanReward { get; init => field = value.ToValueList(); }
}
