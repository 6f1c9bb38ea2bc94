namespace ComoMab.Model;

/// <summary>
/// Posteriors that allow for having picked the arms that look best. Decisions take the arms' spread ρ to be as large as the data allow, so
/// that they explore enough. Figures should not, so here the same <see cref="Population"/> is weighed over a grid of spreads, each by how
/// well it explains the arms' means, under a uniform prior for √ρ (Gelman, 2006).
/// </summary>
internal sealed class ArmPosteriors : IArmPosteriors
{
    /// <summary>The grid falls from so many times the fitted spread, by a factor of √2 a step.</summary>
    private const double WidestMultiple = 16;
    private const int Steps = 30;

    /// <summary>Spreads are judged on an even sample of at most so many arms.</summary>
    private const int MostJudged = 2_000;

    /// <summary>
    /// The arms need not be spread like a Beta distribution, so how far they are drawn together is itself unsure. That error is shared by
    /// all arms, and has the standard deviation of this share of an arm's way there, or of what is left of it if that is less.
    /// </summary>
    private const double ShapeDoubt = 0.15;

    /// <summary>
    /// The odds against an arm being of another sort, for each arm that there is; and its spread, over its squared distance.
    /// </summary>
    private const double OddsPerArm = 3, OutlierSpread = 4;

    private readonly Estimate[] _seen;
    private readonly double _freedom, _outlierOdds;
    private readonly (Population Population, double Weight)[] _grid;
    private readonly (int Step, double MeanError, double ShapeError)[] _draws = new (int, double, double)[Posteriors.SharedDraws];
    private readonly double[] _means;

    /// <param name="fitted">The population that decisions use.</param>
    /// <param name="seen">The scores of each arm of the pool; the count is 0 for one that has none.</param>
    /// <param name="random">The stream for the errors that arms share.</param>
    public ArmPosteriors(Population fitted, Estimate[] seen, SeededRandom random)
    {
        _seen = seen;
        var all = PooledScores.Of(seen);
        _freedom = Math.Min(all.Freedom, Population.DispersionEvidence);
        int[] observed = [.. Enumerable.Range(0, seen.Length).Where(arm => seen[arm].Count > 1e-9)];
        _outlierOdds = OddsPerArm * observed.Length;
        int[] judged = [.. observed.Where((_, rank) => rank % ((observed.Length / MostJudged) + 1) == 0)];
        _grid = fitted.IsConstant || judged.Length < 2 ? [(Population.Unknown with { Dispersion = all.Within }, 1)] : Weigh(fitted, judged);
        var step = 0;
        var passed = _grid[0].Weight;
        for (var index = 0; index < _draws.Length; index++)
        {
            while (passed * _draws.Length < index + 0.5)
            {
                passed += _grid[++step].Weight;
            }

            // The draws go through the grid in order, and are scattered so that any first few are a fair sample.
            _draws[77 * index % _draws.Length] = (step, random.NextNormal(), random.NextNormal());
        }

        // Allowing for luck draws arms towards each other. Without features, any pull beyond all of them is only that of a vague prior.
        var (least, most) = observed.Length == 0 || fitted.Means.Length > 1
            ? (0, 1)
            : (observed.Min(arm => seen[arm].Mean), observed.Max(arm => seen[arm].Mean));
        _means = [.. seen.Select((_, position) => Math.Clamp(AverageOf(position), least, most))];
    }

    public double MeanOf(int position) => _means[position];

    public double Draw(int position, int index, SeededRandom random)
    {
        var (step, meanError, shapeError) = _draws[index % _draws.Length];
        var population = _grid[step].Population;
        var seen = _seen[position];
        var belief = BeliefOf(population, position);
        var at = population.Means.Length == 1 ? 0 : position;
        var centre = population.Means[at];

        // What the arm owes to the population's mean is shared with the others, unless its features give it a mean of its own.
        var pull = population.Means.Length > 1 ? 0
            : seen.Count == 0 ? 1
            : Math.Clamp((seen.Mean - belief.Mean) / (seen.Mean - centre + 1e-300), 0, 1);
        var shared = pull * pull * population.MeanVariances[at];
        var freedom = population.Dispersion > 0.999 ? 1e9 : Math.Max(_freedom, seen.Count - 1);
        var own = belief with { Variance = Math.Max(1e-3 * belief.Variance, belief.Variance - shared) * SmallSample(freedom) };
        var way = seen.Count == 0 ? 0 : Math.Min(Math.Abs(seen.Mean - belief.Mean), Math.Abs(belief.Mean - centre));
        var doubt = ShapeDoubt * Math.CopySign(way, belief.Mean - centre);
        return Math.Clamp(own.Draw(random) + (meanError * Math.Sqrt(shared)) + (shapeError * doubt), 0, 1);
    }

    /// <summary>By how much a variance with so many degrees of freedom must grow for a normal 95 % interval to be Student's.</summary>
    private static double SmallSample(double freedom) =>
        Math.Max(1, freedom) is var f ? 1 + (2.5 / f) + (5 / (f * f)) + (34 / (f * f * f * f * f)) : 1;

    private (Population, double)[] Weigh(Population fitted, int[] judged)
    {
        var grid = new List<(Population Population, double Deviance)>();
        var spread = Math.Min(Population.Widest, WidestMultiple * fitted.Spread);
        for (var step = 0; step < Steps; step++, spread /= Math.Sqrt(2))
        {
            grid.Add(Judge(fitted with { Spread = spread, Surprising = double.PositiveInfinity }, judged));
        }

        var best = grid.Min(each => each.Deviance);
        var likely = grid.Select(each => (each.Population, Weight: PortableMath.Exp((best - each.Deviance) / 2)))
            .Where(each => each.Weight > 1e-3).ToList();
        var sum = likely.Sum(each => each.Weight);
        return [.. likely.Select(each => (each.Population, each.Weight / sum))];
    }

    /// <summary>The population with the mean that suits its spread, and −2 times the logarithm of that spread's posterior.</summary>
    private (Population Population, double Deviance) Judge(Population population, int[] judged)
    {
        var weights = Array.ConvertAll(judged, arm =>
            1 / (population.Spread + (Dispersion.Of(_seen[arm], population.Dispersion, Population.DispersionEvidence) / _seen[arm].Count)));
        var total = weights.Sum();
        if (population.Means.Length == 1)
        {
            var mean = judged.Zip(weights, (arm, weight) => weight * _seen[arm].Mean).Sum() / total;
            mean = Math.Clamp(mean, Dispersion.Margin, 1 - Dispersion.Margin);
            population = population with { Means = [mean], MeanVariances = [mean * (1 - mean) / total] };
        }

        var deviance = PortableMath.Log(total / population.Spread);
        foreach (var (arm, weight) in judged.Zip(weights))
        {
            var prior = population.Means[population.Means.Length == 1 ? 0 : arm];
            var off = _seen[arm].Mean - prior;
            deviance += (weight * off * off / (prior * (1 - prior))) - PortableMath.Log(weight);
        }

        return (population, deviance);
    }

    /// <summary>
    /// An arm that is further from the rest than the luckiest of so many would be is probably of another sort, and is hardly drawn to them.
    /// Distances are Hellinger's, under which rare rewards have no long tail.
    /// </summary>
    private ArmBelief BeliefOf(Population population, int position)
    {
        var seen = _seen[position];
        var usual = population.BeliefOf(position, seen);
        var prior = population.Means[population.Means.Length == 1 ? 0 : position];
        var own = Math.Clamp(seen.Mean, 0, 1);
        var up = Math.Sqrt(own) - Math.Sqrt(prior);
        var down = Math.Sqrt(1 - own) - Math.Sqrt(1 - prior);
        var distance = 4 * ((up * up) + (down * down));
        var noise = Dispersion.Of(seen, population.Dispersion, Population.DispersionEvidence) / seen.Count;
        var chance = 1 / (1 + (_outlierOdds * PortableMath.Exp(-distance / (population.Spread + noise) / 2)));
        if (!(chance > 1e-4 && distance > population.Spread))
        {
            return usual;
        }

        var apart = (population with { Spread = Math.Min(Population.Widest, OutlierSpread * distance) }).BeliefOf(position, seen);
        var step = apart.Mean - usual.Mean;
        var variance = ((1 - chance) * (usual.Variance + (chance * step * step))) + (chance * apart.Variance);
        return usual with { Mean = usual.Mean + (chance * step), Variance = variance };
    }

    private double AverageOf(int position)
    {
        var seen = _seen[position];
        double mean = 0, variance = 0;
        foreach (var (population, weight) in _grid)
        {
            var belief = BeliefOf(population, position);
            mean += weight * belief.Mean;
            variance += weight * belief.Variance;
        }

        // A correction far below the noise would only blur a mean that is known well.
        return seen.Count > 0 && (mean - seen.Mean) * (mean - seen.Mean) < 1e-3 * variance ? seen.Mean : mean;
    }
}
