using System.Runtime.CompilerServices;

namespace ComoMab.Model;

/// <summary>What a <see cref="ContextModel"/> expects of the arms in one context. It is valid until that model changes.</summary>
internal sealed class Forecast
{
    private readonly double[] _z;
    private readonly double[] _typical;
    private readonly ContextColumns _columns;
    private readonly int _denseCount;
    private readonly RegressionPrior[] _priors;
    private readonly RegressionTable _regressions;
    private readonly PooledArms _pooled;
    private double[]? _squares, _priorVariances;
    private bool _hasOuter;

    // An arm's mean and its variance are asked for one after the other.
    private (int Position, int Objective, Correction? Correction) _last = (-1, -1, null);

    public Forecast(
        double[] z, ContextColumns columns, double[] typical, RegressionPrior[] priors, RegressionTable regressions, PooledArms pooled)
    {
        _z = z;
        _denseCount = Math.Min(columns.DenseCount, z.Length);
        _priors = priors;
        _regressions = regressions;
        _pooled = pooled;
        _columns = columns;
        _typical = typical;
    }

    /// <summary>Where it keeps the products of its columns.</summary>
    public required StrongBox<double[]> Scratch { get; init; }

    /// <summary>
    /// What turns a regression's figures into today's, given the arm's index, the objective's, and how many of the arm's scores the
    /// prior counts as. Null leaves them as they are.
    /// </summary>
    public Func<int, int, double, Correction>? CorrectionOf { get; set; }

    /// <summary>What the arms' trees expect in the same context; null if there are none.</summary>
    public TreeForecast? Trees { get; set; }

    /// <summary>What a playable arm's trees expect of its score today, with the variance in the same units.</summary>
    public TreePrediction TreesOf(int position, int objective)
    {
        if (!Covers(objective) || Trees?.Of(_pooled.Arms[position], objective) is not { Trust: > 0 } trees)
        {
            return default;
        }

        var (scale, shift, factor) = CorrectionOf?.Invoke(_pooled.Arms[position], objective, 1e-3) ?? new(1, 0, 1);
        var noise = RegressionOf(position, objective)?.Noise ?? _priors[objective].Noise;
        return trees with { Mean = Math.Clamp((scale * trees.Mean) + shift, 0, 1), Variance = trees.Variance * noise * factor };
    }

    /// <summary>Whether it expects anything in an objective, which it does once the scores have varied.</summary>
    public bool Covers(int objective) => _priors[objective].IsFitted;

    /// <summary>The posterior mean of a playable arm's score. A regression may carry it past the ends of the range.</summary>
    public double MeanOf(int position, int objective)
    {
        var mean = Packed.Dot(_z, CoefficientsOf(position, objective));
        return CorrectionAt(position, objective) is { } correction ? (correction.Scale * mean) + correction.Shift : mean;
    }

    /// <summary>
    /// The posterior variance of that mean: that of the arm's own regression, and of its prior mean so far as the regression still rests on
    /// that.
    /// </summary>
    public double VarianceOf(int position, int objective)
    {
        _squares ??= Array.ConvertAll(_z, value => value * value);
        _priorVariances ??= Array.ConvertAll(_priors, PriorVarianceUnder);
        var prior = _priors[objective];
        var regression = RegressionOf(position, objective);
        var own = regression is null ? _priorVariances[objective]
            : Packed.Dot(Outer(), regression.Covariance) + regression.DeferredVariance(_z);
        for (var row = _denseCount; regression is not null && row < _z.Length; row++)
        {
            if (_z[row] != 0)
            {
                var cells = regression.Covariance.AsSpan(Packed.Size(row), row + 1);
                own += _z[row] * ((2 * Packed.Dot(cells, _z)) - (cells[row] * _z[row]));
            }
        }

        var left = Math.Clamp(own / _priorVariances[objective], 0, 1);
        var variance = (Math.Max(0, own) * (regression?.Noise ?? prior.Noise))
            + (left * left * prior.Noise * Packed.Dot(_squares, prior.MeanVarianceAt(position)));
        return variance * (CorrectionAt(position, objective)?.VarianceFactor ?? 1);
    }

    /// <summary>The pooled standard deviation of scores around their regressions.</summary>
    public double NoiseOf(int objective) => Math.Sqrt(_priors[objective].Noise);

    /// <summary>The variance of an arm's mean from one context to another, given the mean of z zᵀ over them.</summary>
    public double VarianceOver(double[] meanSquares, int position, int objective)
    {
        var coefficients = CoefficientsOf(position, objective);
        var product = new double[_z.Length];
        Packed.Multiply(meanSquares, coefficients, product);
        var mean = Packed.Dot(_typical, coefficients);
        var scale = CorrectionAt(position, objective)?.Scale ?? 1;
        return scale * scale * Math.Max(0, Packed.Dot(product, coefficients) - (mean * mean));
    }

    /// <summary>
    /// Adds to each part's cell how far it moves an arm's mean from what that is in the typical context, times a factor.
    /// </summary>
    public void AddEffects(int position, int objective, double factor, Span<double> effects)
    {
        var coefficients = CoefficientsOf(position, objective);
        factor *= CorrectionAt(position, objective)?.Scale ?? 1;
        for (var column = 1; column < _z.Length; column++)
        {
            effects[_columns.PartOf(column)] += factor * coefficients[column] * (_z[column] - _typical[column]);
        }
    }

    /// <summary>With each product of two dense columns worked out once, zᵀ P z is one long dot product for every regression.</summary>
    private Span<double> Outer()
    {
        var outer = Buffers.Reserve(ref Scratch.Value!, Packed.Size(_denseCount));
        if (!_hasOuter)
        {
            outer.Clear();
            Packed.AddOuter(outer, 2, _z.AsSpan(0, _denseCount));
            for (var column = 0; column < _denseCount; column++)
            {
                outer[Packed.Diagonal(column)] = _z[column] * _z[column];
            }
        }

        _hasOuter = true;
        return outer;
    }

    private double PriorVarianceUnder(RegressionPrior prior)
    {
        var variance = 0.0;
        for (var column = 0; column < prior.Ridge.Length; column++)
        {
            variance += _z[column] * _z[column] / prior.Ridge[column];
        }

        return variance;
    }

    private Correction? CorrectionAt(int position, int objective)
    {
        if (_last.Position != position || _last.Objective != objective)
        {
            _last = (position, objective, CorrectionOf?.Invoke(_pooled.Arms[position], objective, _priors[objective].Ridge[0]));
        }

        return _last.Correction;
    }

    private double[] CoefficientsOf(int position, int objective) =>
        RegressionOf(position, objective)?.Coefficients ?? _priors[objective].MeanAt(position);

    /// <summary>Null if it is not fitted, as that of a disabled arm is not when its first reward comes late.</summary>
    private ArmRegression? RegressionOf(int position, int objective) =>
        _regressions[(_pooled.Arms[position] * _priors.Length) + objective] is { Coefficients.Length: > 0 } fitted ? fitted : null;
}
