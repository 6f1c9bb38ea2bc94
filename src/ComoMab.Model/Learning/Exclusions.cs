namespace ComoMab.Model;

/// <summary>Which arms a decision must leave out.</summary>
internal static class Exclusions
{
    /// <summary>One flag for each arm that is disabled or named; empty if there is none.</summary>
    public static bool[] Unavailable(Workspace run, IReadOnlyList<int> without)
    {
        if (without.Count == 0)
        {
            return run.Disabled;
        }

        var excluded = Widened(run.Disabled, run);
        foreach (var arm in without)
        {
            excluded[arm] = true;
        }

        return excluded;
    }

    /// <summary>
    /// Adds the arms whose observed mean misses a limit of the preference by more than chance explains: by over
    /// max(3, √(2 ln t)) standard errors. That margin grows, so an arm left out by bad luck is tried again in the end.
    /// </summary>
    /// <returns><paramref name="unavailable"/> itself if the limits leave out no further arm.</returns>
    public static bool[] WithLimits(Workspace run, bool[] unavailable)
    {
        var prefer = run.Prefer;
        if (prefer.ArmAtLeast.Count + prefer.ArmAtMost.Count == 0)
        {
            return unavailable;
        }

        var round = run.Rounds + 1;
        var errors = Math.Max(3, Math.Sqrt(2 * PortableMath.Log(round)));
        var excluded = Widened(unavailable, run);
        var hasMore = false;
        foreach (var (index, objective) in run.Problem.Objectives.Index())
        {
            var least = prefer.ArmAtLeast.GetValueOrDefault(objective.Name, double.NegativeInfinity);
            var most = prefer.ArmAtMost.GetValueOrDefault(objective.Name, double.PositiveInfinity);
            for (var arm = 0; arm < excluded.Length; arm++)
            {
                if (!excluded[arm] && run.Arms[arm, index].Mean is { } mean && (mean < least || mean > most))
                {
                    var error = Math.Sqrt(run.Arms.EstimateOf(arm, index, round).Belief().Variance) * objective.Width;
                    excluded[arm] = Math.Max(least - mean, mean - most) > errors * error;
                    hasMore |= excluded[arm];
                }
            }
        }

        return hasMore ? excluded : unavailable;
    }

    /// <summary>A copy with one flag for every arm.</summary>
    public static bool[] Widened(bool[] flags, Workspace run) =>
        flags.Length > 0 ? [.. flags] : new bool[run.Problem.Arms.Count];
}
