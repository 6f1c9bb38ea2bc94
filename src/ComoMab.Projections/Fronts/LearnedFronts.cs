namespace ComoMab.Projections;

/// <summary>The ordinary Pareto front of what a run has observed.</summary>
internal static class LearnedFronts
{
    /// <summary>The front over the arms that have a mean in every objective; null if it is too large.</summary>
    public static Front? Of(Workspace run, bool[] excluded) =>
        Front.Estimated(run.Problem.Space, Means(run), WithUnobserved(run, excluded), FrontKind.Pareto);

    /// <summary>The observed means as the engine takes them, with the worst reward where there is none.</summary>
    public static double[] Means(Workspace run) =>
    [
        .. Enumerable.Range(0, run.Problem.Arms.Count).SelectMany(arm => run.Problem.Objectives
            .Select((objective, index) => objective.Sign * (run.Arms[arm, index].Mean ?? objective.Worst))),
    ];

    public static bool[] WithUnobserved(Workspace run, bool[] excluded)
    {
        var flags = Exclusions.Widened(excluded, run);
        for (var arm = 0; arm < flags.Length; arm++)
        {
            for (var objective = 0; objective < run.Problem.Objectives.Count; objective++)
            {
                flags[arm] |= run.Arms[arm, objective].Count == 0;
            }
        }

        return flags;
    }
}
