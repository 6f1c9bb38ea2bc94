namespace ComoMab.Model;

/// <summary>
/// How heavy the tails of an objective's rewards are. Where a few sales make most of the revenue, an arm's own variance is mostly far too
/// small, so it is drawn towards that of all arms until the arm has many times as many rewards as their kurtosis.
/// </summary>
internal struct Tails
{
    /// <summary>Up to this kurtosis, an arm's own variance is good enough.</summary>
    private const double Ordinary = 12;

    /// <summary>For each unit of kurtosis beyond that, the pooled dispersion counts as so many of an arm's rewards.</summary>
    private const double RewardsPerKurtosis = 10;

    // Sums of the powers of the values, measured from the first.
    private double _origin, _count, _first, _second, _third, _fourth;

    private double _pooledDispersion, _pooledEvidence;

    public readonly bool AreHeavy => _pooledEvidence > 0;

    /// <summary>Adds a value, or with the weight −1 takes one back.</summary>
    public void Add(double value, double weight)
    {
        _origin = _count == 0 ? value : _origin;
        var step = value - _origin;
        _count += weight;
        _first += weight * step;
        _second += weight * step * step;
        _third += weight * step * step * step;
        _fourth += weight * step * step * step * step;
    }

    /// <summary>Takes the <see cref="Model.Dispersion"/> of all arms' rewards around their own means.</summary>
    public void Pool(double dispersion)
    {
        var mean = _first / _count;
        var variance = (_second / _count) - (mean * mean);
        var fourth = ((_fourth - (4 * mean * _third) + (6 * mean * mean * _second)) / _count) - (3 * mean * mean * mean * mean);
        var kurtosis = Math.Min(_count, fourth / (variance * variance));
        _pooledEvidence = kurtosis > Ordinary && dispersion > 0 ? RewardsPerKurtosis * (kurtosis - Ordinary) : 0;
        _pooledDispersion = _pooledEvidence > 0 ? dispersion : 0;
    }

    /// <summary>The dispersion of an arm, given that of its own rewards and how many they are.</summary>
    public readonly double DispersionOf(double own, double count) =>
        _pooledEvidence == 0 ? own : ((own * count) + (_pooledDispersion * _pooledEvidence)) / (count + _pooledEvidence);
}
