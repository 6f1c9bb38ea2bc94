namespace ComoMab.Model;

/// <summary>
/// Assignments within budgets and group limits. They are the subsets with as many arms as there are rows, at most one of each row
/// and of each column, that meet those limits too.
/// </summary>
internal sealed class LimitedAssignFamily : ActionFamily
{
    private readonly AssignFamily _assignments;
    private readonly LimitedSubsetFamily _subsets;

    private LimitedAssignFamily(AssignFamily assignments, SubsetRules rules)
        : base(assignments.ArmCount)
    {
        _assignments = assignments;
        _subsets = new LimitedSubsetFamily(rules);
    }

    public static ActionFamily Of(AssignActions assign, IReadOnlyList<Arm> arms)
    {
        var plain = new AssignFamily(assign, arms);
        var rows = plain.Graph.RowCount;
        var own = ChooseActions.Exactly(rows) with { Budgets = assign.Budgets, GroupLimits = assign.GroupLimits };
        if (SubsetLimit.Read(own, arms, rows).Count == 0)
        {
            return plain;
        }

        var all =
            own with { GroupLimits = [.. own.GroupLimits, new() { Column = assign.Each, Max = 1 }, new() { Column = assign.To, Max = 1 }] };
        return new LimitedAssignFamily(plain, new SubsetRules(arms.Count, rows, rows, SubsetLimit.Read(all, arms, rows))
        {
            Order = OrderOf(assign, arms, plain.Graph),
        });
    }

    public override Diagram? BuildDiagram() => _subsets.BuildDiagram();

    public override Outline Survey(Diagram? diagram) => _subsets.Survey(diagram);

    public override Choice? Find(IReadOnlyList<int> arms) => _subsets.Find(arms) is null ? null : _assignments.Find(arms);

    public override Choice ChoiceOf(List<int> terms) => _assignments.ChoiceOf(terms);

    public override Found? Best(ReadOnlySpan<Int128> scores, ReadOnlySpan<bool> blocked, SeededRandom random) =>
        _subsets.Best(scores, blocked, random);

    public override Found? Any(int requiredArm, ReadOnlySpan<bool> blocked, SeededRandom random) =>
        _subsets.Any(requiredArm, blocked, random);

    /// <summary>
    /// Column by column, with those of one group side by side, such as the items of a brand. Then only one column and one group are
    /// under way at a time, which keeps the diagram narrow.
    /// </summary>
    private static int[] OrderOf(AssignActions assign, IReadOnlyList<Arm> arms, Bipartite graph)
    {
        var groupOfColumn = new int[graph.ColumnCount];
        var finest = assign.GroupLimits.Where(limit => limit.Value is null)
            .Select(limit => new ArmColumn().Read(arms, limit.Column, "actions.limits")).MaxBy(Enumerable.Max);
        for (var arm = 0; finest is not null && arm < arms.Count; arm++)
        {
            groupOfColumn[graph.ColumnOf[arm]] = finest[arm];
        }

        return [.. Enumerable.Range(0, arms.Count).OrderBy(arm => (groupOfColumn[graph.ColumnOf[arm]], graph.ColumnOf[arm]))];
    }
}
