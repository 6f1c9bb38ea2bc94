namespace ComoMab.Model;

/// <summary>The indices of <see cref="ComoBayes"/> in one round, arm by arm.</summary>
/// <param name="Model">The run's model.</param>
/// <param name="Table">The arms' sums.</param>
/// <param name="Number">The round.</param>
/// <param name="Forecast">What the request's context tells; null if the scenario declares none.</param>
/// <param name="Random">The round's random numbers.</param>
internal readonly record struct BayesRound(BayesModel Model, Estimates Table, long Number, Forecast? Forecast, SeededRandom Random)
{
    public const int KeptPerObjective = 64;

    /// <summary>By how many standard deviations an arm that is not drawn stands below its mean.</summary>
    private const double Caution = 0.2;

    /// <summary>Arms that are not drawn and would tie are parted by up to this many standard deviations.</summary>
    private const double Jitter = 1e-3;

    /// <summary>The standard deviation of a draw, as a share of the posterior's.</summary>
    public double Width { get; init; }

    /// <summary>By how many of the posterior's standard deviations a draw is shifted.</summary>
    public double Shift { get; init; }

    /// <summary>Whether the actions are routes.</summary>
    public bool IsRouting { get; init; }

    /// <summary>
    /// Writes the mean and the step of <see cref="Standing"/> for an arm that was never chosen or observed, and says whether those are
    /// the same for all such arms. Among very many arms most are such, and this spares working them out.
    /// </summary>
    public bool WriteUntouched(Span<(double Mean, double Step)> standings)
    {
        for (var objective = 0; objective < standings.Length; objective++)
        {
            if (Forecast is not null || Model.Populations[objective] is not { IsConstant: false, Means.Length: 1 } population)
            {
                return false;
            }

            standings[objective] = StandingOf(population.BeliefOf(0, default));
        }

        return true;
    }

    /// <summary>The index of an arm that is not drawn, given a random number from 0 to 1.</summary>
    public static double Standing((double Mean, double Step) standing, double chance) =>
        standing.Mean + (((Jitter * chance) - Caution) * standing.Step);

    /// <summary>
    /// Writes the indices of an arm that is not drawn, where <see cref="WriteUntouched"/> holds, unless it lacks a reward in some
    /// objective. Among very many arms most have the same few 0/1 rewards, so the last standings are kept by those.
    /// </summary>
    /// <param name="arm">The arm's index in the run's table.</param>
    /// <param name="chance">A random number of its own, from 0 to 1.</param>
    /// <param name="scores">Takes its indices.</param>
    /// <param name="kept">This round's, <see cref="KeptPerObjective"/> for each objective.</param>
    public bool TryWriteStanding(int arm, double chance, Span<double> scores, Span<KeptStanding> kept)
    {
        for (var objective = 0; objective < scores.Length; objective++)
        {
            ref readonly var cell = ref Table[arm, objective];
            if (cell.Count == 0 || Table.Forgetting.Forgets)
            {
                return false;
            }

            var hash = ((ulong)BitConverter.DoubleToInt64Bits(cell.Score) + (ulong)cell.Count) * 0x9E3779B97F4A7C15;
            ref var slot = ref kept[(objective * KeptPerObjective) + (int)(hash >> 58)];
            if (slot.Weight != cell.Weight || slot.Score != cell.Score || slot.Squares != cell.SumOfSquaredScores)
            {
                var belief = Model.Populations[objective].BeliefOf(0, Table.EstimateOf(arm, objective, Number));
                slot = new(cell.Weight, cell.Score, cell.SumOfSquaredScores, StandingOf(belief));
            }

            scores[objective] = Standing(slot.Standing, chance);
        }

        return true;
    }

    /// <param name="place">The arm's place.</param>
    /// <param name="isDrawn">Whether it is drawn in this round.</param>
    /// <param name="chance">A random number of its own, from 0 to 1.</param>
    /// <param name="scores">Takes its indices.</param>
    public void Write(int place, bool isDrawn, double chance, Span<double> scores)
    {
        var arm = Model.PooledArms.Arms[place];
        var hasConstant = false;
        for (var objective = 0; objective < scores.Length; objective++)
        {
            var population = Model.Populations[objective];
            var isObserved = Table[arm, objective].Count > 0;
            var estimate = Table.EstimateOf(arm, objective, Number);
            var seen = isObserved ? estimate : default;
            hasConstant |= population.IsConstant;
            var score = population.IsConstant ? Surprise(population.Means[0], seen.Count, isDrawn)
                : Forecast is not null && Forecast.Covers(objective) ? InContext(Forecast, place, objective, isDrawn, chance)
                : Alone(population.BeliefOf(place, seen), isDrawn, chance);

            // Until its first reward, an arm's unreported plays count as the worst, against one for the prior.
            scores[objective] = isObserved || estimate.Count == 0 ? score : score / (1 + estimate.Count);
        }

        if (hasConstant)
        {
            BreakTies(scores);
        }
    }

    private static (double Mean, double Step) StandingOf(in ArmBelief belief) =>
        (belief.Mean, Math.Min(Math.Sqrt(belief.Variance), belief.Mean));

    private double Alone(in ArmBelief belief, bool isDrawn, double chance) =>
        !isDrawn ? Standing(StandingOf(belief), chance)
        : belief.IsLopsided ? belief.Draw(Random)
        : belief.Quantile(Shift + (Width * Random.NextNormal()));

    /// <summary>
    /// A line may pass the ends of the range, where it still ranks the arms. Only on a route is it held there, since a cost below
    /// nothing would reward detours. A variance costs far more than a mean, so an arm that is not drawn stands at its mean.
    /// </summary>
    private double InContext(Forecast forecast, int place, int objective, bool isDrawn, double chance)
    {
        var score = forecast.MeanOf(place, objective) + (isDrawn
            ? Math.Sqrt(forecast.VarianceOf(place, objective)) * (Shift + (Width * Random.NextNormal()))
            : Jitter * chance * forecast.NoiseOf(objective));
        return IsRouting ? Math.Clamp(score, 0, 1 - 1e-8) : Math.Clamp(score, -100, 100);
    }

    /// <summary>
    /// While all rewards are equal, an arm is taken to give that reward but for rare surprises from anywhere in the range. Their
    /// chance is mostly next to nothing, and at most 1 / (n + 1) after n rewards.
    /// </summary>
    private double Surprise(double constant, double count, bool isDrawn)
    {
        var root = isDrawn ? Random.NextDouble() : 0;
        var fifth = root * root * root * root * root;
        return root == 0 ? constant : constant + (fifth * fifth / (count + 1) * (Random.NextDouble() - constant));
    }

    /// <summary>
    /// Arms that tie in one objective are all on the super front, however bad they are in the others. So an objective whose
    /// rewards are all equal leans a little towards the arms that do well in the others.
    /// </summary>
    private void BreakTies(Span<double> scores)
    {
        var shortfall = 0.0;
        for (var objective = 0; objective < scores.Length; objective++)
        {
            if (Model.Populations[objective] is { IsConstant: false, Means: [var mean, ..] } population)
            {
                var lead = (scores[objective] - mean) / Math.Sqrt(population.Spread * mean * (1 - mean));
                shortfall += 1 - (lead / (1 + Math.Abs(lead)));
            }
        }

        for (var objective = 0; objective < scores.Length; objective++)
        {
            scores[objective] -= Model.Populations[objective].IsConstant
                ? shortfall * Math.Max(1e-6, 1 / (Model.RewardCount(objective) + 10)) : 0;
        }
    }
}

/// <summary>The standing of the arms whose cells have these sums.</summary>
internal readonly record struct KeptStanding(double Weight, double Score, double Squares, (double Mean, double Step) Standing);
