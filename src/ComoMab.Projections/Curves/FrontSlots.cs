namespace ComoMab.Projections;

/// <summary>
/// How plays are counted over the true front: for each of its actions where they are few, and otherwise for a run's
/// most played action, its second most played, and so on.
/// </summary>
internal sealed class FrontSlots
{
    private const int MostNamed = 24;

    private FrontSlots(IReadOnlyList<Choice> actions, IReadOnlyList<long> ranks)
    {
        Actions = actions;
        Ranks = ranks;
    }

    /// <summary>The front's actions; empty if the slots are ranks.</summary>
    public IReadOnlyList<Choice> Actions { get; }

    /// <summary>Ranks from 1; empty if the slots are actions.</summary>
    public IReadOnlyList<long> Ranks { get; }

    public int Count => Actions.Count + Ranks.Count;

    public static FrontSlots Of(Problem problem, long rounds)
    {
        if (rounds == 0 || problem.Scenario.Environment is CaseRewards || problem.Truth is not { Front.Pareto: not null } truth)
        {
            return new FrontSlots([], []);
        }

        var size = truth.Front.Size;
        return size <= MostNamed && ActionsOn(truth, problem) is { } actions
            ? new FrontSlots(actions, [])
            : new FrontSlots([], [.. Checkpoints.Through(size < rounds ? (long)size.Value : rounds)]);
    }

    /// <summary>For each slot, its share of the run's rounds on the front.</summary>
    public IEnumerable<double> SharesIn(RegretTally tally)
    {
        var ranked = Ranks.Count == 0 ? [] : tally.FrontPlays.Values.OrderDescending().ToArray();
        return Actions.Select(action => tally.FrontPlays.GetValueOrDefault(action))
            .Concat(Ranks.Select(rank => rank <= ranked.Length ? ranked[rank - 1] : 0))
            .Select(plays => (double)plays / Math.Max(1, tally.FrontRounds));
    }

    /// <summary>A point names only one of its actions, so a front with ties is picked from the list of all.</summary>
    private static List<Choice>? ActionsOn(Truth truth, Problem problem) =>
        truth.Front.Super is { } front && front.Size == front.Points.Count ? [.. front.Points.Select(truth.ExampleOf)]
        : problem.Listed is not { } all ? null
        : [.. Enumerable.Range(0, all.Count).Select(index => all[index]).Where(action => truth.GapOf(action) == 0)];
}
