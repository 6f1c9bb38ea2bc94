namespace ComoMab.Cli;

internal static class RecommendationView
{
    public static void Show(Page page, Recommendation recommendation)
    {
        if (recommendation.Points.Count == 0)
        {
            page.Line("Nothing to recommend yet: no action has all its arms observed in every objective.");
            return;
        }

        page.Line((recommendation.Points[0].Share is null ? "The best trade-offs learned" : "The best mix learned")
            + ": estimates that allow for luck, with 95 % intervals"
            + (recommendation.LimitsDropped ? ". No action meets the preference's limits, so these miss them least." : ""));
        page.Table(
            null,
            ["arms", .. recommendation.Objectives.Select(Page.Heading), "risk"],
            recommendation.Points.Select(IEnumerable<string> (point) =>
            [
                ActionName.Of(point.Arms, point.Weights)
                    + (point.Safer ? " (safer)" : point.Share is { } share ? $" ({Page.Figure(100 * share)} %)" : ""),
                .. point.Value.Select((value, j) =>
                    Page.Estimate(recommendation.Objectives[j], value, point.Low[j], point.High[j], point.Observed[j])),
                Page.Figure(point.Risk),
            ]));
        foreach (var sentence in recommendation.Notes.Prepend(recommendation.Advice))
        {
            page.Line(sentence);
        }
    }
}
