namespace ComoMab.Model;

/// <summary>
/// How far a context's regression is to be believed, against the arm's mean alone. It is the slope of the rewards on the difference of the
/// two predictions, each made before the reward was known (stacking; Wolpert, 1992). So a context that tells nothing soon costs nothing.
/// </summary>
internal struct Blend()
{
    /// <summary>The regression starts with all the weight, which counts as evidence of so many times the variance of a reward.</summary>
    private const double PriorEvidence = 8;

    /// <summary>Older evidence fades once there is this much, so that a context can come to matter.</summary>
    private const double MostEvidence = 300;

    /// <summary>A slope this near to 1 is taken for it.</summary>
    private const double NearlyAll = 0.8;

    private double _products, _squares;

    /// <summary>The regression's weight, from 0 to 1.</summary>
    public double Weight { get; private set; } = 1;

    /// <summary>The blend of two figures. It avoids <see cref="double.Lerp"/>, whose rounding differs between machines.</summary>
    public static double Of(double alone, double inContext, double weight) => ((1 - weight) * alone) + (weight * inContext);

    /// <param name="contrast">The regression's prediction less that of the arm's mean.</param>
    /// <param name="residual">The reward less the blend's prediction.</param>
    /// <param name="precision">1 over the variance of a reward.</param>
    public void Add(double contrast, double residual, double precision)
    {
        _products += precision * contrast * (residual + (Weight * contrast));
        _squares += precision * contrast * contrast;
    }

    public void Fit()
    {
        var kept = MostEvidence / Math.Max(MostEvidence, _squares);
        _products *= kept;
        _squares *= kept;
        Weight = Math.Clamp((_products + PriorEvidence) / (_squares + PriorEvidence) / NearlyAll, 0, 1);
    }
}
