namespace ComoMab.Projections;

/// <summary>Says whether a log can judge a target, and if so how it compares.</summary>
internal static class Judgement
{
    private const double FewestRows = 100;
    private const double FewestDecisions = 30;
    private const double FewestEvents = 5;
    private const double LargestWeightShare = 0.05;
    private const double MostUnsupported = 0.05;

    /// <summary>Beyond so many times the data, a figure would only say that the two are alike.</summary>
    private const double MostTimes = 1_000;

    private const string Assumption = "the old system chose by nothing but the context, which a log without probabilities cannot show";

    /// <param name="target">The target.</param>
    /// <param name="own">Its appraisal in each objective.</param>
    /// <param name="logged">The log's.</param>
    /// <param name="log">The log.</param>
    /// <param name="isRun">Whether the log is a run's, whose remedies are other than a file's.</param>
    public static TargetEstimate Of(Target target, Appraisal[] own, Appraisal[] logged, DecisionLog log, bool isRun)
    {
        var objectives = log.Setup.Objectives;
        var errors = Margins.ErrorsAtOneLook(objectives.Count);
        var isLogged = target.Kind == TargetKind.Logged;
        Bounded[] differences = [.. own.Zip(logged, (mine, theirs) => isLogged ? default : mine.Less(theirs, errors))];
        var values = Intervals.Of([.. own.Select(each => each.Estimate)]);
        var doubts = log.Doubts.Select(reason => (Reason: reason, Times: double.PositiveInfinity)).Concat(DoubtsOf(own, isRun)).ToList();
        var findings = objectives.Zip(differences, (objective, gap) => Findings.Of(objective, gap.Low, gap.High)).ToList();
        var finding = doubts.Count > 0 ? Finding.Unclear : Overall(findings);
        var times = doubts.Count > 0 ? doubts.Max(doubt => doubt.Times)
            : finding == Finding.Unclear && !isLogged ? differences.Min(TimesToShow) : double.PositiveInfinity;
        var estimate = new TargetEstimate
        {
            Target = target.Name,
            Value = values.Value,
            Low = values.Low,
            High = values.High,
            Difference = Intervals.Of(differences),
            EffectiveRows = own.Min(each => each.Weights.EffectiveCount),
            Unsupported = own.Max(each => each.Unsupported),
            Reasons = [.. doubts.Select(doubt => doubt.Reason)],
            DataNeeded = times <= MostTimes ? Math.Ceiling(Math.Max(2, times)) : null,
        };
        return Compared(estimate, objectives, isAssumed: target.IsWeighted && log.HasEstimatedChances);
    }

    /// <summary>An estimate with its finding and its sentence, which says so if it rests on chances that were estimated.</summary>
    public static TargetEstimate Compared(TargetEstimate estimate, IReadOnlyList<Objective> objectives, bool isAssumed = false)
    {
        var gaps = estimate.Difference;
        var each = objectives.Select((objective, j) =>
            (objective, new Bounded(gaps.Value[j], gaps.Low[j], gaps.High[j]), Finding: Findings.Of(objective, gaps.Low[j], gaps.High[j])))
                .ToList();
        estimate = estimate with { Finding = estimate.Reliable ? Overall(each.ConvertAll(one => one.Finding)) : Finding.Unclear };
        estimate = estimate with { Sentence = InWords(estimate, estimate.Target == Target.Logged.Name, isAssumed, each) };
        return !isAssumed ? estimate
            : estimate with { Finding = Finding.Unclear, Reasons = [.. estimate.Reasons, $"It holds only if {Assumption}."] };
    }

    /// <summary>Why an estimate from so many independent users or decisions cannot be trusted.</summary>
    public static IEnumerable<string> DoubtsOn(TargetEstimate estimate, double draws)
    {
        if (estimate.Unsupported > MostUnsupported)
        {
            yield return $"The log could not have shown the rewards of {Findings.Percent(estimate.Unsupported)} of what it plays. "
                + "Log some random actions.";
        }
        else if (estimate.EffectiveRows < FewestRows)
        {
            yield return $"It rests on {Findings.Figure(estimate.EffectiveRows)} effective rows, and needs {FewestRows}.";
        }
        else if (draws < FewestDecisions)
        {
            yield return $"It rests on {Findings.Figure(draws)} users or rounds, and needs {FewestDecisions}.";
        }
    }

    private static Finding Overall(List<Finding> findings) => (findings.Contains(Finding.Better), findings.Contains(Finding.Worse)) switch
    {
        (true, true) => Finding.Mixed,
        (true, false) => Finding.Better,
        (false, true) => Finding.Worse,
        _ => Finding.Unclear,
    };

    /// <summary>Why the estimate cannot be trusted, each with how many times the data would mend that.</summary>
    private static IEnumerable<(string Reason, double Times)> DoubtsOf(Appraisal[] own, bool isRun)
    {
        var rows = own.Min(each => each.Weights.EffectiveCount);
        var decisions = own[0].Decisions;
        var unsupported = own.Max(each => each.Unsupported);
        var events = own.Max(each => each.Events);
        var largest = own.Max(each => each.Weights.Sum > 0 ? each.Weights.Largest / each.Weights.Sum : 0);
        if (decisions == 0)
        {
            yield return ("No decision is left to score it on.", double.PositiveInfinity);
            yield break;
        }

        if (unsupported > MostUnsupported)
        {
            var remedy = isRun ? "A \"holdout\" with a \"uniform\" action gives every arm a chance."
                : "Log some random actions, and check that each probability is that of the row's arm.";
            yield return (
                $"The log could not have shown the rewards of {Findings.Percent(unsupported)} of what it plays. {remedy}",
                double.PositiveInfinity);
        }

        if (own.Max(each => each.Overweight) is { } mean && !isRun)
        {
            yield return (
                $"The rows' weights average {Findings.Figure(mean)} and not 1, so the probabilities are too small. Give the chance that "
                    + "the action held the row's arm, and not that of the whole action or of one position.",
                double.PositiveInfinity);
        }

        if (rows < FewestRows && unsupported < 1)
        {
            yield return ($"It rests on {Findings.Figure(rows)} effective rows, and needs {FewestRows}.", FewestRows / rows);
        }
        else if (decisions < FewestDecisions)
        {
            yield return ($"It rests on {Findings.Figure(decisions)} decisions, and needs {FewestDecisions}.",
                FewestDecisions / decisions);
        }

        if (largest > LargestWeightShare && largest * rows > 1.5)
        {
            yield return ($"One row with a small probability carries {Findings.Percent(largest)} of its weight.",
                largest / LargestWeightShare);
        }

        if (events < FewestEvents && rows > 0 && (rows >= FewestRows || events < rows / 4))
        {
            yield return (
                events == 0 ? "The rewards never vary."
                    : $"The rewards vary so rarely that its effective rows hold about {Findings.Figure(events)} that differ, and it "
                    + $"needs {FewestEvents}.",
                FewestEvents / events);
        }
    }

    /// <summary>An interval narrows as the root of the data. Twice what just excludes 0 does so four times in five.</summary>
    private static double TimesToShow(Bounded gap) =>
        gap.Value == 0 ? double.PositiveInfinity
            : 2 * Math.Pow((gap.Value > 0 ? gap.Value - gap.Low : gap.High - gap.Value) / gap.Value, 2);

    private static string InWords(
        TargetEstimate estimate, bool isLogged, bool isAssumed, List<(Objective Objective, Bounded Gap, Finding Finding)> each)
    {
        var name = estimate.Target;
        var more = estimate.DataNeeded is { } times ? $"about {Findings.Figure(times)} times the data" : null;
        if (!estimate.Reliable)
        {
            return $"{name}: too little data to tell{(more is null ? "" : $"; {more} would do")}. {string.Join(' ', estimate.Reasons)}";
        }

        var shown = each.Where(one => one.Finding != Finding.Unclear).OrderBy(one => one.Finding).Select(one =>
            $"{(one.Finding == Finding.Better ? "better" : "worse")} than logged in {one.Objective.Name}, "
            + $"with {Findings.Gap(one.Objective, one.Gap.Value, one.Gap.Low, one.Gap.High)}");
        var open = each.Where(one => one.Finding == Finding.Unclear).Select(one => one.Objective.Name).ToList();
        var condition = isAssumed ? $"if {Assumption}, it is " : "";
        var rest = open.Count > 0 ? $"; no difference shows in {string.Join(", ", open)}" : "";
        return isLogged ? $"{name}: what made the log, which the others are compared with."
            : estimate.Finding != Finding.Unclear ? $"{name}: {condition}{string.Join("; ", shown)}{rest}."
            : $"{name}: too little data to tell it from "
            + $"logged{(more is null ? "" : $"; if the gap is as it seems, {more} would show it")}.";
    }
}
