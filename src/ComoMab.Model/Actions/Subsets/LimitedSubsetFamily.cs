namespace ComoMab.Model;

/// <summary>Subsets of the arms within a count, budgets and group limits.</summary>
/// <param name="armCount">The number of arms.</param>
/// <param name="min">The fewest arms in an action.</param>
/// <param name="max">The most, which is no more than there are.</param>
/// <param name="limits">At least one limit; budgets come first.</param>
internal sealed class LimitedSubsetFamily(int armCount, int min, int max, List<SubsetLimit> limits)
    : ActionFamily(armCount)
{
    private readonly SubsetRules _rules = new(armCount, min, max, limits);

    public override Diagram? BuildDiagram()
    {
        // With the groups of the finest partition side by side, only one of them is under way at a time. Heavy arms
        // come first because they use a budget up in the fewest ways.
        var groupOf = new int[ArmCount];
        var finest = limits.Where(limit => !limit.IsBudget).GroupBy(limit => limit.Partition).MaxBy(p => p.Count());
        foreach (var (index, group) in finest?.Index() ?? [])
        {
            Array.ForEach(group.Arms, arm => groupOf[arm] = index + 1);
        }

        var order = Enumerable.Range(0, ArmCount)
            .OrderBy(arm => groupOf[arm]).ThenByDescending(arm => limits[0].IsBudget ? limits[0].Uses[arm] : 0);
        return SubsetUnfolding.Draft([.. order], min, max, limits) is { } draft
            ? draft.Reduce() ?? throw NoAction()
            : null;
    }

    public override Outline Survey(Diagram? diagram) => diagram is not null
        ? base.Survey(diagram)
        : throw Refuse.TooLarge("actions.limits", "The limits can be met in too many ways.", "Round the costs.");

    public override Choice? Find(IReadOnlyList<int> arms) =>
        _rules.Allow(arms) ? new Choice(arms.Order().ToValueList()) : null;

    private static RefusalException NoAction() => Refuse.Invalid(
        "actions.limits", "No set of arms meets the count and all the limits at once.", "Relax one of them.");
}
