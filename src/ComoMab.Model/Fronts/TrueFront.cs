using System.Numerics;

namespace ComoMab.Model;

/// <summary>
/// The front of the true means, and the gaps that regret is made of. Measured means are fractions that no grid holds,
/// and rounding moves a sum by up to L/2 steps, so only a lead of more than L steps counts. Each figure is worked out
/// when first asked for, from any thread, and is exact or null.
/// </summary>
internal sealed class TrueFront
{
    private readonly ActionSpace _space;
    private readonly TermValues _terms;
    private readonly Lazy<Front?> _super;
    private readonly Lazy<Front?> _pareto;
    private readonly Lazy<(FrontActions Actions, Peaks Peaks)?> _best;
    private readonly Lazy<double?> _maxGap;
    private readonly Lazy<double?> _minGap;
    private readonly double[] _values;

    private TrueFront(ActionSpace space, double[] values)
    {
        _space = space;
        _values = values;
        _terms = new TermValues(space).Set(values, []);
        _best = new(() => Search(FrontKind.Pareto, null) is { } found
            ? (found, new Peaks(space.Grid, found.Points, Margin))
            : null);
        _pareto = new(() => Merge(_best.Value?.Actions, FrontKind.Pareto));
        _super = new(() => _best.Value is var (best, _)
            ? Merge(Search(FrontKind.Super, best.Points), FrontKind.Super)
            : null);
        _maxGap = new(FindMaxGap);
        _minGap = new(FindMinGap);
    }

    public Front? Super => _super.Value;

    public Front? Pareto => _pareto.Value;

    /// <summary>The number of actions on the super front.</summary>
    public BigInteger? Size => Super?.Size;

    public double? MaxGap => _maxGap.Value;

    /// <summary>The smallest positive gap; null also if there is none.</summary>
    public double? MinGap => _minGap.Value;

    private long Margin => _space.MaxArmsPerAction;

    private int Dimensions => _space.Grid.Dimensions;

    /// <summary>Takes a row of oriented means for each arm, which nobody changes from now on.</summary>
    public static TrueFront Of(ActionSpace space, double[] values) => new(space, values);

    /// <summary>
    /// In range widths, and exactly 0 on the front. The largest lead is always that of a Pareto point.
    /// </summary>
    public double? GapOf(Choice action) => _best.Value?.Peaks.Challenge(_terms, action).Lead;

    private FrontActions? Search(FrontKind kind, long[]? reached)
    {
        var terms = new TermValues(_space).Set(_values, []);
        var dominance = DominanceRule.By(kind, Margin, Dimensions);
        var budget = new WorkBudget(WorkBudget.TrueFront);
        return FrontFinder.For(_space, terms, dominance, reached, budget)?.Find(terms, dominance, budget);
    }

    private Front? Merge(FrontActions? found, FrontKind kind) =>
        found is not null
        && PointGroup.Within(found, DominanceRule.By(kind, Margin, Dimensions), new(WorkBudget.TrueFront)) is { } groups
            ? new Front(_space, _terms, found, groups, Margin)
            : null;

    /// <summary>A gap grows as a value falls, so the largest is at a Pareto point of the negated values.</summary>
    private double? FindMaxGap()
    {
        var dominance = DominanceRule.By(FrontKind.Pareto, 0, Dimensions);
        return GapsOn([.. _values.Select(value => -value)], -1, dominance, new WorkBudget(WorkBudget.TrueFront))?.Max();
    }

    /// <summary>
    /// The super front with a wider margin holds every action whose gap is within that margin, so the first margin
    /// that lets in a positive gap shows the smallest.
    /// </summary>
    private double? FindMinGap()
    {
        var budget = new WorkBudget(WorkBudget.SmallestGap);
        var widths = _space.Grid.StepsPerWidth.ToArray();
        for (var reach = 1.0 / 4096; MaxGap > 0; reach *= 4)
        {
            reach = Math.Min(reach, MaxGap.Value);
            var dominance = new DominanceRule(FrontKind.Super, [.. widths.Select(width => (long)(reach * width) + Margin)]);
            if (GapsOn(_values, 1, dominance, budget) is not { } gaps)
            {
                return null;
            }

            // Rounding the margins up may let in a gap just beyond the reach before a smaller one.
            if (gaps.Where(gap => gap > 0 && gap <= reach).Min(gap => (double?)gap) is { } smallest)
            {
                return smallest;
            }
        }

        return null;
    }

    /// <summary>The gaps of the points of some front, each times a sign; null if the budget does not suffice.</summary>
    private List<double>? GapsOn(double[] values, int sign, DominanceRule dominance, WorkBudget budget)
    {
        if (_best.Value is not var (best, peaks))
        {
            return null;
        }

        var terms = new TermValues(_space).Set(values, []);
        if (FrontFinder.For(_space, terms, dominance, sign > 0 ? best.Points : null, budget) is not { } search
            || !search.FindPoints(terms, dominance, budget)
            || !budget.Spend((long)search.Points.Length * peaks.Count / 64))
        {
            return null;
        }

        var points = search.Points.ToArray().Select(value => sign * value).Chunk(Dimensions);
        return [.. points.Select(point => peaks.Challenge(point).Lead)];
    }
}
