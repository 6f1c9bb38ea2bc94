namespace ComoMab.Projections;

/// <summary>How a sentence should strike its reader.</summary>
internal enum Tone
{
    Plain,
    Good,
    Warning,
}

internal sealed record Statement(string Text, Tone Tone = Tone.Plain);

/// <summary>What a run's owner asks first, answered in the words that the dashboard and the reports share.</summary>
/// <param name="Working">Whether it is working: its warnings, and each mean against its limit.</param>
/// <param name="Better">Whether it is better than its holdout.</param>
/// <param name="Preference">Its preference.</param>
internal sealed record PlainAnswers(IReadOnlyList<Statement> Working, IReadOnlyList<Statement> Better, string Preference)
{
    public static PlainAnswers Of(RunView run, RunSummary summary)
    {
        var health = new RunHealth(summary.ReportsStopped.ToValueList(), summary.Drifted.ToValueList());
        var warnings = RunNotices.Of(run, health, summary.MeanLimits).Where(notice => notice != RunNotices.OnOpenDecisions(run));
        return new PlainAnswers(
            [
                .. warnings.Select(notice => new Statement(notice, Tone.Warning)),
                .. OnProgress(run, summary),
                .. summary.MeanLimits.Select(limit => OnLimit(limit, run.Objectives.First(objective => objective.Name == limit.Objective))),
            ],
            [.. OnLift(summary)],
            InWords(run.Scenario.Prefer));
    }

    public static string InWords(Preference prefer)
    {
        string[] parts =
        [
            .. prefer.Weights.Count == 0 ? [] : new[] { "the weights " + string.Join(", ", Each(prefer.Weights, "", "")) },
            .. Each(prefer.MeanAtLeast, "mean ", " at least"),
            .. Each(prefer.MeanAtMost, "mean ", " at most"),
            .. Each(prefer.ArmAtLeast, "each arm's ", " at least"),
            .. Each(prefer.ArmAtMost, "each arm's ", " at most"),
        ];
        return parts.Length == 0 ? "The run has no preference." : $"The run's preference: {string.Join("; ", parts)}.";

        static IEnumerable<string> Each(IReadOnlyDictionary<string, double> values, string before, string after) =>
            values.Select(value => $"{before}{value.Key}{after} {Refuse.Number(value.Value)}");
    }

    private static IEnumerable<Statement> OnProgress(RunView run, RunSummary summary)
    {
        var decisions = summary.Rounds == 1 ? "1 decision" : $"{Refuse.Count(summary.Rounds)} decisions";
        if (summary.Closed)
        {
            yield return new($"The run is closed, after {decisions}.");
        }
        else if (summary.Rounds == 0)
        {
            yield return new("It has made no decision yet.");
        }
        else if (!summary.Live)
        {
            yield return new($"It has simulated {decisions}"
                + (summary.FrontShare is { } share ? $", {Findings.Percent(share)} of them on the true front." : "."));
        }
        else if (run.Marks.ToArray().All(marks => marks.Reports == 0))
        {
            yield return new($"It has made {decisions}, and no reward has been reported yet.");
        }
        else if (summary.ReportsStopped.Count + summary.Drifted.Count == 0)
        {
            yield return new($"It has made {decisions}, with no sign that reports have stopped or rewards have drifted.", Tone.Good);
        }
    }

    private static Statement OnLimit(MeanLimit limit, Objective objective)
    {
        var bound = limit.AtMost ?? limit.AtLeast ?? 0;
        var unit = objective.Unit is { } known ? $" {known}" : "";
        var named = $"its limit of {(limit.AtMost is null ? "at least" : "at most")} {Refuse.Number(bound)}{unit}";
        if (limit.Mean is not { } mean)
        {
            return new($"No decision counts yet towards the mean {objective.Name} and {named}.");
        }

        var said = $"The mean {objective.Name} is {SpreadText.Of(mean, objective)}{unit}";
        var excess = Math.Abs(mean - bound);
        return limit.Met == true ? new($"{said}, within {named}.", Tone.Good) : new(
            $"{said}, past {named} by {Findings.Figure(excess)}{unit}.",
            MeanLimit.IsFarPast(excess, bound, objective) ? Tone.Warning : Tone.Plain);
    }

    private static IEnumerable<Statement> OnLift(RunSummary summary) => summary.Lift.Count == 0
        ? [new($"There is no holdout to compare with. \"comomab evaluate {summary.Run}\" estimates what other choices would have earned.")]
        : summary.Lift.Select(lift => new Statement(
            lift.Sentence, lift.Finding switch { Finding.Better => Tone.Good, Finding.Worse => Tone.Warning, _ => Tone.Plain }));
}
