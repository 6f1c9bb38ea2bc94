namespace ComoMab.Cli;

internal static class LiveViews
{
    public static void Show(Page page, Receipt receipt) =>
        page.Line($"Recorded at position {receipt.Position}, hash {receipt.Hash}");

    public static void Show(Page page, BatchReceipt receipt)
    {
        Show(page, (Receipt)receipt);
        foreach (var skipped in receipt.Skipped)
        {
            page.Line($"Skipped: {skipped.Reason}");
        }
    }

    public static void Show(Page page, DecisionList list)
    {
        page.Table(
            null,
            ["arms", "round"],
            list.Decisions.Select(d => new[] { string.Join(", ", d.Arms) + (d.Holdout ? " (holdout)" : ""), $"{d.Round}" }),
            list.Decisions.Count);
        Show(page, (Receipt)list.Decisions.MaxBy(decision => decision.Position)!);
    }

    public static void Show(Page page, Decision decision) => page.Facts(
        ("Round", $"{decision.Round}"),
        ("Arms", string.Join(", ", decision.Arms)),
        ("Item", decision.Item?.ToString(System.Globalization.CultureInfo.InvariantCulture)),
        ("Drawn", decision.FrontSize is null
            ? "by a weighted sum"
            : $"uniformly among {Page.Count(decision.FrontSize)}"),
        ("Probability", Page.Figure(decision.Probability)),
        ("Limits", decision.LimitsDropped ? "gave way, since they left no action" : null),
        ("Holdout", decision.Holdout ? "this round went to the baseline" : null),
        ("Receipt", $"position {decision.Position}, hash {decision.Hash}"));

    public static void Show(Page page, Recommendation recommendation)
    {
        if (recommendation.Points.Count == 0)
        {
            page.Line("Nothing to recommend yet: no action has all its arms observed in every objective.");
            return;
        }

        page.Line("The best trade-offs learned, with 95 % intervals"
            + (recommendation.LimitsDropped ? ". No action meets the preference's limits, so they are set aside."
                : ""));
        page.Table(
            null,
            ["arms", .. recommendation.Objectives.Select(Page.Heading)],
            recommendation.Points.Select(point => point.Value
                .Select(
                    (value, j) => $"{Page.Figure(value)} [{Page.Figure(point.Low[j])}, {Page.Figure(point.High[j])}]")
                .Prepend(string.Join(", ", point.Arms))));
    }
}
