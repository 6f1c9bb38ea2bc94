namespace ComoMab.Model;

/// <summary>
/// Fits the regressions of one objective to their sums: a hierarchical linear model (Lindley and Smith, 1972). An arm's coefficients are
/// the sum of an effect that all share, an effect for each of its features' levels, and its own deviation, each normal around 0.
/// </summary>
/// <remarks>
/// With S = Σ z zᵀ, b = Σ z y and the ridge Λ, an arm with the prior mean m has the covariance P = (S + Λ)⁻¹ and the coefficients
/// β = P (b + Λ m). Its own deviation integrated out, it pulls on m with the gradient Λ (β − m) and the curvature Λ − Λ P Λ, from which
/// the effects are found in turn. Each fit also takes one step of MacKay's (1992) rule for the variances, starting from the last fit's.
/// </remarks>
internal sealed class RegressionFit
{
    /// <summary>How many coefficients' worth of evidence the expected variances count as.</summary>
    private const double SpreadEvidence = 2;

    /// <summary>How many of an arm's residuals the pooled noise counts as.</summary>
    private const double NoiseEvidence = 8;
    private const int FeatureSweeps = 4;

    private readonly ContextColumns _columns;
    private readonly int[] _kinds;
    private readonly Member[] _members;
    private readonly ArmFeatures.Feature[] _effects;
    private readonly double _weight, _mean, _variance, _noise;
    private readonly double[][] _spreads, _means, _meanVariances;
    private readonly double[] _ridge;

    private RegressionFit(
        ContextColumns columns, Standardisation standard, ArmRegression?[] regressions, ArmFeatures features, RegressionPrior last,
            ScoreSums all)
    {
        _columns = columns;
        _kinds = [.. Enumerable.Range(0, columns.Count).Select(columns.KindOf)];
        _members = [.. regressions.Index().Where(regression => regression.Item is not null)
            .Select(regression => new Member(regression.Index, regression.Item!, standard))];
        _effects = [ArmFeatures.Constant(regressions.Length), .. features.All];
        _weight = all.Weight;
        _mean = all.Sum / all.Weight;
        _variance = (all.SumOfSquares / all.Weight) - (_mean * _mean);
        _noise = last.IsFitted ? Math.Clamp(last.Noise, _variance * 1e-6, _variance * 2) : _variance;
        _spreads =
            [.. Enumerable.Range(0, _effects.Length + 1).Select(row => last.IsFitted ? [.. last.Spreads[row]] : ExpectedSpreads(row))];
        _ridge = RidgeOf(_spreads[0]);
        _means = [.. Enumerable.Range(0, features.All.Count > 0 ? regressions.Length : 1).Select(_ => new double[columns.Count])];
        _meanVariances = [.. _means.Select(_ => new double[columns.Count])];
        Array.ForEach(_means, mean => mean[0] = _mean);
    }

    /// <summary>Gives each regression its posterior, and returns what they share.</summary>
    /// <param name="columns">The columns of the sums.</param>
    /// <param name="standard">Their standardisation.</param>
    /// <param name="regressions">For each arm of the pool, its regression if it has one.</param>
    /// <param name="features">The features of the pool.</param>
    /// <param name="last">The last fit.</param>
    public static RegressionPrior Of(
        ContextColumns columns, Standardisation standard, ArmRegression?[] regressions, ArmFeatures features, RegressionPrior last)
    {
        var all = regressions.OfType<ArmRegression>().Aggregate(default(ScoreSums), (sums, regression) => sums + regression.All);
        var hasVaried =
            all.Weight > 1e-3 && all.SumOfSquares - (all.Sum * all.Sum / all.Weight) > (1e-14 * all.SumOfSquares) + (1e-18 * all.Weight);
        return hasVaried ? new RegressionFit(columns, standard, regressions, features, last, all).Fit() : RegressionPrior.None;
    }

    private RegressionPrior Fit()
    {
        foreach (var member in _members)
        {
            member.Regression.Covariance = [.. member.Squares];
            Packed.InvertWithRidge(member.Regression.Covariance, _ridge);
            member.Regression.Coefficients = new double[_ridge.Length];
        }

        var effects = _effects.Select((feature, index) => NewEffects(feature, RidgeOf(_spreads[index + 1]))).ToList();
        for (var sweep = 0; sweep < (effects.Count > 1 ? FeatureSweeps : 1); sweep++)
        {
            effects.ForEach(Improve);
        }

        Array.ForEach(_members, Solve);
        var noise = FitNoise();
        FitSpreads(0, _ridge, _members.Select(member => (Deviation(member), member.Regression.Covariance)));
        foreach (var (index, effect) in effects.Index())
        {
            FitSpreads(index + 1, effect.Ridge, effect.Values.Zip(effect.Covariances).Where(level => level.Second is not null)!);
        }

        return new RegressionPrior(noise, _ridge, _means, _meanVariances, _spreads);
    }

    /// <summary>The variances that are expected without evidence. Row 0 is for arms' own deviations, and the others for effects.</summary>
    private double[] ExpectedSpreads(int row) =>
    [
        .. Enumerable.Range(0, _columns.KindCount)
            .Select(kind => _variance * _columns.ExpectedShare(kind) / (row < 2 ? 1 : _effects.Length - 1)),
    ];

    /// <summary>A ridge is never so small that the rounding of the sums could outweigh it.</summary>
    private double[] RidgeOf(double[] spreads) =>
        [.. _kinds.Select(kind => Math.Clamp(_noise / spreads[kind], 1e-4 + (1e-10 * _weight), 1e12))];

    /// <summary>Starts the effects of a feature's levels at 0, and finds the covariance of each, given all others.</summary>
    private Effects NewEffects(ArmFeatures.Feature feature, double[] ridge)
    {
        var covariances = new double[]?[feature.LevelCount];
        foreach (var member in _members)
        {
            var share = feature.Values[member.Position] * feature.Values[member.Position];
            var curvature = covariances[feature.Levels[member.Position]] ??= new double[Packed.Size(ridge.Length)];
            for (int row = 0, cell = 0; row < ridge.Length; row++)
            {
                for (var column = 0; column <= row; column++, cell++)
                {
                    curvature[cell] += share * _ridge[row]
                        * ((column == row ? 1 : 0) - (member.Regression.Covariance[cell] * _ridge[column]));
                }
            }
        }

        for (var position = 0; position < _means.Length; position++)
        {
            var curvature = covariances[feature.Levels[position]];
            var value = feature.Values[position];
            for (var column = 0; column < ridge.Length; column++)
            {
                var precision = ridge[column] + Math.Max(0, curvature?[Packed.Diagonal(column)] ?? 0);
                _meanVariances[position][column] += value * value / precision;
            }
        }

        foreach (var curvature in covariances.OfType<double[]>())
        {
            Packed.InvertWithRidge(curvature, ridge);
        }

        return new Effects(feature, ridge, [.. covariances.Select(_ => new double[ridge.Length])], covariances);
    }

    /// <summary>Moves the effects of one feature to their best values, given all others.</summary>
    private void Improve(Effects effects)
    {
        var levels = effects.Feature.Levels;
        var values = effects.Feature.Values;
        double[][] pulls =
            [.. effects.Values.Select(effect => effect.Select((value, column) => -effects.Ridge[column] * value).ToArray())];
        foreach (var member in _members)
        {
            Solve(member);
            var pull = pulls[levels[member.Position]];
            var deviation = Deviation(member);
            for (var column = 0; column < pull.Length; column++)
            {
                pull[column] += values[member.Position] * _ridge[column] * deviation[column];
            }
        }

        double[][] steps = [.. pulls.Select(pull => new double[pull.Length])];
        for (var level = 0; level < steps.Length; level++)
        {
            if (effects.Covariances[level] is { } covariance)
            {
                Packed.Multiply(covariance, pulls[level], steps[level]);
                Packed.Add(effects.Values[level], 1, steps[level]);
            }
        }

        for (var position = 0; position < _means.Length; position++)
        {
            Packed.Add(_means[position], values[position], steps[levels[position]]);
        }
    }

    private void Solve(Member member)
    {
        var mean = MeanOf(member);
        Span<double> target = stackalloc double[mean.Length];
        Packed.Multiply(member.Squares, mean, target);
        for (var column = 0; column < target.Length; column++)
        {
            target[column] = member.Products[column] - target[column];
        }

        Packed.Multiply(member.Regression.Covariance, target, member.Regression.Coefficients);
        Packed.Add(member.Regression.Coefficients, 1, mean);
    }

    private double[] MeanOf(Member member) => _means[_means.Length == 1 ? 0 : member.Position];

    private double[] Deviation(Member member)
    {
        double[] deviation = [.. member.Regression.Coefficients];
        Packed.Add(deviation, -1, MeanOf(member));
        return deviation;
    }

    /// <summary>
    /// Sets each arm's noise from its residuals, drawn towards the pooled noise, which it returns. One made-up residual has the size
    /// of a rare reward, so that an arm that has had none yet is not taken for certain.
    /// </summary>
    private double FitNoise()
    {
        var residuals = new double[_members.Length];
        var freedoms = new double[_members.Length];
        var fitted = new double[_ridge.Length];
        double residual = 0, freedom = 0;
        foreach (var (index, member) in _members.Index())
        {
            var regression = member.Regression;
            Packed.Multiply(member.Squares, regression.Coefficients, fitted);
            Packed.Add(fitted, -2, member.Products);
            residual += residuals[index] =
                Math.Max(0, regression.WithoutContext.SumOfSquares + Packed.Dot(fitted, regression.Coefficients));
            var determined = 0.0;
            for (var column = 0; column < _ridge.Length; column++)
            {
                determined += 1 - (_ridge[column] * regression.Covariance[Packed.Diagonal(column)]);
            }

            freedom += freedoms[index] = Math.Max(0, regression.Weight - determined);
        }

        var pooled = (residual + (2 * _variance)) / (freedom + 2);
        var rare = Math.Min(1, _variance / Math.Max(1e-18, Math.Min(_mean, 1 - _mean))) * Math.Min(1, pooled / _variance);
        foreach (var (index, member) in _members.Index())
        {
            member.Regression.Noise = (residuals[index] + (NoiseEvidence * pooled) + (rare * rare)) / (freedoms[index] + NoiseEvidence);
        }

        return pooled;
    }

    /// <summary>MacKay's rule: a variance is the sum of its squared coefficients over how many of them the data determine.</summary>
    private void FitSpreads(int row, double[] ridge, IEnumerable<(double[] Values, double[] Covariance)> coefficients)
    {
        double[] squares = [.. ExpectedSpreads(row).Select(spread => spread * SpreadEvidence)];
        double[] determined = [.. squares.Select(_ => SpreadEvidence)];
        foreach (var (values, covariance) in coefficients)
        {
            for (var column = 0; column < ridge.Length; column++)
            {
                squares[_kinds[column]] += values[column] * values[column];
                determined[_kinds[column]] += Math.Max(0, 1 - (ridge[column] * covariance[Packed.Diagonal(column)]));
            }
        }

        _spreads[row] = [.. squares.Zip(determined, (sum, count) => sum / count)];
    }

    private sealed record Effects(ArmFeatures.Feature Feature, double[] Ridge, double[][] Values, double[]?[] Covariances);

    /// <summary>An arm that has a regression, with its standardised sums.</summary>
    private sealed class Member
    {
        public Member(int position, ArmRegression regression, Standardisation standard)
        {
            Position = position;
            Regression = regression;
            (Squares, Products) = standard.SumsOf(regression);
        }

        public int Position { get; }

        public ArmRegression Regression { get; }

        public double[] Squares { get; }

        public double[] Products { get; }
    }
}
