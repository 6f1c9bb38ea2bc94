using System.Numerics;

namespace ComoMab.Model;

/// <summary>The actions on a front, counted and ranked without being listed.</summary>
internal sealed class FrontActions
{
    private readonly PathCounter _counter;
    private readonly int _firstPoint;

    private FrontActions(long[] points, int pointCount, Diagram traced, PathCounter counter)
    {
        (Points, PointCount, _counter, _firstPoint) = (points, pointCount, counter, traced.NodeCount - pointCount);
        counter.Count(traced, []);
        for (var point = 0; point < pointCount; point++)
        {
            Size += CountAt(point);
        }
    }

    /// <summary>The distinct values, in the order of a <see cref="Sieve"/>.</summary>
    public long[] Points { get; }

    public int PointCount { get; }

    public BigInteger Size { get; }

    /// <summary>The front of a space that has a diagram; null if the budget does not suffice.</summary>
    public static FrontActions? Find(
        ActionSpace space, FrontSearch search, TermValues terms, Beating beating, WorkBudget budget)
    {
        var blocked = terms.BlockedOrHopeless(beating, budget);
        if (!search.Run(terms.Values, blocked, beating, budget))
        {
            return null;
        }

        var traced = search.Points.IsEmpty ? Diagram.OfSingles(0) : search.Trace(terms.Values, blocked, budget);
        var pointCount = search.Points.Length / space.Grid.Dimensions;
        return traced is null ? null : new FrontActions([.. search.Points], pointCount, traced, space.NewCounter());
    }

    public BigInteger CountAt(int point) => _counter.To(_firstPoint + point);

    /// <summary>The terms of the first action with a point's value.</summary>
    public List<int> FirstAt(int point) => _counter.PathAt(_firstPoint + point, 0, []);

    /// <summary>The terms of the action of a rank: by point first, and then as a <see cref="PathCounter"/> ranks.</summary>
    public List<int> At(BigInteger rank)
    {
        var point = 0;
        for (; rank >= CountAt(point); point++)
        {
            rank -= CountAt(point);
        }

        return _counter.PathAt(_firstPoint + point, rank, []);
    }
}
