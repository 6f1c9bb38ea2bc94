namespace ComoMab.Projections;

/// <summary>The widths of intervals around weighted means.</summary>
internal static class Margins
{
    /// <summary>The share of the time that an interval may miss.</summary>
    public const double MissRate = 0.05;

    /// <summary>The effective sample from which a confidence sequence is narrow. It is narrowest at about eight times this.</summary>
    private const double TuningSample = 100;

    /// <summary>
    /// How far an interval reaches to one side: b + √(z² v + b²) with b = z² s / 2. For rare events, where a sample's variance is
    /// least to be trusted, that is the score interval (Wilson, 1927), and for large samples it is the normal one.
    /// </summary>
    /// <param name="errors">z: how many standard errors.</param>
    /// <param name="variance">v: the estimate's variance.</param>
    /// <param name="step">s: how far one more observation, as extreme as any so far, would move the estimate to that side.</param>
    public static double Of(double errors, double variance, double step)
    {
        var skew = errors * errors * Math.Max(0, step) / 2;
        return skew + Math.Sqrt((errors * errors * Math.Max(0, variance)) + (skew * skew));
    }

    /// <summary>
    /// The variance of an estimate whose error is a sum over clusters, such as users. A cluster pulls the estimate towards itself by its
    /// share, which hides that much of its error. Where a few have most of the weight, the variance itself rests on few.
    /// </summary>
    public static double ClusteredVariance(IEnumerable<(double Error, double Share)> clusters)
    {
        double variance = 0, squares = 0, fourths = 0;
        foreach (var (error, share) in clusters)
        {
            variance += Math.Pow(error / Math.Max(0.05, 1 - share), 2);
            squares += share * share;
            fourths += Math.Pow(share, 4);
        }

        return squares > 0 ? variance * (1 + (3 * fourths / squares / squares)) : variance;
    }

    /// <summary>
    /// The standard errors within which so many normal estimates all lie, at one look (Bonferroni). The quantile is that of
    /// Abramowitz and Stegun (1964), 26.2.23, which is right to 0.0005.
    /// </summary>
    public static double ErrorsAtOneLook(int estimates)
    {
        var t = Math.Sqrt(-2 * Math.Log(MissRate / 2 / estimates));
        return t - ((2.515517 + (t * (0.802853 + (t * 0.010328)))) / (1 + (t * (1.432788 + (t * (0.189269 + (t * 0.001308)))))));
    }

    /// <summary>
    /// The standard errors within which so many estimates all stay at every look: the normal mixture boundary of Robbins (1970),
    /// with the sample's own variance, as in the asymptotic confidence sequences of Waudby-Smith et al. (2024).
    /// </summary>
    public static double ErrorsAtEveryLook(int estimates, double effectiveSample)
    {
        var time = effectiveSample / TuningSample;
        var rate = MissRate / estimates;
        return Math.Sqrt((1 + (1 / time)) * Math.Log((1 + time) / (rate * rate)));
    }
}
