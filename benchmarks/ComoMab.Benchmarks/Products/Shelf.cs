using System.Globalization;

namespace ComoMab.Benchmarks;

/// <summary>
/// A list of 5 out of 30 candidates, from 300 items of 10 kinds, for 4 segments of readers. They read from the top until they click or give
/// up. Each candidate has the score of an old ranker, whose list is the baseline.
/// </summary>
internal sealed class Shelf(int seed) : Product(seed)
{
    private const int Items = 300, Offered = 30, Places = 5, Kinds = 10, Segments = 4, Batch = 20;
    private const double Patience = 0.85;

    /// <returns>What the learner earned as a share of the oracle, and whether the lift, if there is one, holds the truth.</returns>
    public (double OfOracle, bool LiftHolds) Play(int requests, bool tellsSeen, bool hasHoldout = false)
    {
        var quality = Array.ConvertAll(Normals(Items, 0.6), each => each - 3.2);
        var scores = Array.ConvertAll(quality, each => Math.Round(Logistic(each + Normal(0.6)), 4));
        var taste = Normals(Segments * Kinds, 0.5);
        Arm[] rows =
        [
            .. scores.Select((score, item) => new Arm { Name = $"{item}" }.WithColumn("kind", $"k{item % Kinds}")
                .WithColumn("score", score.ToString(CultureInfo.InvariantCulture))),
        ];
        Start(new Scenario
        {
            Objectives = [new() { Name = "click" }],
            Actions = new RankActions { Count = Places },
            Context = new Dictionary<string, FeatureKind> { ["segment"] = FeatureKind.Category },
            Features = new Dictionary<string, FeatureKind> { ["kind"] = FeatureKind.Category, ["score"] = FeatureKind.Number },
            Holdout = hasHoldout ? new() { Share = 0.1, FromRequest = true } : null,
        });
        double earned = 0, possible = 0, old = 0;
        var catalogue = Enumerable.Range(0, Items).ToArray();
        for (var round = 0; round < requests; round += Batch)
        {
            var asked = Enumerable.Range(0, Batch).Select(_ => (Segment: Random.Next(Segments), Items: Sample())).ToArray();
            Play(
                [
                    .. asked.Select(each => new SelectAction
                    {
                        Context = new Dictionary<string, ContextValue> { ["segment"] = $"s{each.Segment}" },
                        Candidates = [.. each.Items.Select(item => rows[item])],
                        Baseline = hasHoldout ? [.. Top(each.Items, item => scores[item]).Select(item => $"{item}")] : [],
                    }),
                ],
                (index, number, names) =>
                {
                    var (segment, offered) = asked[index];
                    double Rate(int item) => Logistic(quality[item] + taste[(segment * Kinds) + (item % Kinds)]);
                    var shown = Array.ConvertAll(names, name => Rate(int.Parse(name, CultureInfo.InvariantCulture)));
                    if (!Run.Ledger.Find(number)!.Selected.Holdout)
                    {
                        earned += Worth(shown);
                        possible += Worth(Top(offered, Rate).Select(Rate));
                        old += Worth(Top(offered, item => scores[item]).Select(Rate));
                    }

                    var (seen, clicked) = Read(shown);
                    return new RewardReport
                    {
                        Round = number,
                        Rewards = [.. names.Take(tellsSeen ? seen : Places)
                            .Select((name, place) => Reward.Of(name, place == clicked ? 1 : 0))],
                        Seen = tellsSeen ? seen : null,
                    };
                });
        }

        var truth = (earned - old) / (requests - Run.Counts.HoldoutRounds);
        return (earned / possible, !hasHoldout || (Lift.AllOf(Run)[0] is var lift && lift.Low <= truth && truth <= lift.High));

        int[] Sample()
        {
            Random.Shuffle(catalogue);
            return catalogue[..Offered];
        }
    }

    private static IEnumerable<int> Top(int[] items, Func<int, double> score) => items.OrderByDescending(score).Take(Places);

    private static double Worth(IEnumerable<double> rates) =>
        rates.Reverse().Aggregate(0.0, (rest, rate) => rate + ((1 - rate) * Patience * rest));

    private (int Seen, int? Clicked) Read(double[] rates)
    {
        for (var place = 0; ; place++)
        {
            var clicks = Coin(rates[place]) > 0;
            if (clicks || place == rates.Length - 1 || Coin(Patience) == 0)
            {
                return (place + 1, clicks ? place : null);
            }
        }
    }
}
