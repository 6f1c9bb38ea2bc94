namespace ComoMab.Model;

/// <summary>
/// Fits a <see cref="Population"/> to the arms' sums (empirical Bayes). An arm's observed mean has the variance m (1 − m) (ρ + φ / n)
/// around its prior mean m, and ρ is found by moments with those weights. With features, the logit of m is the sum of an effect for
/// each of the arm's levels, each normal around 0: a generalised linear mixed model (Breslow and Clayton, 1993), fitted feature by
/// feature. So effects multiply where rewards are rare, as an item's and a slot's do.
/// </summary>
internal sealed class PopulationFit
{
    private const int Sweeps = 5;
    private const int FeatureSweeps = 8;

    /// <summary>So many standard errors are added to ρ, so that arms are not taken to be alike before the data show it.</summary>
    private const double ErrorsAdded = 1.5;

    /// <summary>How many levels' worth of evidence the expected variance of a feature's effects counts as.</summary>
    private const double EffectEvidence = 2;

    private readonly Estimate[] _seen;

    // For each arm: φ / n, or infinity without scores; the prior mean; and with features its logit, and the variance of that.
    private readonly double[] _noise;
    private readonly double[] _means;
    private double[] _logits = [];
    private double[] _variances = [];
    private double _spread;
    private double _spreadError;

    private PopulationFit(Estimate[] seen, PooledScores all)
    {
        _seen = seen;
        _means = new double[seen.Length];
        _spread = all.Overall / 2;
        var within = all.Within;
        _noise = Array.ConvertAll(seen, arm => arm.Count > 1e-9
            ? Dispersion.Of(arm, within, Population.DispersionEvidence) / arm.Count
            : double.PositiveInfinity);
    }

    /// <param name="seen">The scores of each arm of the pool. One that has none has the count 0.</param>
    /// <param name="features">The features of those arms.</param>
    public static Population Of(Estimate[] seen, ArmFeatures features)
    {
        var all = PooledScores.Of(seen);
        if (all.Arms < 1e-3 || !all.HasVaried)
        {
            return all.Arms < 1e-3 ? Population.Unknown : new Population(0, 1, [all.Mean], [0]);
        }

        var fit = new PopulationFit(features.All.Count > 0 ? seen : Array.FindAll(seen, arm => arm.Count > 0), all);
        var (mean, variance) = fit.FitMean();
        var (means, variances) = features.All.Count > 0 ? fit.FitEffects(features, mean) : ([mean], [variance]);
        var spread = fit._spread + (ErrorsAdded * fit._spreadError) + (all.Overall / (all.Arms * all.Arms));
        return new Population(Math.Min(Population.Widest, spread), all.Within, means, variances);
    }

    private static double Inside(double mean) => Math.Clamp(mean, Dispersion.Margin, 1 - Dispersion.Margin);

    private (double Mean, double Variance) FitMean()
    {
        double mean = 0, weight = 0;
        for (var sweep = 0; sweep < Sweeps; sweep++)
        {
            mean = 0;
            weight = 0;
            for (var arm = 0; arm < _seen.Length; arm++)
            {
                var own = 1 / (_spread + _noise[arm]);
                mean = mean + (own * _seen[arm].Mean);
                weight = weight + own;
            }

            Array.Fill(_means, mean = Inside(mean / weight));
            FitSpread();
        }

        return (mean, mean * (1 - mean) / weight);
    }

    /// <summary>What the effects have taken up of an arm's residual is given back, as in restricted maximum likelihood.</summary>
    private void FitSpread()
    {
        double excess = 0, squares = 0;
        for (var arm = 0; arm < _seen.Length; arm++)
        {
            if (double.IsFinite(_noise[arm]))
            {
                double weight = 1 / (_spread + _noise[arm]), off = _seen[arm].Mean - _means[arm], most = _means[arm] * (1 - _means[arm]);
                var takenUp = _variances.Length > 0 ? Math.Min(_variances[arm] * most, _spread + _noise[arm]) : 0;
                excess += weight * weight * ((off * off / most) + takenUp - _noise[arm]);
                squares += weight * weight;
            }
        }

        _spread = Math.Clamp(excess / squares, 0, Population.Widest);
        _spreadError = Math.Sqrt(2 / squares);
    }

    /// <summary>
    /// At first the features are expected to explain the arms' spread in equal shares. MacKay's (1992) rule then moves each.
    /// </summary>
    private (double[] Means, double[] Variances) FitEffects(ArmFeatures features, double mean)
    {
        _logits = new double[_seen.Length];
        _variances = new double[_seen.Length];
        Array.Fill(_logits, PortableMath.Log(mean / (1 - mean)));
        var expected = Math.Min(2, (_spread + _spreadError) / (mean * (1 - mean)) / features.All.Count);
        ArmFeatures.Feature[] all = [ArmFeatures.Constant(_seen.Length), .. features.All];
        double[] priors = [1e6 * expected, .. features.All.Select(_ => expected)];
        var effects = Array.ConvertAll(all, feature => new double[feature.LevelCount]);
        for (var sweep = 0; sweep < FeatureSweeps; sweep++)
        {
            Array.Clear(_variances);
            for (var index = 0; index < all.Length; index++)
            {
                var (squares, determined) = Improve(all[index], effects[index], priors[index]);
                priors[index] = index == 0 ? priors[0] : (squares + (EffectEvidence * expected)) / (determined + EffectEvidence);
            }

            FitSpread();
        }

        // No mean between 0 and 1 has a variance above m (1 − m).
        return (_means, [.. _means.Zip(_variances, (own, variance) => own * (1 - own) * Math.Min(0.25, variance * own * (1 - own)))]);
    }

    /// <summary>
    /// Takes a step of Fisher's scoring for one feature's effects. It gives their squares, and how many the data determine.
    /// </summary>
    private (double Squares, double Determined) Improve(ArmFeatures.Feature feature, double[] effects, double prior)
    {
        double[] steps = new double[effects.Length], precisions = new double[effects.Length];
        for (var arm = 0; arm < _seen.Length; arm++)
        {
            var weight = feature.Values[arm] / (_spread + _noise[arm]);
            steps[feature.Levels[arm]] += weight * (_seen[arm].Mean - _means[arm]);
            precisions[feature.Levels[arm]] += weight * feature.Values[arm] * _means[arm] * (1 - _means[arm]);
        }

        double squares = 0, determined = 0;
        for (var level = 0; level < effects.Length; level++)
        {
            precisions[level] += 1 / prior;
            steps[level] = Math.Clamp((steps[level] - (effects[level] / prior)) / precisions[level], -1, 1);
            effects[level] += steps[level];
            squares += effects[level] * effects[level];
            determined += 1 - (1 / (prior * precisions[level]));
        }

        for (var arm = 0; arm < _seen.Length; arm++)
        {
            var level = feature.Levels[arm];
            var value = feature.Values[arm];
            _logits[arm] += value * steps[level];
            _means[arm] = Inside(PortableMath.Logistic(_logits[arm]));
            _variances[arm] += value * value / precisions[level];
        }

        return (squares, determined);
    }
}
