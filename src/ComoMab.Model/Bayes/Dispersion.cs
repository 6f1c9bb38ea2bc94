namespace ComoMab.Model;

/// <summary>
/// The <em>dispersion</em> φ of scores with the mean p is their variance as a share of p (1 − p), the most that it could be. It is 1
/// for 0/1 rewards, and n scores tell as much of their mean as n / φ such rewards would (Wedderburn's quasi-likelihood, 1974).
/// A range that is too wide makes φ small in proportion, so nothing that is built on it depends on the width of the range.
/// </summary>
internal static class Dispersion
{
    /// <summary>A mean is held this far inside the range.</summary>
    public const double Margin = 1e-13;

    /// <summary>
    /// An arm's own dispersion, with its degrees of freedom. Scores that all lie at one end of the range hint at 0/1 rewards, and
    /// count as one degree for that.
    /// </summary>
    public static (double Freedom, double Value) Own(in Estimate seen)
    {
        var most = seen.Mean * (1 - seen.Mean);
        return !(most > Margin / 10) ? (Math.Min(1, seen.Count), 1)
            : seen.Count <= 1 ? (0, 0)
            : (seen.Count - 1, Math.Min(1, seen.Count * seen.Variance / (((seen.Count - 1) * most) + seen.Variance)));
    }

    /// <summary>An arm's dispersion, drawn towards a pooled one that counts as so many degrees of freedom.</summary>
    public static double Of(in Estimate seen, double pooled, double evidence)
    {
        var (freedom, own) = Own(seen);
        return ((evidence * pooled) + (freedom * own)) / (evidence + freedom);
    }
}

/// <summary>The scores of some arms in one objective, taken together. Each arm that has any weighs alike.</summary>
/// <param name="Arms">How many arms have scores. One whose weight has faded below 1 counts as that much.</param>
/// <param name="Mean">The mean of their means.</param>
/// <param name="Variance">The variance of a score of any of them, within and between arms.</param>
/// <param name="Freedom">The degrees of freedom within arms, of which no one arm gives more than a few.</param>
/// <param name="DispersionSum">The sum of the arms' own dispersions, each times those degrees.</param>
internal readonly record struct PooledScores(double Arms, double Mean, double Variance, double Freedom, double DispersionSum)
{
    private const double MostFreedomOfOne = 20;

    /// <summary>Whether the scores differ by more than rounding.</summary>
    public bool HasVaried => Variance > 1e-24 + (1e-14 * Math.Min(Mean * Mean, Mean * (1 - Mean)));

    /// <summary>The dispersion within and between arms, made larger while the arms are few.</summary>
    public double Overall => HasVaried ? Math.Min(1, Variance * (Arms + 2) / Arms / (Mean * (1 - Mean))) : 1;

    /// <summary>
    /// The dispersion within arms. <see cref="Overall"/> counts as one degree, and stands in until an arm has two scores.
    /// </summary>
    public double Within => (DispersionSum + Overall) / (Freedom + 1);

    public static PooledScores Of(ReadOnlySpan<Estimate> seen)
    {
        double arms = 0, mean = 0, squares = 0, freedom = 0, dispersion = 0;
        foreach (ref readonly var arm in seen)
        {
            if (arm.Count > 1e-9)
            {
                var weight = Math.Min(1, arm.Count);
                var step = arm.Mean - mean;
                arms += weight;
                mean += weight / arms * step;
                squares += weight * ((step * (arm.Mean - mean)) + arm.Variance);
                var own = Dispersion.Own(arm);
                freedom += Math.Min(own.Freedom, MostFreedomOfOne);
                dispersion += Math.Min(own.Freedom, MostFreedomOfOne) * own.Value;
            }
        }

        return arms == 0 ? new(0, 0.5, 0, 0, 0)
            : new(arms, Math.Clamp(mean, Dispersion.Margin, 1 - Dispersion.Margin), squares / arms, freedom, dispersion);
    }
}
