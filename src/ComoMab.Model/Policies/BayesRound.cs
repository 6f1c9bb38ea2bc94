using System.Runtime.CompilerServices;

namespace ComoMab.Model;

/// <summary>The indices of <see cref="ComoBayes"/> in one round, arm by arm.</summary>
/// <param name="Model">The run's model.</param>
/// <param name="Table">The arms' sums.</param>
/// <param name="Number">The round.</param>
/// <param name="Forecast">What the request's context tells; null if the scenario declares none.</param>
/// <param name="Random">The round's random numbers.</param>
internal readonly record struct BayesRound(IPooledModel Model, Estimates Table, long Number, Forecast? Forecast, SeededRandom Random)
{
    public const int KeptPerObjective = 64;

    /// <summary>By how many standard deviations an arm that is not drawn stands below its mean.</summary>
    private const double Caution = 0.2;

    /// <summary>Arms that are not drawn and would tie are parted by up to this many standard deviations.</summary>
    private const double Jitter = 1e-3;

    /// <summary>
    /// A regression that passes an end of the range is wrong by that much. This share of the excess is kept, to part ties.
    /// </summary>
    private const double KeptExcess = 0.05;

    /// <summary>However far a regression extrapolates, no mean is much more in doubt than the toss of a coin.</summary>
    private const double MostVariance = 0.2;

    /// <summary>
    /// Trees know nothing of contexts unlike their rows, so their draws have this share of the regression's variance too.
    /// </summary>
    private const double BorrowedVariance = 0.2;

    /// <summary>How an arm's mean is drawn.</summary>
    public DrawShape Plain { get; init; }

    /// <summary>How its regression on the context is drawn.</summary>
    public DrawShape Contextual { get; init; }

    /// <summary>Whether a regression's mean and variance are held to what a score can have.</summary>
    public bool IsBounded { get; init; }

    /// <summary>What <see cref="BeliefCache.ShapesOf"/> gives; null if they are not kept.</summary>
    public BeliefShape[]? Shapes { get; init; }

    /// <summary>Whether the actions are routes.</summary>
    public bool IsRouting { get; init; }

    /// <summary>
    /// Writes the mean and the step of <see cref="UndrawnIndex"/> for an arm that was never chosen or observed, and says whether those are
    /// the same for all such arms. Among very many arms most are such, and this spares working them out.
    /// </summary>
    public bool WriteUntouched(Span<(double Mean, double Step)> undrawn)
    {
        for (var objective = 0; objective < undrawn.Length; objective++)
        {
            if (Forecast is not null || Model.Populations[objective] is not { IsConstant: false, Means.Length: 1 } population)
            {
                return false;
            }

            undrawn[objective] = UndrawnOf(population.BeliefOf(0, default));
        }

        return true;
    }

    /// <summary>The index of an arm that is not drawn, given a random number from 0 to 1.</summary>
    public static double UndrawnIndex((double Mean, double Step) undrawn, double chance) =>
        undrawn.Mean + (((Jitter * chance) - Caution) * undrawn.Step);

    /// <summary>
    /// Writes the indices of an arm that is not drawn, where <see cref="WriteUntouched"/> holds, unless it lacks a reward in some
    /// objective. Among very many arms most have the same few 0/1 rewards, so the last are kept by those.
    /// </summary>
    /// <param name="arm">The arm's index in the run's table.</param>
    /// <param name="chance">A random number of its own, from 0 to 1.</param>
    /// <param name="scores">Takes its indices.</param>
    /// <param name="kept">This round's, <see cref="KeptPerObjective"/> for each objective.</param>
    public bool TryWriteUndrawn(int arm, double chance, Span<double> scores, Span<KeptIndex> kept)
    {
        for (var objective = 0; objective < scores.Length; objective++)
        {
            var seen = Model.SeenOf(arm, objective, Table, Number);
            if (seen.Count == 0)
            {
                return false;
            }

            var hash = ((ulong)BitConverter.DoubleToInt64Bits(seen.Mean) + (ulong)seen.Count) * 0x9E3779B97F4A7C15;
            ref var slot = ref kept[(objective * KeptPerObjective) + (int)(hash >> 58)];
            if (slot.Seen != seen)
            {
                slot = new(seen, UndrawnOf(Model.Populations[objective].BeliefOf(0, seen)));
            }

            scores[objective] = UndrawnIndex(slot.Undrawn, chance);
        }

        return true;
    }

    /// <summary>Draws an arm's indices as <see cref="Write"/> would, if its posteriors are kept and of the usual shape.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryDraw(int place, Span<double> scores)
    {
        if (Shapes is null)
        {
            return false;
        }

        var shapes = Shapes.AsSpan(place * scores.Length, scores.Length);
        foreach (ref readonly var shape in shapes)
        {
            if (shape.Deviation == 0)
            {
                return false;
            }
        }

        for (var objective = 0; objective < scores.Length; objective++)
        {
            scores[objective] = shapes[objective].Quantile(Plain.Of(Random.NextNormal()));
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
            var seen = Model.SeenOf(arm, objective, Table, Number);
            hasConstant |= population.IsConstant;
            var score = population.IsConstant ? Surprise(population.Means[0], seen.Count, isDrawn)
                : Forecast is not null && Forecast.Covers(objective) ? InContext(Forecast, place, objective, seen, isDrawn, chance)
                : Alone(population.BeliefOf(place, seen), isDrawn, chance);

            scores[objective] = seen.Count > 0 ? score : score / (1 + Model.SilenceOf(arm, objective, Table, Number));
        }

        if (hasConstant)
        {
            BreakTies(scores);
        }
    }

    private static (double Mean, double Step) UndrawnOf(in ArmBelief belief) =>
        (belief.Mean, Math.Min(Math.Sqrt(belief.Variance), belief.Mean));

    private double Alone(in ArmBelief belief, bool isDrawn, double chance) =>
        !isDrawn ? UndrawnIndex(UndrawnOf(belief), chance)
        : belief.IsLopsided ? belief.Draw(Random)
        : belief.Quantile(Plain.Of(Random.NextNormal()));

    /// <summary>
    /// A draw may pass the ends of the range, where it still ranks the arms. Only on a route is it held there, since a cost below nothing
    /// would reward detours. A variance costs far more than a mean, so an arm that is not drawn stands at its mean.
    /// </summary>
    private double InContext(Forecast forecast, int place, int objective, in Estimate seen, bool isDrawn, double chance)
    {
        var normal = isDrawn ? Random.NextNormal() : 0;
        var variance = isDrawn ? forecast.VarianceOf(place, objective) : 0;
        var jitter = isDrawn ? 0 : Jitter * chance * forecast.NoiseOf(objective);
        var mean = forecast.MeanOf(place, objective);
        if (IsBounded)
        {
            mean = Blend.Of(Math.Clamp(mean, 0, 1), mean, KeptExcess);
            variance = Math.Min(MostVariance, variance);
        }

        var score = mean + (isDrawn ? Math.Sqrt(variance) * Contextual.Of(normal) : jitter);
        if (Model.ContextWeight(objective) is < 1 and var weight && Model.Populations[objective].BeliefOf(place, seen) is var belief)
        {
            score = Blend.Of(isDrawn ? belief.Quantile(Plain.Of(normal)) : UndrawnIndex(UndrawnOf(belief), chance), score, weight);
        }

        if (Model.TreeWeight(objective) is > 0 and var treeWeight && forecast.TreesOf(place, objective) is { Trust: > 0 } trees)
        {
            var step = isDrawn ? Math.Sqrt((BorrowedVariance * variance) + trees.Variance) * Contextual.Of(normal) : jitter;
            score = Blend.Of(score, trees.Mean + step, treeWeight * trees.Trust);
        }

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

/// <summary>The mean and the step of the undrawn arms that have these scores.</summary>
internal readonly record struct KeptIndex(Estimate Seen, (double Mean, double Step) Undrawn);

/// <summary>How a draw differs from one of the posterior, in its standard deviations.</summary>
/// <param name="Width">The standard deviation of the draw.</param>
/// <param name="Shift">By how much it is shifted to the better side.</param>
internal readonly record struct DrawShape(double Width, double Shift)
{
    public double Of(double normal) => Shift + (Width * normal);
}
