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
    /// <summary>Whether the run is working and whether it is better, in sentences.</summary>
    public required PlainAnswers Answers { get; init; }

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
/// <param name="Lately">Of those since the point before; null without any.</param>
/// <param name="Overall">Of all of them.</param>
internal sealed record RewardPoint(long Round, IReadOnlyList<double?> Lately, IReadOnlyList<double?> Overall);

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
