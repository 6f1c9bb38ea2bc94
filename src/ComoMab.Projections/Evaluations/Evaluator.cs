namespace ComoMab.Projections;

/// <summary>Says what targets would have earned on a log.</summary>
internal static class Evaluator
{
    /// <summary>Evaluates the history that a scenario read from a file.</summary>
    public static Evaluation OfHistory(Registry registry, Scenario scenario, IReadOnlyList<string> names, ulong seed, ProgressStage stage)
    {
        var history = scenario.History?.Log.Value ?? throw Refuse.Invalid(
            "history",
            scenario.History is null ? "The scenario has none, so there is no log to evaluate." : "It holds only sums, and no rows.",
            "Give the scenario file a \"history\" with the log's file and its \"probability\" column, or evaluate a stored run.");
        var targets = Target.Parse(names, hasHoldout: false, history.Place);
        var setup = HistoryDecisions.SetupOf(registry, scenario);
        return history.IsByFeatures ? PlayEvaluation.Of(setup, history, targets, seed, stage)
            : Of(HistoryDecisions.Read(setup, history, seed, stage.Part(0, 0.4)), targets, isRun: false, stage.Part(0.4, 1));
    }

    public static Evaluation Of(DecisionLog log, IReadOnlyList<Target> asked, bool isRun, ProgressStage stage)
    {
        Target[] targets = [.. asked.Prepend(Target.Logged).Distinct()];
        var scoring = new Scoring(log, targets);
        var objectives = log.Setup.Objectives;
        if (scoring.Sums[0][0].Decisions == 0 || Array.TrueForAll(scoring.Facts, facts => facts.All.Count == 0))
        {
            throw Refuse.Invalid(log.Place, "It has no decision with a reward to evaluate yet.", "Evaluate it once some are reported.");
        }

        scoring.Run(stage);
        var largest = Math.Max(
            log.AllowedActionsCache.NewestFirst.Max(enabled => enabled.Problem.Space.MaxArmsPerAction * enabled.Problem.Space.MaxWeight),
            scoring.Sums.SelectMany(sums => sums).Max(sums => sums.Decisions > 0 ? sums.Wanted.Sum() / sums.Decisions : 0));
        var hasContexts = log.Setup.Scenario.Context.Count > 0;
        var appraisals = Array.ConvertAll(
            scoring.Sums, sums => sums.Zip(scoring.Facts, (own, facts) => new Appraisal(own, facts, largest, hasContexts)).ToArray());
        var estimates = asked.Select(target =>
            Judgement.Of(target, appraisals[Array.IndexOf(targets, target)], appraisals[0], log, isRun) with
            {
                Arms = target.Kind == TargetKind.Learned ? scoring.Plans.SettledArms() : null,
            });
        var evaluation = new Evaluation
        {
            Source = log.Source,
            Decisions = (long)Math.Round(scoring.DecisionCount),
            Rows = (long)scoring.RowCount,
            Seed = log.Seed,
            Objectives = objectives,
            Targets = [.. estimates],
            Logged = Intervals.Of([.. appraisals[0].Select(each => each.Estimate)]),
            Notes = [.. log.Notes, .. NotesOn(scoring, log.Setup.Scenario, targets)],
        };
        stage.Progress?.Report(1);
        return evaluation;
    }

    private static IEnumerable<string> NotesOn(Scoring scoring, Scenario scenario, Target[] targets)
    {
        foreach (var facts in scoring.Facts.Where(facts => facts.Missing > 0))
        {
            yield return $"{Refuse.Count(facts.Missing)} of {Refuse.Count((long)scoring.RowCount)} rows have no value of "
                + $"{Refuse.Quote(facts.Range.Name)}. Each is taken to be like its arm's other rows, which is wrong if silence means "
                + "failure.";
        }

        if (scoring.Plans.ScoredShare < 1)
        {
            yield return $"To bound the work, other targets than the log's own are scored on a random "
                + $"{Findings.Figure(100 * scoring.Plans.ScoredShare)} % of the decisions.";
        }

        if (Learner.FindsFront(scenario) && Array.Exists(targets, target => target.Kind == TargetKind.Learned))
        {
            yield return "Without weights in \"prefer\", \"learned\" plays all of the learned front evenly. Give weights to judge one "
                + "trade-off.";
        }
    }
}
