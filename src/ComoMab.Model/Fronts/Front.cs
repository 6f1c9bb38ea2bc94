using System.Numerics;

namespace ComoMab.Model;

/// <summary>One value on a front.</summary>
/// <param name="Value">In the user's units, with minimised objectives negated.</param>
/// <param name="ActionCount">How many actions have it.</param>
/// <param name="Example">One of them.</param>
internal sealed record FrontPoint(ValueList<double> Value, BigInteger ActionCount, Choice Example);

/// <summary>An exact front, for reading.</summary>
internal sealed class Front
{
    private readonly TermValues _terms;
    private readonly Peaks _peaks;
    private readonly Lazy<FrontPoint[]> _points;

    /// <summary>The front on which each group of found points counts as its first one.</summary>
    internal Front(ActionSpace space, TermValues terms, FrontActions found, List<PointGroup> groups, long margin)
    {
        var d = space.Grid.Dimensions;
        _terms = terms;
        var values = groups.SelectMany(group => found.Points.AsSpan(group.First * d, d).ToArray());
        _peaks = new Peaks(space.Grid, [.. values], margin);
        Size = groups.Aggregate(BigInteger.Zero, (size, group) => size + group.ActionCount);
        _points = new(() =>
        [
            .. groups.Select(group => new FrontPoint(
                space.Grid.ToUnits(found.Points.AsSpan(group.First * d, d)),
                group.ActionCount,
                space.Family.ChoiceOf(found.FirstAt(group.First)))),
        ]);
    }

    /// <summary>The number of actions.</summary>
    public BigInteger Size { get; }

    /// <summary>One point for each distinct value, the best in the first objective first.</summary>
    public IReadOnlyList<FrontPoint> Points => _points.Value;

    /// <summary>
    /// The front of estimates, without a margin: the super front is the set that <see cref="Chooser.FromFront"/> draws
    /// from. Null if it is out of reach, and empty if no action is left.
    /// </summary>
    public static Front? Estimated(
        ActionSpace space, ReadOnlySpan<double> values, ReadOnlySpan<bool> excluded, FrontKind kind)
    {
        var terms = new TermValues(space).Set(values, excluded);
        var dominance = DominanceRule.By(kind, 0, space.Grid.Dimensions);
        var budget = new WorkBudget(WorkBudget.EstimatedFront);
        return FrontFinder.For(space, terms, dominance, null, budget)?.Find(terms, dominance, budget) is { } found
            ? new Front(space, terms, found, PointGroup.Singly(found), 0)
            : null;
    }

    /// <summary>The values on the ordinary front of estimates, without their actions; null if the budget does not suffice.</summary>
    public static List<ValueList<double>>? Values(
        ActionSpace space, ReadOnlySpan<double> values, ReadOnlySpan<bool> excluded, WorkBudget budget)
    {
        var terms = new TermValues(space).Set(values, excluded);
        var dominance = DominanceRule.By(FrontKind.Pareto, 0, space.Grid.Dimensions);
        return FrontFinder.For(space, terms, dominance, null, budget) is { } search && search.FindPoints(terms, dominance, budget)
            ? [.. search.Points.ToArray().Chunk(space.Grid.Dimensions).Select(point => space.Grid.ToUnits(point))]
            : null;
    }

    /// <summary>The point that super-dominates an action by the most, and its least lead in range widths.</summary>
    public (FrontPoint By, double Lead)? Challenger(Choice action) =>
        _peaks.Challenge(_terms, action) is { Lead: > 0 } best ? (Points[best.Point], best.Lead) : null;
}
