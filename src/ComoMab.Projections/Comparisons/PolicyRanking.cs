namespace ComoMab.Projections;

/// <summary>Judges the policies of a comparison as their scenario would.</summary>
internal static class PolicyRanking
{
    /// <summary>Whether a scenario says what it wants of the mean rewards, which then counts for more than regret.</summary>
    public static bool HasPreference(Scenario scenario) =>
        scenario.Prefer is not { Weights.Count: 0, MeanAtMost.Count: 0, MeanAtLeast.Count: 0 };

    /// <summary>The results in the same order, each with its rank and the limits that it misses.</summary>
    public static IEnumerable<PolicyResult> Ranked(IReadOnlyList<PolicyResult> results, Scenario scenario)
    {
        var limits = Debt.Under(scenario, [], 0);
        var order = results.OrderBy(result => limits.Any(limit => IsFarPast(result, limit, scenario)))
            .ThenBy(result => Shortfall(result, scenario, limits)).Select(result => result.Policy).ToList();
        return results.Select(result => result with
        {
            Rank = 1 + order.IndexOf(result.Policy),
            MissedLimits = [.. limits.Where(limit => Excess(result, limit) > 0).Select(limit => scenario.Objectives[limit.Objective].Name)],
        });
    }

    /// <summary>A sentence for each limit that a policy misses.</summary>
    public static IEnumerable<string> Misses(IReadOnlyList<PolicyResult> results, Scenario scenario) =>
        from limit in Debt.Under(scenario, [], 0)
        let misses = results.Where(result => Excess(result, limit) > 0).OrderByDescending(result => Excess(result, limit))
            .Select(result => $"{result.Policy} by {Findings.Figure(Excess(result, limit))}").ToList()
        where misses.Count > 0
        select $"The limit of {Refuse.Number(limit.Limit)} on the mean {scenario.Objectives[limit.Objective].Name} is missed: "
            + $"{string.Join(", ", misses)}.";

    private static double Excess(PolicyResult result, Debt limit) =>
        limit.Sign * (result.MeanReward[limit.Objective]?.Mean - limit.Limit) ?? 0;

    private static bool IsFarPast(PolicyResult result, Debt limit, Scenario scenario) =>
        MeanLimit.IsFarPast(Excess(result, limit), limit.Limit, scenario.Objectives[limit.Objective]);

    /// <summary>The least is best: the preference's sum, or else the regret, or without one the first objective.</summary>
    private static double Shortfall(PolicyResult result, Scenario scenario, Debt[] limits)
    {
        var gains = result.MeanReward.Zip(scenario.Objectives, (mean, range) => range.Sign * mean?.Mean / range.Width).ToList();
        return HasPreference(scenario) ? -ShadowPrices.Gains(scenario, limits, null).Zip(gains, (weight, gain) => weight * gain).Sum() ?? 0
            : result.Regret?.Mean ?? -gains[0] ?? double.MaxValue;
    }
}
