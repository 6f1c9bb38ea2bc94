namespace ComoMab.Projections;

/// <summary>How a sentence should strike its reader.</summary>
internal enum Tone
{
    Plain,
    Good,
    Warning,
}

internal sealed record Statement(string Text, Tone Tone = Tone.Plain);

/// <summary>The answer to a question in a few words, and the sentences behind it.</summary>
internal sealed record PlainAnswer(string Question, Statement Short, IReadOnlyList<Statement> Reasons);

/// <summary>What a run's owner asks first, answered in the words that the dashboard and the reports share.</summary>
/// <param name="Working">Whether it is working: its warnings, and each mean against its limit.</param>
/// <param name="Better">Whether it is better than its holdout.</param>
/// <param name="Preference">Its preference.</param>
internal sealed record PlainAnswers(IReadOnlyList<Statement> Working, IReadOnlyList<Statement> Better, string Preference)
{
    /// <summary>Is it working, is it better, and should I do anything?</summary>
    public required IReadOnlyList<PlainAnswer> Questions { get; init; }

    /// <param name="run">The run.</param>
    /// <param name="summary">Its summary.</param>
    /// <param name="made">What it recommends; null if that is too large to compute.</param>
    public static PlainAnswers Of(RunView run, RunSummary summary, Recommendation? made)
    {
        var health = new RunHealth(summary.ReportsStopped.ToValueList(), summary.Drifted.ToValueList());
        var warnings = RunNotices.Of(run, health, summary.MeanLimits).Where(notice => notice != RunNotices.OnOpenDecisions(run));
        List<Statement> working =
        [
            .. warnings.Select(notice => new Statement(notice, Tone.Warning)),
            .. OnProgress(run, summary),
            .. summary.MeanLimits.Select(limit => OnLimit(limit, run.Objectives.First(objective => objective.Name == limit.Objective))),
        ];
        List<Statement> better = [.. OnLift(summary)];
        var isWarned = working.Exists(statement => statement.Tone == Tone.Warning);
        return new PlainAnswers(working, better, InWords(run.Scenario.Prefer))
        {
            Questions =
            [
                new("Is it working?", IsWorking(run, isWarned), working),
                new("Is it better?", IsBetter(summary.Lift), better),
                ToDo(run, summary, made, isWarned),
            ],
        };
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

    private static bool HasNoReward(RunView run) => run.Rounds == 0 || (run.IsLive && run.Marks.ToArray().All(marks => marks.Reports == 0));

    private static Statement IsWorking(RunView run, bool isWarned) => run.IsClosed ? new("It is closed.")
        : isWarned ? new("Something needs a look.", Tone.Warning)
        : HasNoReward(run) ? new("Too early to say.")
        : new("Yes.", Tone.Good);

    private static Statement IsBetter(IReadOnlyList<Lift> lifts) =>
        (lifts.Count(lift => lift.Finding == Finding.Better), lifts.Count(lift => lift.Finding == Finding.Worse)) switch
        {
            _ when lifts.Count == 0 => new("That is not measured."),
            (0, 0) => new("No difference shows yet."),
            (_, 0) => new("Yes.", Tone.Good),
            (0, _) => new("No, the holdout is ahead.", Tone.Warning),
            _ => new("It is a trade-off."),
        };

    private static PlainAnswer ToDo(RunView run, RunSummary summary, Recommendation? made, bool isWarned)
    {
        var isBehind = IsBetter(summary.Lift).Tone == Tone.Warning;
        var (answer, step) = run.IsClosed ? (new Statement("No."), null)
            : isWarned ? (new("Yes: look at the warning.", Tone.Warning), "It stands under \"Is it working?\".")
            : made is { LimitsDropped: true } ? (new("Yes: relax a limit, or add arms.", Tone.Warning), null)
            : HasNoReward(run) && run.IsLive ? (new("Ask for decisions, and report their rewards."), null)
            : isBehind ? (new("Yes: find out why it is behind.", Tone.Warning),
                "Exploring costs most at the start. If the gap lasts, check the preference and the rewards that are reported.")
            : made is { Settled: true } ? (new("You can stop, and settle.", Tone.Good), null)
            : run.Scenario.Context.Count > 0 && !run.DecidesByContext ? (new("Nothing urgent."), null)
            : (new Statement(run.IsLive ? "No. Let it run." : "Simulate more rounds.", run.IsLive ? Tone.Good : Tone.Plain), (string?)null);
        var onHoldout = run is { IsLive: true, IsClosed: false, Scenario.Holdout: null }
            ? "To measure what it gains, change the run to have a \"holdout\"."
            : null;
        var advice = made is { Points.Count: 0 } && isWarned ? null : OnBest(run, made) + made?.Advice;
        string?[] reasons = [step, advice, onHoldout];
        return new("Should I do anything?", answer, [.. reasons.OfType<string>().Select(text => new Statement(text))]);
    }

    /// <summary>Names what the advice is about.</summary>
    private static string OnBest(RunView run, Recommendation? made)
    {
        const int MostNamed = 10;
        var choice = run.DecidesByContext ? "The best fixed choice" : "The best choice so far";
        return made?.Points.Where(point => !point.Safer).ToList() switch
        {
            null => "The front is too large to recommend from. A preference with weights picks one trade-off.",
            [] => "",
            [var only] => $"{choice} is {(only.Arms.Count <= MostNamed ? ActionName.Of(only.Arms, only.Weights) : "shown below")}. ",
            [{ Share: not null }, ..] mix => $"{choice} is a mix of {mix.Count} actions. ",
            var front => $"{Refuse.Count(front.Count)} actions are the best trade-offs. ",
        };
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
        else if (HasNoReward(run))
        {
            yield return new($"It has made {decisions}, and no reward has been reported yet.");
        }
        else if (summary.ReportsStopped.Count + summary.Drifted.Count == 0)
        {
            yield return new($"It has made {decisions}, and their rewards have been coming in.", Tone.Good);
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
        var past = $"{said}, past {named} by {Findings.Figure(excess)}{unit}.";
        return limit.Met == true ? new($"{said}, within {named}.", Tone.Good)
            : MeanLimit.IsFarPast(excess, bound, objective) ? new(past, Tone.Warning)
            : new($"{past} A mean hovers around its limit, so that is usual.");
    }

    private static IEnumerable<Statement> OnLift(RunSummary summary) => summary.Lift.Count == 0
        ? [new($"There is no holdout to compare with. \"comomab evaluate {summary.Run}\" estimates what other choices would have earned.")]
        : summary.Lift.Select(lift => new Statement(
            lift.Sentence, lift.Finding switch { Finding.Better => Tone.Good, Finding.Worse => Tone.Warning, _ => Tone.Plain }));
}
