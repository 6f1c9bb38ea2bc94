namespace ComoMab.Model;

/// <summary>
/// Brackets subsets by dropping the last bits of their budgets. With each use rounded up, whatever fits is an action.
/// With each rounded down, every action fits.
/// </summary>
internal static class BudgetRounding
{
    private const long MostNodes = 3_000_000;

    /// <summary>Each arm of an action is off by up to a step, so with fewer steps the two diagrams say too little.</summary>
    private const int FewestStepsPerArm = 8;

    /// <summary>The finest bracket that is small enough; null if there is none that is worth a search.</summary>
    /// <param name="rules">The count and the limits.</param>
    /// <param name="mostArms">No action has more arms.</param>
    /// <param name="fewestBits">The bits that each budget loses in any case.</param>
    public static Bracket? Of(SubsetRules rules, int mostArms, int fewestBits)
    {
        List<SubsetLimit> budgets = [.. rules.Limits.Where(limit => limit.IsBudget)];
        if (budgets.Count is 0 or > Limits.Objectives
            || budgets.Exists(budget => SubsetLimit.Sum(budget.Uses.Select(Int128.Abs)) >= Bracket.MostUse))
        {
            return null;
        }

        var bits = budgets.ConvertAll(_ => fewestBits);
        var spans = budgets.ConvertAll(budget => budget.Cap - SubsetLimit.Sum(budget.Uses.Where(use => use < 0)));
        var counts = rules.Max < rules.ArmCount ? Math.Min(rules.Max, mostArms) : rules.Min;
        long Steps(int budget) => (long)(spans[budget] >> bits[budget]) + 1;

        // Group limits add nodes that are hard to foresee, so a failure is followed by a try with fewer.
        for (var nodes = MostNodes; nodes > 0; nodes /= 8)
        {
            var all = Enumerable.Range(0, budgets.Count);
            while (all.Aggregate((double)rules.ArmCount * counts, (size, budget) => size * Steps(budget)) > nodes)
            {
                var finest = all.MaxBy(Steps);
                bits[finest]++;
                if (Steps(finest) < FewestStepsPerArm * mostArms)
                {
                    return null;
                }
            }

            if (Rounded(rules, bits, up: false).Draft()?.Reduce() is { } outer)
            {
                var rounded = budgets.Where((_, budget) => bits[budget] > 0).ToList();
                return new Bracket(
                    Rounded(rules, bits, up: true).Draft()?.Reduce(),
                    outer,
                    [.. rounded.Select(budget => Array.ConvertAll(budget.Uses, use => (long)use))],
                    [.. rounded.Select(budget => (long)budget.Cap)]);
            }
        }

        return null;
    }

    private static SubsetRules Rounded(SubsetRules rules, List<int> bits, bool up) => new(
        rules.ArmCount,
        rules.Min,
        rules.Max,
        [
            .. rules.Limits.Select((limit, index) => !limit.IsBudget ? limit : limit with
            {
                Uses = Array.ConvertAll(limit.Uses, use => up ? -(-use >> bits[index]) : use >> bits[index]),
                Cap = limit.Cap >> bits[index],
            }),
        ]);
}
