namespace ComoMab.Model;

/// <summary>The normal posteriors of the arms' regressions in one objective, for one context or on average over requests.</summary>
/// <remarks>
/// An arm is played mostly where it is good, so its value elsewhere rests on a regression that need not hold there. For that, a share of
/// the step from its own mean to its estimate counts as a further standard deviation, but no more than that share of the noise. Over all
/// requests there is a larger one, for the part of them that the arm did not get, unless its estimate hardly swings between them.
/// </remarks>
internal sealed class ContextPosteriors : IArmPosteriors
{
    private const double RegressionDoubt = 0.3;

    /// <summary>On tables of real cases, a regression's mean over all requests was off by up to twice this share of the noise.</summary>
    private const double ExtrapolationDoubt = 0.55;

    private readonly double[] _means;
    private readonly double[] _deviations;

    /// <param name="forecast">What the model expects.</param>
    /// <param name="objective">An objective that the forecast covers.</param>
    /// <param name="seen">The scores of each arm of the pool.</param>
    /// <param name="contexts">If the forecast is for the mean of the contexts so far, which is only a sample's: their moments.</param>
    /// <param name="now">How many decisions the run has made.</param>
    public ContextPosteriors(Forecast forecast, int objective, Estimate[] seen, (double[] MeanSquares, double Weight)? contexts, long now)
    {
        // The mean of the contexts stands as of the last fit, when there may have been an eighth fewer.
        var requests = Math.Max(1, Math.Min(contexts?.Weight ?? 1, now > 0 ? now : double.MaxValue));
        var noise = forecast.NoiseOf(objective);
        _means = new double[seen.Length];
        _deviations = new double[seen.Length];
        foreach (var (position, own) in seen.Index())
        {
            _means[position] = Math.Clamp(forecast.MeanOf(position, objective), 0, 1);
            var doubt = own.Count == 0 ? 0 : RegressionDoubt * Math.Min(Math.Abs(own.Mean - _means[position]), noise);
            var swing = contexts is var (meanSquares, _) ? forecast.VarianceOver(meanSquares, position, objective) : 0;
            doubt = Math.Max(doubt, ExtrapolationDoubt * Math.Max(0, 1 - (own.Count / requests)) * Math.Min(Math.Sqrt(swing), noise));
            _deviations[position] = Math.Sqrt(forecast.VarianceOf(position, objective) + (swing / (requests * 8 / 9)) + (doubt * doubt));
        }
    }

    public double MeanOf(int position) => _means[position];

    public double Draw(int position, int index, SeededRandom random) =>
        Math.Clamp(_means[position] + (_deviations[position] * random.NextNormal()), 0, 1);
}
