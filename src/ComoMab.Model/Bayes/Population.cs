using System.Runtime.CompilerServices;

namespace ComoMab.Model;

/// <summary>
/// What the arms' means look like as a whole in one objective, which is the prior of each: a Beta distribution with the mean m and
/// the variance ρ m (1 − m). It never changes.
/// </summary>
/// <param name="Spread">ρ. It is 0 while the scores have not varied.</param>
/// <param name="Dispersion">The pooled <see cref="Model.Dispersion"/> of an arm's scores.</param>
/// <param name="Means">m: one for each arm of the pool, or without features one for all.</param>
/// <param name="MeanVariances">How unsure each of those is.</param>
internal sealed record Population(double Spread, double Dispersion, double[] Means, double[] MeanVariances)
{
    /// <summary>The largest spread. With it the prior weighs as much as one 0/1 reward.</summary>
    public const double Widest = 0.5;

    /// <summary>How many of an arm's scores the pooled dispersion counts as.</summary>
    public const double DispersionEvidence = 8;

    /// <summary>An arm whose squared distance from m is over this many times what is expected gets a wider prior.</summary>
    public double Surprising { get; init; } = 2;

    /// <summary>Before any score, every mean is as likely as any other.</summary>
    public static Population Unknown { get; } = new(1.0 / 3, 1, [0.5], [0]);

    /// <summary>Whether all scores so far have one value, which <see cref="Means"/> then holds.</summary>
    public bool IsConstant => Spread == 0;

    public static Population Read(SnapshotReader reader) =>
        new(reader.Read<double>(), reader.Read<double>(), reader.ReadAll<double>(), reader.ReadAll<double>());

    /// <summary>
    /// The posterior of an arm's mean, unless <see cref="IsConstant"/>. The prior weighs 1 / ρ − 1 and the arm's n scores n / φ. For
    /// an arm far from the rest, ρ grows as under a Student's t prior, so an outlier is not dragged to the crowd.
    /// </summary>
    public ArmBelief BeliefOf(int position, in Estimate seen)
    {
        var at = Means.Length == 1 ? 0 : position;
        var prior = Means[at];
        var spread = Spread;
        if (seen.Count == 0)
        {
            return new ArmBelief(prior, (spread * prior * (1 - prior)) + MeanVariances[at], (1 - Dispersion) / 3);
        }

        var count = seen.Count / Model.Dispersion.Of(seen, Dispersion, DispersionEvidence);
        var off = prior - seen.Mean;
        var expected = prior * (1 - prior) * ((spread * count) + 1);
        if (off * off * count > Surprising * expected)
        {
            spread = Math.Min(Widest, spread * (Surprising + (off * off * count / expected)) / (2 * Surprising));
        }

        var share = (1 - spread) / (1 - spread + (count * spread));
        var mean = Math.Clamp(seen.Mean + (share * off), Model.Dispersion.Margin, 1 - Model.Dispersion.Margin);
        var variance = (mean * (1 - mean) * spread / (1 + (count * spread))) + (share * share * MeanVariances[at]);
        return new ArmBelief(mean, variance, (1 - Dispersion) / (3 + seen.Count));
    }

    /// <summary>The best estimate of an arm's score, in a context if there is a forecast for it. It stays within the range.</summary>
    /// <param name="position">The arm's position in the pool; negative for a disabled arm, which has its own mean or that of all.</param>
    /// <param name="seen">Its scores.</param>
    /// <param name="forecast">What the request's context tells.</param>
    /// <param name="objective">The index of this population's objective.</param>
    public double ExpectedOf(int position, in Estimate seen, Forecast? forecast, int objective) =>
        position < 0 || IsConstant ? seen.Count > 0 ? seen.Mean : Means.Average()
        : forecast?.Covers(objective) == true ? Math.Clamp(forecast.MeanOf(position, objective), 0, 1)
        : BeliefOf(position, seen).Mean;

    public void Write(SnapshotWriter writer)
    {
        writer.Write(Spread);
        writer.Write(Dispersion);
        writer.WriteAll<double>(Means);
        writer.WriteAll<double>(MeanVariances);
    }
}

/// <summary>A posterior of an arm's mean score, shaped like a Beta distribution.</summary>
/// <param name="Mean">Its mean, strictly between 0 and 1.</param>
/// <param name="Variance">Its variance.</param>
/// <param name="Tail">1 over the degrees of freedom of the noise's estimate; 0 where the noise is known, as for 0/1 rewards.</param>
internal readonly record struct ArmBelief(double Mean, double Variance, double Tail)
{
    /// <summary>Whether the mean is so near an end of the range, for its variance, that <see cref="Quantile"/> would be wrong.</summary>
    public bool IsLopsided => Math.Min(Mean, 1 - Mean) is var near && near * near < 0.7 * Variance;

    public BeliefShape Shape => Math.Sqrt(Variance) is var deviation
        ? new(Mean, deviation, (1 - (2 * Mean)) * deviation / (3 * ((Mean * (1 - Mean)) + Variance)), Tail)
        : default;

    /// <inheritdoc cref="BeliefShape.Quantile"/>
    public double Quantile(double z) => Shape.Quantile(z);

    /// <summary>A draw from the Beta distribution itself, which takes several times as long.</summary>
    public double Draw(SeededRandom random)
    {
        var concentration = Math.Max(0.5, (Mean * (1 - Mean) / Variance) - 1);
        return random.NextBeta(Mean * concentration, (1 - Mean) * concentration);
    }
}

/// <summary>What the quantiles of an <see cref="ArmBelief"/> are worked out from.</summary>
internal readonly record struct BeliefShape(double Mean, double Deviation, double Skew, double Tail)
{
    /// <summary>
    /// The quantile that matches a standard normal one, z: widened as Student's t is (Cornish and Fisher, 1938), and skewed as the
    /// Beta distribution is (Wilson and Hilferty, 1931). It stays inside the range.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Quantile(double z)
    {
        var x = (z * (1 + (Tail * z * z * 0.25))) - Skew;
        var step = x * (1 + (Skew * x * (1 + (Skew * x * (1.0 / 3)))));
        var score = Mean + (Deviation * step);
        return score < Mean * 1e-3 ? Mean * 1e-3 : double.MinNative(score, 1 - ((1 - Mean) * 1e-3));
    }
}
