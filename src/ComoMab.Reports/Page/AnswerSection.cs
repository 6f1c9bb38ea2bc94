namespace ComoMab.Reports;

/// <summary>What a run's page leads with, and the tables of actions with their estimates.</summary>
internal static class AnswerSection
{
    private const int MostRows = 40, MostRecommended = 100;

    public static Markup Of(Subject subject)
    {
        if (subject.Answers is not { } answers)
        {
            return Markup.Empty;
        }

        var made = subject.Entrants[0].Recommendation;
        return $"""
            <section id="answers" class="grid">
            {answers.Questions.Select(Question)}
            <div class="card wide" id="settle"><h2>What should I settle on?</h2><p>{answers.Preference}</p>{Recommended(made)}</div>
            </section>
            """;
    }

    public static Markup Recommended(Recommendation? made)
    {
        if (made is not { Points.Count: > 0 })
        {
            return $"<p>{made?.Advice ?? "The learned front is too large to compute. A preference with weights picks one trade-off."}</p>";
        }

        var objectives = made.Objectives;
        var isMix = made.Points[0].Share is not null;
        var shown = Thinning.Of(made.Points, MostRecommended, point => Thinning.Gains(objectives, point.Value));
        var rows = shown.Select(point => Table.Row(
            $"{Wording.Name(point.Arms, point.Weights)}{(point.Safer ? " (safer)" : "")}",
            [
                .. isMix ? [Markup.Of($"{Percent(point.Share)}")] : Array.Empty<Markup>(),
                .. objectives.Select((objective, j) => Estimate(objective, point.Value[j], point.Low[j], point.High[j], point.Observed[j])),
                $"{Percent(point.Risk)}",
            ]));
        var dropped = made.LimitsDropped ? " No action meets the limits on arms, so these miss them least." : "";
        return $"""
            {Table.Of(["Action", .. isMix ? ["Share"] : Array.Empty<string>(), .. objectives.Select(Wording.Heading), "Risk"], rows)}
            <p>Best estimates with 95 % intervals. The risk is how far another action may still be ahead, in the range.{dropped}
            {PartOf(shown.Count, made.Points.Count)} {string.Join(' ', made.Notes)}</p>
            """;
    }

    /// <summary>The learned front, whatever the preference, with the actions that break its limits last.</summary>
    public static Markup Front(Entrant entrant)
    {
        if (entrant.Front is not { Count: > 0 } front)
        {
            return Markup.Empty;
        }

        var objectives = entrant.Run.Objectives;
        var shown = Thinning.Of(front, MostRows, point => point.Value).ConvertAll(point => TradeOff.Learned(entrant.Beliefs, point));
        var rows = shown.OrderBy(point => point.PastLimits is not null).Select(point => Table.Row(
            $"{Wording.Name(point.Arms, point.Weights)}{(point.PastLimits is null ? "" : " (past a limit)")}",
            objectives.Select((objective, j) => Estimate(objective, point.Value[j], point.Low![j], point.High![j], point.Observed![j]))));
        return $"""{Table.Of(["Learned front", .. objectives.Select(Wording.Heading)], rows)}<p>{PartOf(shown.Count, front.Count)}</p>""";
    }

    public static Markup Estimate(Objective objective, double value, double low, double high, double? raw)
    {
        var beside = Text(raw) == Text(value) ? "" : $"; raw {Text(raw)}";
        return $"<span>{Text(value)}</span> <small>{Text(low)} to {Text(high)}{beside}</small>";

        string Text(double? figure) => SpreadText.Of(figure, objective);
    }

    private static string Percent(double? share) => $"{Findings.Figure(100 * (share ?? 0))} %";

    private static string PartOf(int shown, int all) => shown < all ? $"The table has {shown} of the {Refuse.Count(all)} actions." : "";

    private static Markup Question(PlainAnswer answer)
    {
        var lines = answer.Reasons.Select(reason => Markup.Of($"""<li class="{ClassOf(reason.Tone)}">{reason.Text}</li>"""));
        return $"""
            <div class="card"><h2>{answer.Question}</h2><p class="short">{answer.Short.Text}</p><ul class="findings">{lines}</ul></div>
            """;
    }

    private static string ClassOf(Tone tone) => tone == Tone.Good ? "better" : tone == Tone.Warning ? "worse" : "unclear";
}
