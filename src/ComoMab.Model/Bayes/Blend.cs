namespace ComoMab.Model;

/// <summary>
/// How far a richer prediction is to be believed against a plainer one. It is the slope of the rewards on the difference of the two,
/// each made before the reward was known (stacking; Wolpert, 1992). So a model that tells nothing costs next to nothing.
/// </summary>
/// <param name="start">The weight before any evidence.</param>
/// <param name="mostEvidence">Older evidence fades once there is this much, so that a model can come to matter.</param>
internal struct Blend(double start, double mostEvidence)
{
    /// <summary>The first weight counts as evidence of so many times the variance of a reward.</summary>
    private const double PriorEvidence = 8;

    /// <summary>A slope this near to 1 is taken for it.</summary>
    private const double NearlyAll = 0.8;

    /// <summary>A weight that starts at 0 stays so many standard errors below the slope.</summary>
    private const double Errors = 1.2;

    private readonly bool _startsWhole = start > 0;
    private double _products, _squares;

    /// <summary>For a regression against the arm's mean alone. It starts with all the weight.</summary>
    public static Blend OfRegression => new(1, 300);

    /// <summary>For trees against both of those. They get weight only once they have done better than chance would.</summary>
    public static Blend OfTrees => new(0, 3_000);

    /// <summary>The richer prediction's weight, from 0 to 1.</summary>
    public double Weight { get; private set; } = start;

    /// <summary>The blend of two figures. It avoids <see cref="double.Lerp"/>, whose rounding differs between machines.</summary>
    public static double Of(double plainer, double richer, double weight) => ((1 - weight) * plainer) + (weight * richer);

    /// <param name="contrast">The richer prediction less the plainer one.</param>
    /// <param name="residual">The reward less the blend's prediction.</param>
    /// <param name="precision">1 over the variance of a reward.</param>
    public void Add(double contrast, double residual, double precision)
    {
        _products += precision * contrast * (residual + (Weight * contrast));
        _squares += precision * contrast * contrast;
    }

    /// <summary>This with as much evidence for a weight as a few hundred rewards would give.</summary>
    public readonly Blend Earning(double weight)
    {
        const double Evidence = 200;
        var blend = this;
        blend._squares = weight > 0 ? Evidence : 0;
        blend._products = weight * blend._squares;
        blend.Weight = weight;
        return blend;
    }

    public void Fit()
    {
        var kept = mostEvidence / Math.Max(mostEvidence, _squares);
        _products *= kept;
        _squares *= kept;
        var lean = _startsWhole ? PriorEvidence : -Errors * Math.Sqrt(_squares);
        Weight = Math.Clamp((_products + lean) / (_squares + PriorEvidence) / NearlyAll, 0, 1);
    }
}
