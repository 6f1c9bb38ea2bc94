using System.Numerics;

namespace ComoMab.Model;

/// <summary>The actions on a front, counted and ranked without being listed.</summary>
internal sealed class FrontActions
{
    private readonly PathCounter _counter;
    private readonly int _firstPoint;

    /// <summary>The front whose points are the last nodes of a traced diagram.</summary>
    public FrontActions(long[] points, int pointCount, Diagram traced, PathCounter counter)
    {
        Points = points;
        PointCount = pointCount;
        _counter = counter;
        _firstPoint = traced.NodeCount - pointCount;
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

    public BigInteger CountAt(int point) => _counter.To(_firstPoint + point);

    /// <summary>The terms of the first action with a point's value.</summary>
    public List<int> FirstAt(int point) => _counter.PathAt(_firstPoint + point, 0, []);

    /// <summary>
    /// The terms of the action of a rank: by point first, and then as a <see cref="PathCounter"/> ranks.
    /// </summary>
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
