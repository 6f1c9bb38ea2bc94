namespace ComoMab.Projections;

/// <summary>
/// Evaluates a run whose arms come with the request, are ranked or share a reward. Its events do
/// not hold what it takes to weigh each arm by its chance, so only its holdout is compared with it, from the run's <see cref="Lift"/>.
/// </summary>
internal static class HoldoutEvaluation
{
    public static bool Serves(RunView run) => run.Setup.IsByRequest;

    public static Evaluation Of(RunView run, IReadOnlyList<string> names, ulong seed)
    {
        var place = RunRules.PlaceOf(run);
        var lifts = Lift.AllOf(run);
        var targets = Target.Parse(names.Count > 0 ? names : ["logged", "holdout"], hasHoldout: true, place);
        if (lifts.Count == 0 || targets.Exists(target => target.IsWeighted))
        {
            throw Refuse.Invalid(
                place,
                "With candidates, a ranking or a reward for the whole action, only a holdout can be evaluated.",
                "Give the run a \"holdout\" with the way of choosing that you want to compare, and ask for the target holdout.");
        }

        if (lifts.FirstOrDefault(lift => lift.Low is null) is { } early)
        {
            throw Refuse.Invalid(place, early.Sentence, "Evaluate it once more rewards are reported.");
        }

        var variances = lifts.Select((_, j) => Lift.VariancesOf(run, j)).ToList();
        var logged = Each((lift, j) => Around(lift.Learner!.Value, variances[j].Learner));
        var held = Each((lift, j) => Around(lift.Holdout!.Value, variances[j].Holdout));
        var gap = Each((lift, j) => new(-lift.Value!.Value, -lift.High!.Value, -lift.Low!.Value));
        return new Evaluation
        {
            Source = run.Started.Run,
            Decisions = run.Rounds,
            Rows = lifts.Max(lift => lift.LearnerDecisions + lift.HoldoutDecisions),
            Seed = seed,
            Objectives = run.Objectives,
            Targets =
            [
                .. targets.Select(target => target.Kind == TargetKind.Logged
                    ? Estimate(target, logged, Each((_, _) => default), lifts.Min(lift => lift.LearnerDecisions))
                    : Estimate(target, held, gap, lifts.Min(lift => lift.HoldoutDecisions))),
            ],
            Logged = logged,
            Notes = ["As in the run's lift, a row is a decision that could have gone to either side, and whose rewards should have come."],
        };

        Intervals Each(Func<Lift, int, Bounded> of) => Intervals.Of([.. lifts.Select(of)]);

        TargetEstimate Estimate(Target target, Intervals values, Intervals difference, long rows) => Judgement.Compared(
            new TargetEstimate
            {
                Target = target.Name,
                Value = values.Value,
                Low = values.Low,
                High = values.High,
                Difference = difference,
                EffectiveRows = rows,
            },
            run.Objectives);
    }

    private static Bounded Around(double mean, double variance)
    {
        var margin = Margins.ErrorsAtOneLook(1) * Math.Sqrt(variance);
        return new(mean, mean - margin, mean + margin);
    }
}
