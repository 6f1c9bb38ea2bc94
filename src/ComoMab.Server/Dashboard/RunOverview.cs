namespace ComoMab.Server;

/// <summary>What the dashboard shows of a run.</summary>
/// <param name="Summary">The run's summary, with only the most observed arms and a sample of the front.</param>
/// <param name="ArmCount">How many arms there are in all.</param>
/// <param name="PointCount">How many points the learned front has in all.</param>
/// <param name="Rewards">
/// The rewards over time. It ends before the last round while a long run is still being read.
/// </param>
/// <param name="Recent">The latest decisions, newest first.</param>
/// <param name="Pending">The decisions that have waited longest for rewards, oldest first.</param>
internal sealed record RunOverview(
    RunSummary Summary,
    int ArmCount,
    int PointCount,
    IReadOnlyList<RewardPoint> Rewards,
    IReadOnlyList<DecisionBrief> Recent,
    IReadOnlyList<DecisionBrief> Pending)
{
    /// <summary>Whether the run is working, whether it is better, and what to do, in sentences.</summary>
    public required PlainAnswers Answers { get; init; }

    /// <summary>What it recommends, with a sample of the points if they are many; null if that is too large to compute.</summary>
    public Recommendation? Recommendation { get; init; }

    /// <summary>How many points the recommendation has in all.</summary>
    public int RecommendedCount { get; init; }

    /// <summary>Who wins for all recent requests and for each kind of them; empty unless the run learns contexts.</summary>
    public required IReadOnlyList<WinnerRow> Winners { get; init; }

    /// <summary>For each of a ranking's first places, how much it is looked at in each objective.</summary>
    public required IReadOnlyList<IReadOnlyList<double>> Places { get; init; }

    /// <summary>What each arm does to an objective that the whole action earns.</summary>
    public required IReadOnlyList<KnobEffect> Knobs { get; init; }

    /// <summary>For each objective, how many of the newest decisions are younger than the slowest recent report.</summary>
    public required IReadOnlyList<long> UnderWay { get; init; }

    /// <summary>The latest changes of the set-up and of the preference.</summary>
    public IReadOnlyList<RunChange> Changes { get; init; } = [];

    /// <summary>The run's preference.</summary>
    public required Preference Prefer { get; init; }

    /// <summary>What a request may tell of itself.</summary>
    public required IReadOnlyList<ContextPart> Context { get; init; }

    /// <summary>Whether the caller's key may change the run.</summary>
    public bool MayChange { get; init; }
}

/// <summary>A part of the context, with the texts that recent decisions had for a category.</summary>
internal sealed record ContextPart(string Name, bool IsNumber, IReadOnlyList<string> Seen);

/// <summary>The mean reward of whole actions in each objective, over the decisions up to a round.</summary>
/// <param name="Round">The round.</param>
/// <param name="Lately">Of those since the point before; null without any, and during an outage of reports.</param>
/// <param name="Overall">Of all of them; null during such an outage.</param>
/// <param name="Level">The level that all arms shared, as the learner saw it then; empty if the run keeps no learner.</param>
internal sealed record RewardPoint(long Round, IReadOnlyList<double?> Lately, IReadOnlyList<double?> Overall, IReadOnlyList<double> Level);

/// <summary>A decision and what became of it, with the first of its <paramref name="ArmCount"/> arms.</summary>
internal sealed record DecisionBrief(
    long Round, IReadOnlyList<string> Arms, int ArmCount, DateTimeOffset? Time, Outcome Outcome)
{
    /// <summary>The arms' weights, if it is a listed action that has some.</summary>
    public IReadOnlyList<IReadOnlyList<double>>? Weights { get; init; }

    public bool Holdout { get; init; }

    /// <summary>When a pending decision's last wait ends; null if that is a number of rounds.</summary>
    public DateTimeOffset? Due { get; init; }

    /// <summary>Whether that time has passed. It stays pending until the run's next write records its expiry.</summary>
    public bool Overdue => Due <= TimeProvider.System.GetUtcNow();
}
