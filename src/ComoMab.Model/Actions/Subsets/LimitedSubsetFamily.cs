namespace ComoMab.Model;

/// <summary>Subsets of the arms within a count, budgets and group limits.</summary>
/// <param name="rules">The count and the limits.</param>
internal sealed class LimitedSubsetFamily(SubsetRules rules) : ActionFamily(rules.ArmCount)
{
    private const int RandomScores = 1 << 16;

    private readonly bool _isFlow = GroupFlow.Suits(rules);

    public override Diagram? BuildDiagram() => rules.Draft() is { } draft ? draft.Reduce() ?? throw NoAction() : null;

    public override Bracket? BuildBracket(int mostArms, int fewestBits) =>
        BudgetRounding.Of(rules, mostArms, fewestBits);

    /// <summary>
    /// Without a diagram, each limit is judged alone. That is exact for one limit, and otherwise generous.
    /// </summary>
    public override Outline Survey(Diagram? diagram)
    {
        if (diagram is not null)
        {
            return base.Survey(diagram);
        }

        _ = Any(-1, [], new SeededRandom(0).At(0, Purpose.Action)) ?? throw NoAction();
        bool[] usable = [.. Enumerable.Repeat(true, ArmCount)];
        var most = rules.MostByGroups;
        foreach (var budget in rules.Limits.Where(limit => limit.IsBudget))
        {
            var ascending = budget.Uses.Order().ToList();
            var others = SubsetLimit.Least(ascending, rules.Min - 1, rules.Max - 1);
            for (var arm = 0; arm < ArmCount; arm++)
            {
                // The cheapest arms are an action. Any other arm is cheapest together with all but one of them.
                usable[arm] &= budget.Uses[arm] <= ascending[rules.Min - 1] || budget.Uses[arm] + others <= budget.Cap;
            }

            var sum = Int128.Zero;
            most = Math.Min(most, ascending.TakeWhile(use => (sum += use) <= budget.Cap || use < 0).Count());
        }

        return new Outline(usable, most, null);
    }

    public override Choice? Find(IReadOnlyList<int> arms) => rules.Allow(arms) ? ChoiceOf([.. arms]) : null;

    public override Choice ChoiceOf(List<int> terms) => new(terms.Order().ToValueList());

    public override Found? Best(ReadOnlySpan<Int128> scores, ReadOnlySpan<bool> blocked, SeededRandom random) =>
        Solve(Shuffled(blocked, -1, random), [.. scores]);

    /// <summary>
    /// Takes arms in a random order while they fit. If that gives no action, the best for random scores.
    /// </summary>
    public override Found? Any(int requiredArm, ReadOnlySpan<bool> blocked, SeededRandom random)
    {
        var open = Shuffled(blocked, requiredArm, random);
        if (rules.Fill(requiredArm < 0 ? [] : [requiredArm], open) is { } arms)
        {
            return new Found(arms);
        }

        Int128[] scores = [.. Enumerable.Range(0, ArmCount)
            .Select(arm => arm == requiredArm ? (long)rules.Max * RandomScores : random.NextBelow(RandomScores))];
        var found = Solve(requiredArm < 0 ? open : [requiredArm, .. open], scores);
        return requiredArm < 0 || found?.Arms.Contains(requiredArm) == true ? found : null;
    }

    private static RefusalException NoAction() => Refuse.Invalid(
        "actions.limits", "No set of arms meets the count and all the limits at once.", "Relax one of them.");

    private List<int> Shuffled(ReadOnlySpan<bool> blocked, int except, SeededRandom random)
    {
        var open = Shuffling.Open(ArmCount, blocked, except);
        return Shuffling.Take(open, open.Count, random);
    }

    private Found? Solve(List<int> open, Int128[] scores)
    {
        var arms = _isFlow ? GroupFlow.Best(rules, open, scores) : new CoreSearch(rules, open, scores).Best();
        return arms is null ? null : new Found(arms);
    }
}
