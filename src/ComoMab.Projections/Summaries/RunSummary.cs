namespace ComoMab.Projections;

/// <summary>
/// What a run has done and learned. Values and means are in the user's units, and regret in units of the range. A
/// figure that cannot be known is null: regret in any live run, and otherwise as <see cref="Notes"/> says.
/// </summary>
public sealed record RunSummary
{
    /// <summary>The run's ID.</summary>
    public required string Run { get; init; }

    /// <summary>The policy's name.</summary>
    public required string Policy { get; init; }

    /// <summary>The run's seed.</summary>
    public ulong Seed { get; init; }

    /// <summary>Whether rewards come from a caller rather than from a simulation.</summary>
    public bool Live { get; init; }

    /// <summary>Whether the run has stopped deciding.</summary>
    public bool Closed { get; init; }

    /// <summary>The versions of the rules that its decisions follow.</summary>
    public RuleVersions Rules { get; init; } = RuleVersions.First;

    /// <summary>How many decisions were made.</summary>
    public long Rounds { get; init; }

    /// <summary>How many of them wait for rewards.</summary>
    public int Pending { get; init; }

    /// <summary>How many of them came to the end of their wait with a reward missing.</summary>
    public long Expired { get; init; }

    /// <summary>How many of those had their wait cut short, since too many decisions were open.</summary>
    public long ExpiredEarly { get; init; }

    /// <summary>How many reported values were corrected.</summary>
    public long Corrected { get; init; }

    /// <summary>How many reported values were held within their range.</summary>
    public long Clamped { get; init; }

    /// <summary>The sum of the gaps of the actions played.</summary>
    public double? Regret { get; init; }

    /// <summary>
    /// The proved bound on expected regret, for the policy and the conditions that it was proved for.
    /// </summary>
    public double? RegretBound { get; init; }

    /// <summary>The share of the rounds that played an action on the true super Pareto front.</summary>
    public double? FrontShare { get; init; }

    /// <summary>Jain's index of the plays of the front's actions: 1 when they are even.</summary>
    public double? Fairness { get; init; }

    /// <summary>For each objective, the mean reward of the actions whose arms all have a report or a default in it.</summary>
    public required IReadOnlyList<double?> MeanReward { get; init => field = value.ToValueList(); }

    /// <summary>Each limit on a mean, with the mean so far.</summary>
    public IReadOnlyList<MeanLimit> MeanLimits { get; init => field = value.ToValueList(); } = ValueList<MeanLimit>.Empty;

    /// <summary>For each objective, the learner's gain over the holdout; empty unless the run has had one.</summary>
    public IReadOnlyList<Lift> Lift { get; init => field = value.ToValueList(); } = ValueList<Lift>.Empty;

    /// <summary>The objectives whose recent rewards differ from what was learned by more than chance explains.</summary>
    public IReadOnlyList<string> Drifted { get; init => field = value.ToValueList(); } = ValueList<string>.Empty;

    /// <summary>The objectives whose reports have stopped.</summary>
    public IReadOnlyList<string> ReportsStopped { get; init => field = value.ToValueList(); } = ValueList<string>.Empty;

    /// <summary>How many decisions maximised a random weighted sum instead of drawing uniformly.</summary>
    public long WeightedRounds { get; init; }

    /// <summary>The last event's hash; null for events that were never stored.</summary>
    public string? Head { get; init; }

    /// <inheritdoc cref="RunView.SetupVersion"/>
    public long SetupVersion { get; init; }

    /// <summary>The objectives, in the order of every list of values.</summary>
    public required IReadOnlyList<Objective> Objectives { get; init => field = value.ToValueList(); }

    /// <summary>What was observed of each arm.</summary>
    public required IReadOnlyList<ArmSummary> Arms { get; init => field = value.ToValueList(); }

    /// <summary>The arms that are in no action, and so are never played.</summary>
    public required IReadOnlyList<string> UnusedArms { get; init => field = value.ToValueList(); }

    /// <summary>The ordinary Pareto front of the best estimates, over the enabled arms that were observed in every objective.</summary>
    public IReadOnlyList<TradeOff>? LearnedFront { get; init => field = value?.ToValueList(); }

    /// <summary>Sentences that say why a figure is missing, or how to read one.</summary>
    public required IReadOnlyList<string> Notes { get; init => field = value.ToValueList(); }
}

/// <summary>What was observed of one arm, its history included.</summary>
public sealed record ArmSummary
{
    /// <summary>The arm's name.</summary>
    public required string Name { get; init; }

    /// <summary>How many observations its most observed objective has.</summary>
    public long Count { get; init; }

    /// <summary>Its mean in each objective; null for one without observations.</summary>
    public required IReadOnlyList<double?> Mean { get; init => field = value.ToValueList(); }

    /// <summary>Whether decisions leave it out.</summary>
    public bool Disabled { get; init; }
}
