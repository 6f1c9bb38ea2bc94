namespace ComoMab.Model;

/// <summary>
/// Regressions of one objective, each with more of the context's columns than the one before. All learn from every row, and the one that
/// has predicted rows best before it learned from them answers (prequential selection; Dawid, 1984). So columns that tell nothing cost
/// next to nothing, however many they are.
/// </summary>
/// <param name="expectedSpreads">Those of each regression.</param>
internal sealed class NestedRegressions(double[][] expectedSpreads)
{
    /// <summary>
    /// In nats: the head start of a regression over the one before, since new columns cost before they pay; and how far any can fall
    /// behind, so that columns can come to matter.
    /// </summary>
    private const double HeadStart = 3, FarthestBehind = 15;

    private SparseRegression[] _all = Array.ConvertAll(expectedSpreads, spreads => new SparseRegression(spreads));
    private double[] _scores = new double[expectedSpreads.Length];

    public SparseRegression Best
    {
        get
        {
            var best = 0;
            for (var index = 1; index < _all.Length; index++)
            {
                best = _scores[index] + (HeadStart * (index - best)) >= _scores[best] ? index : best;
            }

            return _all[best];
        }
    }

    /// <summary>The one without the context. In the others, a category that every request has takes a part of each effect.</summary>
    public SparseRegression Plainest => _all[0];

    /// <summary>The one with all columns.</summary>
    public SparseRegression Fullest => _all[^1];

    /// <inheritdoc cref="SparseRegression.HalfLife"/>
    public double HalfLife
    {
        get => Fullest.HalfLife;
        set => Array.ForEach(_all, regression => regression.HalfLife = value);
    }

    public NestedRegressions Fork()
    {
        var fork = (NestedRegressions)MemberwiseClone();
        fork._all = Array.ConvertAll(_all, regression => regression.Fork());
        fork._scores = [.. _scores];
        return fork;
    }

    /// <inheritdoc cref="SparseRegression.Learn"/>
    public void Learn(List<Term> terms, double value, long round, double count = 1)
    {
        var dispersion = Best.Dispersion;
        var top = double.NegativeInfinity;
        for (var index = 0; index < _all.Length; index++)
        {
            var expected = Math.Clamp(_all[index].Learn(terms, value, round, count), 1e-300, 1 - 1e-15);
            if (count == 1 && _all.Length > 1)
            {
                var fit = (value * PortableMath.Log(expected)) + ((1 - value) * PortableMath.Log(1 - expected));
                _scores[index] += fit / dispersion;
            }

            top = Math.Max(top, _scores[index]);
        }

        for (var index = 0; index < _all.Length; index++)
        {
            _scores[index] = Math.Max(-FarthestBehind, _scores[index] - top);
        }
    }

    /// <inheritdoc cref="SparseRegression.Correct"/>
    public void Correct(List<Term> terms, double change, long round) =>
        Array.ForEach(_all, regression => regression.Correct(terms, change, round));

    public void Write(SnapshotWriter writer)
    {
        writer.WriteAll<double>(_scores);
        Array.ForEach(_all, regression => regression.Write(writer));
    }

    public void Read(SnapshotReader reader)
    {
        _scores = reader.ReadAll<double>();
        Array.ForEach(_all, regression => regression.Read(reader));
    }
}
