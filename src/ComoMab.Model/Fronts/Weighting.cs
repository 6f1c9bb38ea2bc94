namespace ComoMab.Model;

/// <summary>
/// A weighted sum of the objectives with whole coefficients, so that sums are exact: ties are real ties, and an action
/// that is higher in every objective always scores higher.
/// </summary>
internal sealed class Weighting
{
    private readonly double[] _perStep;
    private readonly double[] _weights;
    private readonly long[] _coefficients;

    public Weighting(Grid grid)
    {
        // Multiplying by the other widths, where one would divide by its own, keeps decimal weights decimal.
        double[] widths = [.. grid.StepsPerWidth];
        _perStep =
            [.. widths.Select(own => widths.Distinct().Where(w => w != own).Aggregate(1.0, (p, w) => p * (w / 1e9)))];
        _weights = new double[widths.Length];
        _coefficients = [.. widths.Select(_ => 1L)];
    }

    /// <summary>
    /// Takes one non-negative weight per range width, and keeps 13 digits of the largest coefficient.
    /// </summary>
    public void Set(ReadOnlySpan<double> weights)
    {
        if (weights.SequenceEqual(_weights))
        {
            return;
        }

        weights.CopyTo(_weights);
        Span<double> scaled = stackalloc double[_weights.Length];
        double heaviest = _weights.Max(), largest = 0, power = 1;
        var shrink = heaviest is > 1e100 or < 1e-100 ? heaviest : 1;
        for (var j = 0; j < scaled.Length; j++)
        {
            scaled[j] = heaviest > 0 ? weights[j] / shrink * _perStep[j] : 1;
            largest = Math.Max(largest, scaled[j]);
        }

        while (heaviest > 0 && largest * power is < 1e12 or >= 1e13 + 1)
        {
            power = largest * power < 1e12 ? power * 10 : power / 10;
        }

        for (var j = 0; j < scaled.Length; j++)
        {
            _coefficients[j] = (long)Math.Round(scaled[j] * power);
        }
    }

    /// <summary>Takes weights that are uniform on the simplex, up to a common factor.</summary>
    public void SetAtRandom(SeededRandom random)
    {
        Span<double> weights = stackalloc double[_weights.Length];
        foreach (ref var weight in weights)
        {
            weight = -PortableMath.Log(random.NextDouble());
        }

        Set(weights);
    }

    /// <summary>The score of each row of one value per objective.</summary>
    public void Score(ReadOnlySpan<long> rows, Span<Int128> scores)
    {
        for (int row = 0, index = 0; row < scores.Length; row++)
        {
            var score = Int128.Zero;
            foreach (var coefficient in _coefficients)
            {
                score += Math.BigMul(coefficient, rows[index++]);
            }

            scores[row] = score;
        }
    }
}
