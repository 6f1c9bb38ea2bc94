namespace ComoMab.Model;

/// <summary>
/// What a <see cref="FeatureModel"/> believes of some arms. Where the whole action earns one value, each arm has its part of what an action
/// near the best one earns, so that the parts add up as the values of arms do.
/// </summary>
internal sealed class FeaturePosteriors : IPosteriors
{
    /// <summary>
    /// Each weight is learned as if the others were known, so the doubt of an arm's own is taken to be this many times as large.
    /// </summary>
    private const double Caution = 1.3;

    /// <summary>While the level moves, an answer doubts each arm's logit by this much more variance than a decision does.</summary>
    private const double MovingVariance = 0.02;

    private readonly FeatureForecast _forecast;
    private readonly Prediction[] _shares;
    private readonly int _size;
    private readonly bool _isUnderWay;
    private readonly double[] _sharedErrors;

    /// <param name="forecast">What the model expects.</param>
    /// <param name="best">The best action, where the whole action earns one value.</param>
    /// <param name="isUnderWay">Whether the run is too young to have seen how long its rewards take.</param>
    /// <param name="random">The stream for the errors that arms share.</param>
    public FeaturePosteriors(FeatureForecast forecast, IReadOnlyList<int>? best, bool isUnderWay, SeededRandom random)
    {
        var doubt = new Logit(0, forecast.Model.Regression.IsLevelMoving ? MovingVariance : 0);
        forecast = forecast with { Own = Array.ConvertAll(forecast.Own, own => own + doubt) };
        _forecast = forecast;
        _shares = forecast.SharesIn(best);
        _size = best?.Count ?? 0;
        _isUnderWay = isUnderWay;
        _sharedErrors =
            [.. Enumerable.Range(0, Posteriors.SharedDraws).Select(_ => Math.Sqrt(forecast.Shared.Variance) * random.NextNormal())];
    }

    public double MeanOf(int place) => ScoreOf(_shares[place].Mean);

    public bool IsUnderWay(int place) => _isUnderWay;

    public double Draw(int place, int index, SeededRandom random, bool isCompared)
    {
        var mean = _shares[place].Mean;
        var error = _sharedErrors[index % _sharedErrors.Length];
        var normal = Caution * random.NextNormal();
        return ScoreOf(_size > 0
            ? mean + (_shares[place].Deviation * normal) + (error * Math.Max(0, mean * (1 - mean)))
            : PortableMath.Logistic(
                (_forecast.Shared + _forecast.Own[place]).Mean + error + (Math.Sqrt(_forecast.Own[place].Variance) * normal)));
    }

    private double ScoreOf(double share) => _forecast.Model.Range.ToScore(_forecast.Model.ValueOf(share) / Math.Max(1, _size));
}
