namespace ComoMab.Projections;

/// <summary>What may be believed of the true mean scores of some arms in one objective.</summary>
internal interface IPosteriors
{
    double MeanOf(int place);

    /// <summary>A draw of an arm's mean. Draws of different arms with the same index belong together.</summary>
    double Draw(int place, int index, SeededRandom random);
}

/// <summary>
/// Posteriors that allow for having picked the arms that look best, from the arms' sums alone. The arms' means come from one Beta
/// distribution, with the mean m and the standard deviation τ, except for a share π that come from a <em>wide</em> one, which keeps a
/// true outlier from being drawn to the crowd. m, τ and π are unknown, and are drawn from their own posterior by slice sampling
/// (Neal, 2003). An arm's n scores count as n / φ rewards of 0 or 1, where φ is their <see cref="Dispersion"/>.
/// </summary>
internal sealed class ArmPosteriors : IPosteriors
{
    /// <summary>The wide distribution has the moments of a uniform one over the arms' means ± so many deviations of a score.</summary>
    private const double WideDeviations = 6;

    /// <summary>
    /// The shapes of the common distribution are at least this. A more lopsided population is the wide one's to explain.
    /// </summary>
    private const double LeastShape = 0.5;

    /// <summary>Beyond this weight of prior or scores, differences of ln Γ would be lost in rounding.</summary>
    private const double MostWeight = 1e12;

    /// <summary>m, τ and π are judged on an even sample of at most so many arms.</summary>
    private const int MostJudged = 1_000;
    private const double DispersionEvidence = 4;

    /// <summary>
    /// The population need not be shaped like a Beta distribution, so how far arms are drawn towards it is itself unsure. That error is
    /// shared by all arms, and has the standard deviation of this share of an arm's way there, or of what is left of it if that is less.
    /// </summary>
    private const double ShapeDoubt = 0.15;

    private readonly Estimate[] _seen;
    private readonly Counts[] _arms;
    private readonly double[] _wideEvidence;
    private readonly int[] _judged;
    private readonly Counts _wide;
    private readonly double _low, _high;
    private readonly Prior[] _priors;
    private readonly double[] _means, _doubts;
    private readonly float[]?[] _wideChances;

    /// <param name="seen">Each arm's scores; the count is 0 for one that has none.</param>
    /// <param name="random">The stream for the sampler.</param>
    public ArmPosteriors(Estimate[] seen, SeededRandom random)
    {
        var all = PooledScores.Of(_seen = seen);
        int[] observed = [.. Enumerable.Range(0, seen.Length).Where(arm => seen[arm].Count > 1e-9)];
        var reach = WideDeviations * Math.Sqrt(all.Overall * all.Mean * (1 - all.Mean) * SmallSample(all.Freedom + all.Arms - 1));
        (_low, _high) = !all.HasVaried ? (0, 1)
            : (Math.Max(0, observed.Min(arm => seen[arm].Mean) - reach), Math.Min(1, observed.Max(arm => seen[arm].Mean) + reach));
        _wide = Counts.WithMoments((_low + _high) / 2, (_high - _low) * (_high - _low) / 12);
        _arms = Array.ConvertAll(seen, arm => CountsOf(arm, all));
        _wideEvidence = Array.ConvertAll(_arms, arm => arm.Weight > 0 ? (_wide + arm).LogBeta - _wide.LogBeta : 0);
        _judged = [.. observed.Where((_, rank) => rank % ((observed.Length / MostJudged) + 1) == 0)];
        _priors = SamplePriors(all, Math.Clamp(12_000 / Math.Max(1, observed.Length), 8, 100), random);
        _wideChances = new float[seen.Length][];
        var centre = _priors.Average(prior => prior.Common.Mean);

        // Allowing for luck draws arms towards each other. Any pull beyond all of them is only that of the vague priors.
        var (least, most) = observed.Length == 0 ? (0, 1) : (observed.Min(arm => seen[arm].Mean), observed.Max(arm => seen[arm].Mean));
        _means = [.. seen.Select((_, place) => Math.Clamp(AverageOf(place), least, most))];
        _doubts = [.. seen.Zip(_means, (arm, mean) => arm.Count == 0 ? 0
            : ShapeDoubt * Math.CopySign(Math.Min(Math.Abs(arm.Mean - mean), Math.Abs(mean - centre)), mean - centre))];
    }

    public double MeanOf(int place) => _means[place];

    public double Draw(int place, int index, SeededRandom random)
    {
        var prior = _priors[index %= _priors.Length];
        var posterior = _arms[place] + (random.NextDouble() < (WideChances(place)?[index] ?? prior.WideShare) ? _wide : prior.Common);
        return Math.Clamp(random.NextBeta(posterior.Successes, posterior.Failures) + (prior.ShapeError * _doubts[place]), 0, 1);
    }

    /// <summary>By how much a variance with so many degrees of freedom must grow for a normal 95 % interval to be Student's.</summary>
    private static double SmallSample(double freedom) =>
        Math.Max(1, freedom) is var f ? 1 + (2.5 / f) + (5 / (f * f)) + (34 / Math.Pow(f, 5)) : 1;

    private static Counts CountsOf(Estimate arm, PooledScores all)
    {
        if (!(arm.Count > 1e-9))
        {
            return default;
        }

        var freedom = Math.Max(Math.Min(all.Freedom, 2 * DispersionEvidence), Dispersion.Own(arm).Freedom);
        var dispersion = Math.Min(1, Dispersion.Of(arm, all.Within, DispersionEvidence) * SmallSample(freedom));
        var weight = Math.Min(MostWeight, arm.Count / dispersion);
        var mean = Math.Clamp(arm.Mean, 0, 1);
        return new Counts(weight * mean, weight * (1 - mean));
    }

    private double AverageOf(int place)
    {
        var sum = 0.0;
        var chances = WideChances(place);
        var wide = (_wide + _arms[place]).Mean;
        for (var index = 0; index < _priors.Length; index++)
        {
            var chance = chances?[index] ?? _priors[index].WideShare;
            sum += (chance * wide) + ((1 - chance) * (_priors[index].Common + _arms[place]).Mean);
        }

        // A correction far below the noise would only blur a mean that is known well.
        var mean = sum / _priors.Length;
        var own = _seen[place].Mean;
        return _arms[place].Weight > 0 && (mean - own) * (mean - own) * _arms[place].Weight < 1e-3 * own * (1 - own) ? own : mean;
    }

    /// <summary>For each prior, the chance that an arm is of the wide distribution; null if it has no scores.</summary>
    private float[]? WideChances(int place) => _arms[place].Weight == 0 ? null : _wideChances[place] ??= Array.ConvertAll(_priors, prior =>
    {
        var odds = (1 - prior.WideShare) / prior.WideShare * Math.Exp(LogOdds(prior.Common, prior.Common.LogBeta, place));
        return (float)(1 / (1 + odds));
    });

    /// <summary>The logarithm of how much better the common distribution explains an arm's scores than the wide one.</summary>
    private double LogOdds(Counts common, double logBeta, int place) => (common + _arms[place]).LogBeta - logBeta - _wideEvidence[place];

    private Prior[] SamplePriors(PooledScores all, int count, SeededRandom random)
    {
        if (_judged.Length == 0)
        {
            return [new Prior(_wide, 0.5)];
        }

        // The coordinates are the logit of m within the wide span, ln τ, and ln π. The chain starts from moments.
        var total = _judged.Sum(arm => _arms[arm].Weight);
        var place =
            all.HasVaried ? Math.Clamp((all.Mean - _low) / (_high - _low), 1e-12, 1 - 1e-12) : ((all.Mean * total) + 0.5) / (total + 1);
        var mean = _low + ((_high - _low) * place);
        var deviation = Math.Min(Math.Min(mean, 1 - mean), Math.Sqrt(all.Overall * mean * (1 - mean))) / 2;
        double[] point =
            [Math.Log(place / (1 - place)), Math.Log(Math.Min(deviation, (_high - _low) / 4)), Math.Log(LeastWideShare * 1.5)];
        var sampler = new SliceSampler(point, LogDensity, random);
        var priors = new Prior[count];
        for (var step = -8; step < count; step++)
        {
            sampler.Step();
            priors[Math.Max(0, step)] =
                PriorAt(point) with { ShapeError = step % 2 == 1 ? -priors[step - 1].ShapeError : random.NextNormal() };
        }

        return priors;
    }

    private double LeastWideShare => 0.5 / (_judged.Length + 1);

    private Prior PriorAt(double[] point) =>
        new(Counts.WithMoments(_low + ((_high - _low) / (1 + Math.Exp(-point[0]))), Math.Exp(2 * point[1])), Math.Exp(point[2]));

    /// <summary>Jeffreys' prior for m, a uniform one for τ (Gelman, 2006), and one for π that falls as 1 / π^1.5.</summary>
    private double LogDensity(double[] point)
    {
        var (common, share, _) = PriorAt(point);
        if (!(Math.Min(common.Successes, common.Failures) >= LeastShape) || Math.Exp(point[1]) > (_high - _low) / 2
            || share < LeastWideShare || share > 0.5)
        {
            return double.NegativeInfinity;
        }

        var sum = -Math.Log(Math.Cosh(point[0] / 2)) + point[1] - (point[2] / 2);
        var logBeta = common.LogBeta;
        foreach (var arm in _judged)
        {
            var odds = LogOdds(common, logBeta, arm);
            sum += odds > 0 ? odds + Math.Log(1 - share + (share * Math.Exp(-odds))) : Math.Log(share + ((1 - share) * Math.Exp(odds)));
        }

        return sum;
    }

    private readonly record struct Prior(Counts Common, double WideShare, double ShapeError = 0);

    /// <summary>The shapes of a Beta distribution, or the 0/1 rewards that are added to them.</summary>
    private readonly record struct Counts(double Successes, double Failures)
    {
        public double Weight => Successes + Failures;

        public double Mean => Successes / Weight;

        public double LogBeta => LogGamma(Successes) + LogGamma(Failures) - LogGamma(Weight);

        public static Counts operator +(Counts first, Counts second) =>
            new(first.Successes + second.Successes, first.Failures + second.Failures);

        public static Counts WithMoments(double mean, double variance) =>
            Math.Min(MostWeight, (mean * (1 - mean) / variance) - 1) is var weight ? new(weight * mean, weight * (1 - mean)) : default;

        /// <summary>Stirling's series, after Γ(x + 1) = x Γ(x) has carried x past 7.</summary>
        private static double LogGamma(double x)
        {
            var product = 1.0;
            for (; x < 7; x++)
            {
                product *= x;
            }

            var series = (1 - ((1 - (2 / (7 * x * x))) / (30 * x * x))) / (12 * x);
            return ((x - 0.5) * Math.Log(x)) - x + 0.9189385332046728 + series - (product == 1 ? 0 : Math.Log(product));
        }
    }
}
