namespace ComoMab.Projections;

/// <summary>A figure over one or more runs.</summary>
public sealed record Spread
{
    /// <summary>The mean of the runs' figures.</summary>
    public required double Mean { get; init; }

    /// <summary>Their sample standard deviation, which divides by n − 1; null for a single run.</summary>
    public double? Sd { get; init; }
}

/// <summary>Gathers a <see cref="Spread"/> by Welford's method. One unknown figure makes the whole unknown.</summary>
internal struct Moments
{
    private int _count;
    private double _mean;
    private double _squares;

    public readonly Spread? Spread => _count == 0 || double.IsNaN(_mean)
        ? null
        : new Spread { Mean = _mean, Sd = _count > 1 ? Math.Sqrt(_squares / (_count - 1)) : null };

    public void Add(double? figure)
    {
        var value = figure ?? double.NaN;
        var step = value - _mean;
        _mean += step / ++_count;
        _squares += step * (value - _mean);
    }
}
