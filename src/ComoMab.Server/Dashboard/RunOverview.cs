namespace ComoMab.Server;

/// <summary>What the dashboard shows of a run.</summary>
/// <param name="Summary">The run's summary, with only the most observed arms and an even sample of the front.</param>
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
    IReadOnlyList<DecisionBrief> Pending);

/// <summary>The mean reward of whole actions in each objective, by the rewards that had come at a round.</summary>
/// <param name="Round">The round.</param>
/// <param name="Lately">Of those since the point before; null without any.</param>
/// <param name="Overall">Of all of them.</param>
internal sealed record RewardPoint(long Round, IReadOnlyList<double?> Lately, IReadOnlyList<double?> Overall);

/// <summary>A decision and what became of it, with the first of its <paramref name="ArmCount"/> arms.</summary>
internal sealed record DecisionBrief(
    long Round, IReadOnlyList<string> Arms, int ArmCount, DateTimeOffset? Time, Outcome Outcome);
