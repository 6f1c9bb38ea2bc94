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
            list.Decisions.Select(d => new[]
            {
                string.Join(", ", d.Arms) + (d.Item is { } item ? $" (item {item})" : "") + (d.Holdout ? " (holdout)" : ""), $"{d.Round}",
            }),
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
        ("Expected", decision.Expected is not { } all ? null : string.Join("; ", decision.Arms.Union(all.Keys)
            .Select(arm => $"{arm} {string.Join(", ", all[arm].Select(value => Page.Figure(value)))}"))),
        ("Receipt", $"position {decision.Position}, hash {decision.Hash}"));
}
