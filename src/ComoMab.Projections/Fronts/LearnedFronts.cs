namespace ComoMab.Projections;

/// <summary>The ordinary Pareto front of what a run has observed.</summary>
internal static class LearnedFronts
{
    /// <summary>The front over the arms that have a mean in every objective; null if it is too large.</summary>
    public static Front? Of(RunView run, bool[] excluded) =>
        Front.Estimated(run.Lineup.Problem.Space, Means(run), WithUnobserved(run, excluded), FrontKind.Pareto);

    /// <summary>The observed means as the engine takes them, with the worst reward where there is none.</summary>
    public static double[] Means(RunView run) =>
    [
        .. Enumerable.Range(0, run.Lineup.Problem.Arms.Count).SelectMany(arm => run.Lineup.Problem.Objectives
            .Select((objective, index) => objective.Sign * (run.Estimates[run.Lineup.ArmAt(arm), index].Mean ?? objective.Worst))),
    ];

    public static bool[] WithUnobserved(RunView run, bool[] excluded)
    {
        var flags = Exclusions.Widened(excluded, run.Lineup);
        for (var arm = 0; arm < flags.Length; arm++)
        {
            for (var objective = 0; objective < run.Lineup.Problem.Objectives.Count; objective++)
            {
                flags[arm] |= run.Estimates[run.Lineup.ArmAt(arm), objective].Count == 0;
            }
        }

        return flags;
    }
}
