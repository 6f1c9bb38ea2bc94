using System.Runtime.CompilerServices;

namespace ComoMab.Model;

/// <summary>
/// Thompson sampling (Thompson, 1933) from a model in which the arms share evidence: uniform on the super Pareto front of one draw
/// for each arm and objective from its posterior under the run's <see cref="ILearner"/>. It is not in the paper.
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

    private static readonly Exploration s_plain = new(DrawnPerPlace: 12, Width: 0.75, Shift: 0.35);

    /// <summary>Draws have widened by half once the arms have had this share of that many rewards.</summary>
    private const double HalfWidened = 0.25;

    /// <summary>
    /// Contexts vary the choice by themselves, so at first fewer and narrower draws do. They widen, so that an arm that was unlucky in one
    /// kind of request is tried there again.
    /// </summary>
    private static readonly Exploration s_contextual = new(DrawnPerPlace: 8, Width: 0.3, Shift: 0.4, Widening: 0.3);

    public string Name => Id;

    public int Version => 2;

    public bool UsesLearner => true;

    public Proposal Propose(PolicyView view) => Draw(view, s_contextual, s_plain, isBounded: true);

    /// <param name="view">The round.</param>
    /// <param name="contextual">How regressions on a context are drawn.</param>
    /// <param name="beside">How the arms' means are drawn beside those.</param>
    /// <param name="isBounded">Whether regressions are held to the range.</param>
    public static Proposal Draw(PolicyView view, Exploration contextual, Exploration beside, bool isBounded)
    {
        var model = (IPooledModel)view.Model!;
        var forecast = model.ForecastOf(view.Context, view.Round, view.Scratch);
        var rule = forecast is null ? s_plain : contextual;
        var plain = forecast is null ? s_plain : beside;
        var open = Math.Max(1, view.PlaceCount - view.Excluded.AsSpan().Count(true));
        var grown = model.RewardCount(0) / RewardsUntilAllDrawn / view.PlaceCount;
        var share = Math.Min(1, (rule.DrawnPerPlace * view.MaxArmsPerAction / open) + grown);
        var round = new BayesRound(model, (Estimates)view.Rows, view.Round, forecast, view.RandomFor(0))
        {
            Plain = new(plain.Width, plain.Shift * share),
            Contextual = new(rule.Width + (rule.Widening * grown / (HalfWidened + grown)), rule.Shift * share),
            IsBounded = isBounded,
            Shapes = forecast is null && share >= 0.5 && view.Values.Length <= BeliefCache.MostCells && model is BayesModel own
                ? view.Beliefs.ShapesOf(own, view.Round)
                : null,
            IsRouting = view.Space.Family is PathFamily,
        };
        WriteIndices(round, share, view.Excluded, view.Values, view.ObjectiveCount);
        return view.FromScores();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void WriteIndices(in BayesRound round, double share, bool[] excluded, double[] values, int width)
    {
        Span<(double, double)> untouched = stackalloc (double, double)[width];
        var areAlike = round.WriteUntouched(untouched);
        var salt = round.Random.NextBits();
        var arms = round.Model.PooledArms.Arms;
        var table = round.Table;
        Span<KeptIndex> kept = areAlike && share < 0.5 ? stackalloc KeptIndex[width * BayesRound.KeptPerObjective] : [];
        for (var place = 0; place * width < values.Length; place++)
        {
            var scores = values.AsSpan(place * width, width);
            var chance = Scatter(salt + ((ulong)place * 0x9E3779B97F4A7C15));
            if (excluded.Length > 0 && excluded[place])
            {
                scores.Clear();
            }
            else if (areAlike && chance >= share && !table.IsTouched(arms[place]))
            {
                for (var objective = 0; objective < scores.Length; objective++)
                {
                    scores[objective] = BayesRound.UndrawnIndex(untouched[objective], chance);
                }
            }
            else if (chance < share
                ? !round.TryDraw(place, scores)
                : kept.IsEmpty || !round.TryWriteUndrawn(arms[place], chance, scores, kept))
            {
                round.Write(place, chance < share, chance, scores);
            }
        }
    }

    /// <summary>A number from 0 to 1 by the finaliser of SplitMix64 (Steele et al., 2014), which costs far less than a draw.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Scatter(ulong bits)
    {
        bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9;
        bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EB;
        return (long)((bits ^ (bits >> 31)) >> 11) * (1.0 / (1L << 53));
    }

    /// <param name="DrawnPerPlace">About so many arms are drawn for each that an action can hold.</param>
    /// <param name="Width">The standard deviation of a draw, as a share of the posterior's.</param>
    /// <param name="Shift">By how many of the posterior's it is shifted when all arms are drawn.</param>
    /// <param name="Widening">By how much the width grows as rewards accumulate.</param>
    internal sealed record Exploration(double DrawnPerPlace, double Width, double Shift, double Widening = 0);
}
