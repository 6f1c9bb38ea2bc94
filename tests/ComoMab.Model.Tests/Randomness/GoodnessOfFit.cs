using MathNet.Numerics.Distributions;

namespace ComoMab.Model.Tests;

/// <summary>Tests that a right sampler fails for one seed in 10,000.</summary>
internal static class GoodnessOfFit
{
    private const double Level = 1e-4;

    /// <summary>Kolmogorov and Smirnov's test, with the bound of Dvoretzky, Kiefer and Wolfowitz.</summary>
    public static void Follows(Func<double, double> cdf, IEnumerable<double> draws)
    {
        var shares = draws.Select(cdf).Order().ToList();
        var distance = shares.Select((share, rank) => Math.Abs(share - ((rank + 0.5) / shares.Count))).Max();
        Assert.InRange(distance, 0, Math.Sqrt(Math.Log(2 / Level) / (2 * shares.Count)));
    }

    /// <summary>Pearson's test of outcomes numbered from 0.</summary>
    public static void HasChances(IReadOnlyList<double> chances, IEnumerable<int> outcomes)
    {
        var counts = new double[chances.Count];
        foreach (var outcome in outcomes)
        {
            counts[outcome]++;
        }

        var total = counts.Sum();
        var statistic = counts.Zip(chances, (count, p) => Math.Pow(count - (p * total), 2) / (p * total)).Sum();
        Assert.InRange(1 - ChiSquared.CDF(chances.Count - 1, statistic), Level, 1);
    }

    /// <summary>The mean is within four standard errors.</summary>
    public static void HasMean(double mean, IEnumerable<double> draws)
    {
        var values = draws.ToList();
        var error = Math.Sqrt(values.Average(value => (value - mean) * (value - mean)) / values.Count);
        Assert.Equal(mean, values.Average(), (4 * error) + 1e-12);
    }
}
