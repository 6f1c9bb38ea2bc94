namespace ComoMab.Cli;

internal static class SummaryView
{
    public static void Show(Page page, RunSummary summary)
    {
        var rewards = summary.Objectives.Zip(
            summary.MeanReward, (objective, mean) => $"{objective.Name} {Page.Figure(mean, objective)}");
        var limits = summary.MeanLimits.Select(limit => Describe(limit, summary.Objectives.First(each => each.Name == limit.Objective)));
        page.Facts(
            ("Run", summary.Run + (summary.Closed ? " (closed)" : summary.Live ? " (live)" : "")),
            ("Policy", summary.Policy),
            ("Seed", $"{summary.Seed}"),
            ("Rounds", Page.Count(summary.Rounds)
                + (summary.Pending > 0 ? $", {Page.Count(summary.Pending)} pending" : "")
                + (summary.Expired > 0 ? $", {Page.Count(summary.Expired)} expired" : "")),
            ("Regret", summary.Live ? null : Page.Figure(summary.Regret)),
            ("Regret bound", summary.Live ? null : summary.RegretBound is null ? "none" : Page.Figure(summary.RegretBound)),
            ("Front share", summary.Live ? null : Page.Figure(summary.FrontShare)),
            ("Fairness", summary.Live ? null : Page.Figure(summary.Fairness)),
            ("Mean reward", string.Join(", ", rewards)),
            ("Limits", summary.MeanLimits.Count == 0 ? null : string.Join("; ", limits)),
            ("Weighted rounds", summary.WeightedRounds > 0 ? Page.Count(summary.WeightedRounds) : null),
            ("Head", summary.Head));
        foreach (var note in summary.Lift.Select(lift => lift.Sentence).Concat(summary.Notes))
        {
            page.Line(note);
        }

        if (summary.LearnedFront is { Count: > 0 } front)
        {
            page.Points("The best trade-offs learned, with 95 % intervals", summary.Objectives, front);
        }

        if (summary.Arms.Count == 0)
        {
            return;
        }

        var isLong = summary.Arms.Count > Page.MostRows;
        page.Table(
            isLong ? "The most observed arms" : "Arms",
            ["arm", "count", .. summary.Objectives.Select(Page.Heading)],
            summary.Arms.OrderByDescending(arm => isLong ? arm.Count : 0).Select(IEnumerable<string> (arm) =>
            [
                arm.Disabled ? $"{arm.Name} (disabled)" : arm.Name,
                Page.Count(arm.Count),
                .. arm.Mean.Zip(summary.Objectives, Page.Figure),
            ]));
    }

    private static string Describe(MeanLimit limit, Objective objective) =>
        $"{limit.Objective} {Page.Figure(limit.Mean, objective)} against "
        + (limit.AtMost is null ? $"at least {Page.Figure(limit.AtLeast, objective)}" : $"at most {Page.Figure(limit.AtMost, objective)}");
}
