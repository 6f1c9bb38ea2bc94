namespace ComoMab.Model;

/// <summary>
/// Meets limits on a mean by mixing actions. Each limited objective gets a price that rises with the run's <see cref="Debt"/>, and
/// the round plays the best weighted sum, as in the drift-plus-penalty method (Neely, 2010).
/// </summary>
/// <remarks>
/// With s the spread of the limited objective over the arms, and g that of the weighted sum of the others, the price is
/// (g / s) (exp(debt / (s √(L t))) − 1). It has no unit and does not depend on the ranges. Whatever price is needed, the debt that
/// brings it grows only as √t, so the mean passes the limit by a share that falls as 1 / √t.
/// </remarks>
internal static class ShadowPrices
{
    private const double LargestExponent = 20;
    private const double FewestRounds = 16;

    /// <summary>The weight of each objective's gain: the preference's, or else random ones on the objectives without a limit.</summary>
    public static double[] Gains(RunView run, SeededRandom? random) => Gains(run.Scenario, run.Debts, random);

    /// <inheritdoc cref="Gains(RunView, SeededRandom)"/>
    public static double[] Gains(Scenario scenario, Debt[] debts, SeededRandom? random)
    {
        if (Selector.WeightsOf(scenario) is { } preferred)
        {
            return preferred;
        }

        bool[] isFree = [.. scenario.Objectives.Select((_, j) => !Array.Exists(debts, debt => debt.Objective == j))];
        var freeCount = isFree.Count(free => free);
        return Array.ConvertAll(isFree, free => !free && freeCount > 0 ? 0
            : random is not null && freeCount > 1 ? -PortableMath.Log(random.NextDouble()) : 1);
    }

    /// <summary>Whether <see cref="Gains(RunView, SeededRandom)"/> draws random numbers.</summary>
    public static bool AreGainsRandom(RunView run) =>
        run.Scenario.Prefer.Weights.Count == 0 && run.Objectives.Count - run.Debts.DistinctBy(debt => debt.Objective).Count() > 1;

    /// <summary>For each objective, its price as a weight per width of its range: negative where the limit holds back a gain.</summary>
    public static double[] Of(RunView run, EnabledArms enabled, double[] gains) =>
        Of(run, gains, enabled.Count, enabled.ArmAt, enabled.Problem.Space.MaxArmsPerAction, enabled.Problem.Space.MaxWeight);

    /// <summary>The same, given the arms whose rewards set the scale, and the most arms and the largest weight in an action.</summary>
    public static double[] Of(RunView run, double[] gains, int armCount, Func<int, int> armAt, int mostArms, double mostWeight)
    {
        var prices = new double[gains.Length];
        if (Array.Exists(run.Debts, debt => debt.Owed > 0))
        {
            double[] spreads = [.. gains.Select((_, j) => SpreadOf(run, armCount, armAt, j))];
            var gain = gains.Zip(spreads, (weight, spread) => weight * spread).Sum();
            foreach (var debt in run.Debts)
            {
                var objective = run.Objectives[debt.Objective];
                var spread = spreads[debt.Objective];
                var rounds = Math.Max(FewestRounds, run.Rounds - debt.Since);
                var scale = spread * objective.Width * mostWeight * Math.Sqrt(mostArms * rounds);
                prices[debt.Objective] -=
                    objective.Sign * debt.Sign * gain / spread * (PortableMath.Exp(Math.Min(LargestExponent, debt.Owed / scale)) - 1);
            }
        }

        return prices;
    }

    /// <summary>
    /// The standard deviation of a reward of an arm that is picked at random, in widths of the range; 1 if it has none yet.
    /// </summary>
    private static double SpreadOf(RunView run, int armCount, Func<int, int> armAt, int objective)
    {
        // Far more arms than this tell no more, so only evenly spaced ones are read.
        const int MostArms = 2_000;
        double count = 0, mean = 0, squares = 0;
        for (var place = 0; place < armCount; place += 1 + (armCount / MostArms))
        {
            ref readonly var cell = ref run.Estimates[armAt(place), objective];
            if (cell.Count > 0)
            {
                var step = cell.Score - mean;
                mean += step / ++count;
                squares += (step * (cell.Score - mean)) + Math.Max(0, (cell.SumOfSquaredScores / cell.Weight) - (cell.Score * cell.Score));
            }
        }

        return squares > 1e-15 * count ? Math.Sqrt(squares / count) : 1;
    }
}
