namespace ComoMab.Model;

/// <summary>
/// Thompson sampling (Thompson, 1933) from a model in which the arms share evidence: uniform on the super Pareto front of one draw
/// for each arm and objective from its posterior under <see cref="BayesModel"/>. It is not in the paper.
/// </summary>
/// <remarks>
/// Plain draws explore too much, above all among many arms, where some draw is always lucky. Narrowing them alone can shut a good arm
/// out, so they are also shifted towards the better side, which keeps most of their upper tail. And where an action holds only a
/// small part of the arms, only a share of those is drawn in a round, as in ε-exploring Thompson sampling (Jin et al., 2023). The
/// others stand just below their means. That share grows to all as rewards accumulate.
/// </remarks>
internal sealed class ComoBayes : IBuiltInPolicy
{
    public const string Id = "como-bayes";

    /// <summary>All arms are drawn once they have had so many rewards each, on average.</summary>
    private const double RewardsUntilAllDrawn = 1_000;

    /// <summary>By how many standard deviations an arm that is not drawn stands below its mean.</summary>
    private const double Caution = 0.2;

    private static readonly Exploration s_plain = new(DrawnPerPlace: 12, Width: 0.75, Shift: 0.35);

    /// <summary>Contexts vary the choice by themselves, so fewer and narrower draws do.</summary>
    private static readonly Exploration s_contextual = new(DrawnPerPlace: 8, Width: 0.6, Shift: 0.25);

    public string Name => Id;

    public bool IsOfFirstRelease => false;

    public IRewardModel NewModel(Setup setup, IEstimates arms, long rounds) => new BayesModel(setup, arms, rounds);

    public Proposal Propose(PolicyView view)
    {
        var model = (BayesModel)view.Model!;
        var (forecast, random, width) = (model.Contexts?.For(view.Context), view.RandomFor(0), view.ObjectiveCount);
        var rule = forecast is null ? s_plain : s_contextual;
        var open = Math.Max(1, view.PlaceCount - view.Excluded.AsSpan().Count(true));
        var share = Math.Min(
            1, (rule.DrawnPerPlace * view.MaxArmsPerAction / open) + (model.RewardCount(0) / RewardsUntilAllDrawn / view.PlaceCount));
        var round = new Round(
            model, (Estimates)view.Rows, view.Round, forecast, random, rule.Width, rule.Shift * share, view.Space.Family is PathFamily);
        var salt = random.NextBits();
        for (var place = 0; place < view.PlaceCount; place++)
        {
            var scores = view.Values.AsSpan(place * width, width);
            if (view.IsOpen(place))
            {
                var chance = Scatter(salt + ((ulong)place * 0x9E3779B97F4A7C15));
                round.Write(place, chance < share, chance, scores);
            }
            else
            {
                scores.Clear();
            }
        }

        return view.FromScores();
    }

    /// <summary>A number from 0 to 1 by the finaliser of SplitMix64 (Steele et al., 2014), which costs far less than a draw.</summary>
    private static double Scatter(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return (long)((bits ^ (bits >> 31)) >> 11) * (1.0 / (1L << 53));
    }

    /// <param name="DrawnPerPlace">About so many arms are drawn for each that an action can hold.</param>
    /// <param name="Width">The standard deviation of a draw, as a share of the posterior's.</param>
    /// <param name="Shift">By how many of the posterior's it is shifted when all arms are drawn.</param>
    private sealed record Exploration(double DrawnPerPlace, double Width, double Shift);

    /// <summary>The indices of one round.</summary>
    private readonly record struct Round(
        BayesModel Model, Estimates Table, long Number, Forecast? Forecast, SeededRandom Random, double Width, double Shift,
        bool IsRouting)
    {
        /// <param name="place">The arm's place.</param>
        /// <param name="isDrawn">Whether it is drawn in this round.</param>
        /// <param name="chance">A random number, which parts it from other arms that are not drawn and would tie.</param>
        /// <param name="scores">Takes its indices.</param>
        public void Write(int place, bool isDrawn, double chance, Span<double> scores)
        {
            var (arm, standing, hasConstant) = (Model.Cohort.Arms[place], (1e-3 * chance) - Caution, false);
            for (var objective = 0; objective < scores.Length; objective++)
            {
                var (population, isObserved) = (Model.Populations[objective], Table[arm, objective].Count > 0);
                var estimate = Table.EstimateOf(arm, objective, Number);
                var seen = isObserved ? estimate : default;
                hasConstant |= population.IsConstant;
                var score = population.IsConstant ? Surprise(population.Means[0], seen.Count, isDrawn)
                    : Forecast is not null && Forecast.Covers(objective) ? InContext(Forecast, place, objective, isDrawn, standing)
                    : Alone(population.BeliefOf(place, seen), isDrawn, standing);

                // Until its first reward, an arm's unreported plays count as the worst, against one for the prior.
                scores[objective] = isObserved || estimate.Count == 0 ? score : score / (1 + estimate.Count);
            }

            if (hasConstant)
            {
                BreakTies(scores);
            }
        }

        private double Alone(in ArmBelief belief, bool isDrawn, double standing) =>
            !isDrawn ? belief.Mean + (standing * Math.Min(Math.Sqrt(belief.Variance), belief.Mean))
            : belief.IsLopsided ? belief.Draw(Random)
            : belief.Quantile(Shift + (Width * Random.NextNormal()));

        /// <summary>
        /// A line may pass the ends of the range, where it still ranks the arms. Only on a route is it held there, since a cost below
        /// nothing would reward detours.
        /// </summary>
        private double InContext(Forecast forecast, int place, int objective, bool isDrawn, double standing)
        {
            var score = forecast.MeanOf(place, objective) + (isDrawn
                ? Math.Sqrt(forecast.VarianceOf(place, objective)) * (Shift + (Width * Random.NextNormal()))
                : (standing + Caution) * forecast.NoiseOf(objective));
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
}
