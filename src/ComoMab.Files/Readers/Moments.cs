namespace ComoMab.Files;

/// <summary>
/// Welford's running sum of squares, beside a plain sum, which gives whole-number data its exact mean. A row of several
/// observations joins as in Chan, Golub and LeVeque (1979), with the widest variance that its mean allows: (mean − low)(high − mean),
/// which is that of values at the two ends of the range.
/// </summary>
internal struct Moments
{
    private long _count;
    private double _sum;
    private double _mean;
    private double _squares;

    public void Add(double mean, long count, Objective objective)
    {
        if (double.IsNaN(mean))
        {
            return;
        }

        var step = mean - _mean;
        _count += count;
        _mean += step * count / _count;
        _squares += step * count * (mean - _mean);
        if (count == 1)
        {
            _sum += mean;
            return;
        }

        // Dividing a whole total and multiplying it again may miss it by a last digit.
        var sum = mean * count;
        var whole = Math.Round(mean * count);
        _sum += Math.Abs(sum - whole) <= 1e-14 * Math.Abs(whole) ? whole : sum;
        _squares += count * (mean - objective.Low) * (objective.High - mean);
    }

    public readonly Sample ToSample(Objective objective) => _count == 0 ? new Sample() : new Sample
    {
        Count = _count,
        Mean = Math.Clamp(_sum / _count, objective.Low, objective.High),
        Variance = Math.Clamp(_squares / _count, 0, objective.Width * objective.Width / 4),
    };
}
