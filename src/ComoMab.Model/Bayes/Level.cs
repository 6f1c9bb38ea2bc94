using System.Runtime.CompilerServices;

namespace ComoMab.Model;

/// <summary>A number for each of the paces at which the <see cref="Level"/> may move.</summary>
[InlineArray(Count)]
internal struct ByPace
{
    public const int Count = 5;

    private double _first;
}

/// <summary>
/// The factor by which the rewards of all arms have risen or fallen together: 1 at first, and 2 once they have doubled. A bank of scalar
/// Kalman filters follows it, from one that takes it to be still to one that expects it to move quickly (Magill, 1965). Each has its own
/// view of the arms' rates, and is weighted by how well it has predicted. One that has fallen far behind starts again from the best, so
/// that a level can come to rest after a step. It never changes.
/// </summary>
internal sealed class Level
{
    /// <summary>A filter starts again once its weight is below this share of the best one's.</summary>
    private const double LeastWeight = 3e-4;

    /// <summary>It then gets this many times that share.</summary>
    private const double Again = 10;

    /// <summary>The level counts as still while that filter has this much of the weight.</summary>
    private const double StillWeight = 0.9;

    private const double Least = 1e-6, Most = 1e6;

    /// <summary>One measurement raises the level by at most this factor.</summary>
    private const double MostGrowth = 3;

    /// <summary>Beyond so many standard deviations a surprise counts linearly, so that one wild reward proves little.</summary>
    private const double Ordinary = 3;

    /// <summary>The variance by which each filter expects the level to move between measurements, over that of a measurement.</summary>
    private static readonly double[] s_paces = [0, 2e-4, 2.5e-3, 2.5e-2, 0.25];

    private readonly Filter[] _filters;
    private readonly ByPace _inverses;

    private Level(Filter[] filters)
    {
        _filters = filters;
        for (var pace = 0; pace < filters.Length; pace++)
        {
            var share = filters[0].Weight < StillWeight ? filters[pace].Weight : pace == 0 ? 1 : 0;
            _inverses[pace] = share / filters[pace].Mean;
            Value += share * filters[pace].Mean;
        }
    }

    public static Level Still { get; } = new([.. s_paces.Select(pace => new Filter(pace == 0 ? 0.9 : 0.025, 1, 0))]);

    /// <summary>The level to learn and decide by.</summary>
    public double Value { get; }

    /// <summary>The mean variance of the filters' levels, each as a share of its square.</summary>
    public double RelativeVariance => _filters.Sum(filter => filter.Weight * filter.Variance / (filter.Mean * filter.Mean));

    /// <summary>The expected pace.</summary>
    public double Pace => _filters.Zip(s_paces, (filter, pace) => filter.Weight * pace).Sum();

    /// <summary>The level by one filter.</summary>
    public double this[int pace] => _filters[pace].Mean;

    public static Level Read(SnapshotReader reader) => new(reader.ReadAll<Filter>());

    /// <summary>How many plays at today's level an arm's exposures are worth.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PlaysOf(in ByPace exposures)
    {
        var slow = (exposures[0] * _inverses[0]) + (exposures[1] * _inverses[1]) + (exposures[2] * _inverses[2]);
        return slow + (exposures[3] * _inverses[3]) + (exposures[4] * _inverses[4]);
    }

    /// <summary>The filter at a quantile of their weights.</summary>
    public int PaceAt(double quantile)
    {
        var pace = 0;
        while (pace < _filters.Length - 1 && (quantile -= _filters[pace].Weight) > 0)
        {
            pace++;
        }

        return pace;
    }

    /// <summary>The level after some plays.</summary>
    /// <param name="earned">What they earned.</param>
    /// <param name="expected">What each filter expected of them at the level 1.</param>
    /// <param name="noise">The variance of what they earned.</param>
    /// <param name="trusted">The share of the plays that this measurement is worth.</param>
    public Level After(double earned, in ByPace expected, double noise, double trusted)
    {
        var filters = new Filter[ByPace.Count];
        var surprises = default(ByPace);
        var leastSurprise = double.MaxValue;
        for (var pace = 0; pace < filters.Length; pace++)
        {
            // Variances are in units of the noise of a measurement of the level.
            var (weight, mean, variance) = _filters[pace];
            var unit = noise / (expected[pace] * expected[pace]);
            var doubt = (variance / unit) + (trusted * s_paces[pace]);
            var gain = doubt / (1 + doubt);
            var error = (earned / expected[pace]) - mean;
            var errors = Math.Abs(error) / Math.Sqrt(unit * (1 + doubt));
            surprises[pace] = errors < Ordinary ? errors * errors : Ordinary * ((2 * errors) - Ordinary);
            leastSurprise = Math.Min(leastSurprise, surprises[pace]);
            filters[pace] = new(
                weight / Math.Sqrt(1 + doubt), Math.Clamp(Math.Min(mean + (gain * error), MostGrowth * mean), Least, Most), gain * unit);
        }

        for (var pace = 0; pace < filters.Length; pace++)
        {
            filters[pace].Weight *= PortableMath.Exp(Math.Max(-100, (leastSurprise - surprises[pace]) / 2));
        }

        return Of(filters);
    }

    /// <summary>The best filter, and one that has fallen far behind it; null if none has.</summary>
    public (int Best, int Behind)? Straggler()
    {
        int best = 0, worst = 0;
        for (var pace = 1; pace < _filters.Length; pace++)
        {
            best = _filters[pace].Weight > _filters[best].Weight ? pace : best;
            worst = _filters[pace].Weight < _filters[worst].Weight ? pace : worst;
        }

        return _filters[worst].Weight < LeastWeight * _filters[best].Weight ? (best, worst) : null;
    }

    /// <summary>The level once a filter has started again from the best.</summary>
    public Level Restarted(int best, int behind)
    {
        Filter[] filters = [.. _filters];
        filters[behind] = filters[best] with { Weight = Again * LeastWeight * filters[best].Weight };
        return Of(filters);
    }

    public void Write(SnapshotWriter writer) => writer.WriteAll<Filter>(_filters);

    private static Level Of(Filter[] filters)
    {
        var total = 0.0;
        foreach (var filter in filters)
        {
            total += filter.Weight;
        }

        foreach (ref var filter in filters.AsSpan())
        {
            filter.Weight /= total;
        }

        return new Level(filters);
    }

    private record struct Filter(double Weight, double Mean, double Variance);
}
