namespace ComoMab.Projections;

/// <summary>Sentences on data that make a front say less than it seems to, each with what to do about it.</summary>
internal static class FrontNotices
{
    /// <summary>So many equal rewards are taken to be no accident.</summary>
    private const int ManyRewards = 30;

    public const string OnEqualWeights = "The run has no preference, so its decisions weigh all objectives equally, each in units of its "
        + "range. A preference with weights or limits on a mean sets another balance.";

    public static IEnumerable<string> Of(RunView run)
    {
        if (run.Scenario.Environment is CaseRewards cases)
        {
            yield return cases.Cases is null
                ? $"A run records its cases only up to {Refuse.Count(CaseRewards.MostRecordedRewards)} rewards, so their fronts "
                    + "are unknown. Judge it by its mean reward, or use a sample of the cases."
                : "Regret and front share are measured against each case's own front, which only hindsight reaches, and so there is no "
                    + "fairness. Compare policies by their mean reward too.";
        }

        if (Selector.WeighsEqually(run))
        {
            yield return OnEqualWeights;
        }

        var enabled = run.EnabledArms;
        var playsEvenly =
            run.Scenario.Policy.Name != ComoBayes.Id
                && Selector.WeightsOf(run) is null && run.Debts.Length == 0 && run.Objectives.Count > 1;
        foreach (var (j, objective) in playsEvenly ? run.Objectives.Index() : [])
        {
            var seen = Enumerable.Range(0, enabled.Count).Select(enabled.ArmAt).Where(arm => run.Estimates[arm, j].Count > 0)
                .Select(arm => run.Estimates.EstimateOf(arm, j, run.Rounds)).ToArray();
            if (seen.Length > 1 && seen.Sum(arm => arm.Count) >= ManyRewards && !PooledScores.Of(seen).HasVaried)
            {
                yield return $"Every reward in {Refuse.Quote(objective.Name)} has been the same, so no arm beats another in every "
                    + "objective: poor arms stay on the super front, cost no regret, and are played on. "
                    + $"Use {ComoBayes.Id}, give a preference with weights, or leave that objective out.";
            }
        }

        foreach (var notice in OnGrid(
            enabled.Problem, (place, j) => enabled.Problem.Arms[place].Means?[j] ?? run.Estimates[enabled.ArmAt(place), j].Mean))
        {
            yield return notice;
        }
    }

    /// <summary>
    /// Looks for means that differ by much for their size, or for their distance from an end of the range, and yet by too little for
    /// the grid on which fronts are computed.
    /// </summary>
    public static IEnumerable<string> OnGrid(Problem problem, Func<int, int, double?> meanOf)
    {
        foreach (var (j, objective) in problem.Arms.Count > 0 ? problem.Objectives.Index() : [])
        {
            var blur = objective.Width / problem.Space.Grid.StepsPerWidth[j] * problem.Space.MaxArmsPerAction;
            var near = Enumerable.Range(0, problem.Arms.Count).Select(arm => (Arm: arm, Mean: meanOf(arm, j) ?? double.NaN))
                .Where(each => Math.Min(Math.Abs(each.Mean), Math.Min(each.Mean - objective.Low, objective.High - each.Mean)) < 100 * blur)
                .OrderBy(each => each.Mean).ToList();
            foreach (var (low, high) in near.Zip(near.Skip(1))
                .Where(pair => pair.Second.Mean - pair.First.Mean is var step && step <= blur && step > 1e-13 * Math.Abs(pair.First.Mean))
                .Take(1))
            {
                yield return $"In {Refuse.Quote(objective.Name)}, the arms {Refuse.Some(problem.NamesOf([low.Arm, high.Arm]))} have the "
                    + $"means {Refuse.Number(low.Mean)} and {Refuse.Number(high.Mean)}. That is closer than the grid on which fronts are "
                    + "computed, about a billionth of the range, so they may count as equal. Narrow the range, or report the logarithm "
                    + "of the value.";
            }
        }
    }
}
