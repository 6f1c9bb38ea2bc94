namespace ComoMab.Model;

/// <summary>
/// Which arms a decision must leave out. Flags go by the places of the enabled arms, and no flags mean that none is left out.
/// </summary>
internal static class Exclusions
{
    /// <summary>The arms that are disabled, or that the request rules out.</summary>
    public static bool[] Unavailable(EnabledArms enabled, Restriction asked)
    {
        if (asked.Without.Arms.Count == 0 && asked.Only.IsEmpty)
        {
            return enabled.Disabled;
        }

        var excluded = Widened(enabled.Disabled, enabled);
        if (!asked.Only.IsEmpty)
        {
            Array.Fill(excluded, true);
            Flag(asked.Only, place => enabled.Disabled.Length > 0 && enabled.Disabled[place]);
        }

        Flag(asked.Without, _ => true);
        return excluded;

        void Flag(Selected selected, Func<int, bool> isExcluded)
        {
            foreach (var arm in selected.Arms.Span)
            {
                if (enabled.PlaceOf(arm) is >= 0 and var place)
                {
                    excluded[place] = isExcluded(place);
                }
            }
        }
    }

    /// <summary>
    /// What to leave out of an answer that is only read: the arms of <see cref="RunView.EnabledArms"/> that miss a limit too.
    /// </summary>
    public static (bool[] Excluded, bool GaveWay) WithinLimits(RunView run, bool[] unavailable) => WithinLimits(
        Misses(run, run.EnabledArms, run.Estimates, unavailable, isOptimistic: false),
        unavailable,
        givesWayLeast: true,
        flags => run.EnabledArms.Problem.HasAction(flags));

    /// <summary>Adds the arms that miss a limit. If that leaves no action, the limits give way.</summary>
    /// <param name="misses">What <see cref="Misses"/> gave.</param>
    /// <param name="unavailable">What is left out in any case.</param>
    /// <param name="givesWayLeast">Whether the arms that miss least come back first, where otherwise all do.</param>
    /// <param name="hasAction">Whether some action is left without the flagged arms.</param>
    public static (bool[] Excluded, bool GaveWay) WithinLimits(
        double[] misses, bool[] unavailable, bool givesWayLeast, Func<bool[], bool> hasAction)
    {
        if (!misses.AsSpan().ContainsAnyExcept(0))
        {
            return (unavailable, false);
        }

        if (Past(0) is var strict && hasAction(strict))
        {
            return (strict, false);
        }

        // The least miss that must be put up with, by bisection. The largest leaves only the unavailable arms out.
        double[] levels = [.. misses.Where(miss => miss > 0).Distinct().Order()];
        var low = givesWayLeast ? 0 : levels.Length - 1;
        var high = levels.Length - 1;
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = hasAction(Past(levels[middle])) ? (low, middle) : (middle + 1, high);
        }

        return (high == levels.Length - 1 ? unavailable : Past(levels[high]), true);

        bool[] Past(double level) => [.. misses.Select((miss, place) => miss > level || (unavailable.Length > 0 && unavailable[place]))];
    }

    /// <summary>
    /// For each available arm whose observed mean misses a limit of the preference by more than chance explains, by how many ranges;
    /// 0 for the others. Chance explains max(3, √(2 ln t)) standard errors. That margin grows, so an arm left out by bad luck is
    /// tried again in the end. An optimistic miss is what is left beyond the margin.
    /// </summary>
    public static double[] Misses(RunView run, EnabledArms enabled, IEstimates arms, bool[] unavailable, bool isOptimistic)
    {
        var prefer = run.Scenario.Prefer;
        if (prefer.ArmAtLeast.Count + prefer.ArmAtMost.Count == 0)
        {
            return [];
        }

        var round = run.Rounds + 1;
        var errors = Math.Max(3, Math.Sqrt(2 * PortableMath.Log(round)));
        var misses = new double[enabled.Count];
        foreach (var (index, objective) in run.Objectives.Index())
        {
            var least = prefer.ArmAtLeast.GetValueOrDefault(objective.Name, double.NegativeInfinity);
            var most = prefer.ArmAtMost.GetValueOrDefault(objective.Name, double.PositiveInfinity);
            for (var place = 0; place < misses.Length; place++)
            {
                var arm = enabled.ArmAt(place);
                if ((unavailable.Length == 0 || !unavailable[place]) && arms[arm, index].Mean is { } mean && (mean < least || mean > most))
                {
                    var miss = Math.Max(least - mean, mean - most);
                    var margin = errors * (Math.Sqrt(arms.EstimateOf(arm, index, round).Belief().Variance) * objective.Width);
                    misses[place] += miss > margin ? (isOptimistic ? miss - margin : miss) / objective.Width : 0;
                }
            }
        }

        return misses;
    }

    /// <summary>A copy with one flag for every place.</summary>
    public static bool[] Widened(bool[] flags, EnabledArms enabled) => flags.Length > 0 ? [.. flags] : new bool[enabled.Count];
}
