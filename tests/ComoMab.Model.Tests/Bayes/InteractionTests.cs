using ComoMab.Benchmarks;

namespace ComoMab.Model.Tests;

public class InteractionTests
{
    public static TheoryData<string> Ways => ["plain", "only sales are reported", "ranked", "beside a text"];

    [Theory]
    [MemberData(nameof(Ways))]
    public void Parts_that_matter_only_together_are_learned_within_1000_rounds(string way)
    {
        var runs = Enumerable.Range(0, 10).Select(seed => new Markets(seed, scenario => way switch
        {
            "plain" => scenario,
            "ranked" => scenario with { Actions = new RankActions { Count = 1 } },
            "beside a text" => scenario with { Context = scenario.Context.Append(new("query", FeatureKind.Text)).ToDictionary() },
            _ => scenario with { Feedback = new() { Default = [0], Waits = [new() { Rounds = 50 }] } },
        })).ToList();

        runs.ForEach(run => run.Play(1_000));

        Assert.InRange(runs.Count(run => Markets.All.All(market => run.Recommend(market).Points[0].Arms[0] == market.Label)), 9, 10);
        Assert.InRange(runs.Average(run => run.Play(200)), 0.9, 1);
    }

    [Theory]
    [InlineData(300)]
    [InlineData(3_000)]
    public void Intervals_hold_in_each_market_and_no_one_arm_is_settled_on_for_all(int rounds)
    {
        var runs = Enumerable.Range(0, 20).Select(seed => new Markets(seed)).ToList();
        runs.ForEach(run => run.Play(rounds));

        var holds = runs.SelectMany(run => Markets.All.Select(market => run.Recommend(market).Points[0] is var best
            && (best.Arms[0] == market.Label ? 0.7 : 0.3) is var truth && best.Low[0] <= truth && truth <= best.High[0]));
        var overall = runs.ConvertAll(run => Recommendation.Of(run.Run, RequestContext.Empty));

        Assert.InRange(holds.Count(held => held), 72, 80);
        Assert.InRange(overall.Count(answer => answer.Points[0].Low[0] <= 0.5 && 0.5 <= answer.Points[0].High[0]), 17, 20);
        Assert.DoesNotContain(overall, answer => answer.Settled);
    }

    [Fact]
    public void The_run_follows_when_the_arms_trade_places_in_every_market()
    {
        var runs = Enumerable.Range(0, 5).Select(seed => new Markets(seed)).ToList();
        foreach (var run in runs)
        {
            run.Play(5_000);
            run.AreSwapped = true;
            run.Play(3_000);
        }

        Assert.InRange(runs.Average(run => run.Play(300)), 0.9, 1);
    }

    [Fact]
    public void A_first_new_candidate_and_a_change_to_ranking_keep_what_was_learned_of_contexts()
    {
        RunCommand[] commands =
        [
            new SelectAction { Candidates = [new Arm { Name = "A" }.WithColumn("tier", "1"), new Arm { Name = "B" }] },
            new ChangeSetup { Actions = new RankActions { Count = 1 } },
        ];
        Assert.All(commands, command =>
        {
            var run = new Markets(1);
            run.Play(2_000);

            run.Do(command);

            Assert.IsType<FeatureModel>(run.Run.Learner);
            Assert.InRange(run.Play(40), 0.9, 1);
        });
    }

    [Fact]
    public void A_change_from_ranking_keeps_what_was_learned_of_contexts()
    {
        var shop = new Shop(Shop.Of(2, 1, ("device", FeatureKind.Category)) with { Actions = new RankActions { Count = 1 } });
        for (var round = 0; round < 1_000; round++)
        {
            shop.Play(arm => shop.Coin(arm == round % 2 ? 0.8 : 0.2), Shop.Context(("device", $"d{round % 2}")));
        }

        var before = Expected();
        shop.Do(new ChangeSetup { Actions = ChooseActions.Exactly(1) });

        Assert.IsType<BayesModel>(shop.Run.Learner);
        Assert.InRange(before[0] - before[1], 0.2, 1);
        Assert.All(before.Zip(Expected()), pair => Assert.Equal(pair.First, pair.Second, tolerance: 0.1));

        double[] Expected() => [shop.Expects(0, Shop.Context(("device", "d0"))), shop.Expects(0, Shop.Context(("device", "d1")))];
    }

    [Fact]
    public void Texts_that_become_common_count_after_thousands_of_others_have_come_and_gone()
    {
        var shop = new Shop(Shop.Of(2, 1, ("campaign", FeatureKind.Category)));
        for (var round = 0; round < 9_000; round++)
        {
            // Each of the first 400 comes often enough for any place, and the others once.
            shop.Play(_ => shop.Coin(0.5), Shop.Context(("campaign", round < 6_000 ? $"old {round / 15}" : $"once {round}")));
        }

        var right = Enumerable.Range(0, 2_500).Select(round =>
            shop.Play(arm => shop.Coin(arm == round % 2 ? 0.8 : 0.2), Shop.Context(("campaign", $"New {round % 20}")))[0] == round % 2);

        Assert.InRange(right.ToList()[^500..].Count(isRight => isRight), 450, 500);
        Assert.InRange(((BayesModel)shop.Run.Learner).ColumnCount, 200, 251);
    }

    [Fact]
    public void A_rare_band_of_a_number_is_found_among_numbers_that_tell_nothing()
    {
        var context = Enumerable.Range(0, 6).ToDictionary(part => $"n{part}", _ => FeatureKind.Number);
        var random = new Random(0);
        var rows = Enumerable.Range(0, 4_000).Select(_ => context.Keys.ToDictionary(name => name, _ => (ContextValue)random.NextDouble()))
            .Select(row => new LabelledRow(row["n0"].Number is > 0.4 and < 0.6 == row["n1"].Number > 0.3 ? "in" : "out", row)).ToList();
        var run = new Labeller(0, context, ["in", "out"]);

        run.Play(rows[..3_000], 3_000);

        Assert.InRange(run.Play(rows[3_000..], 1_000), 0, 60);
    }

    [Fact]
    public void Trees_get_next_to_no_weight_where_the_context_is_noise_and_remember_a_bounded_sample()
    {
        var shop = new Shop(Shop.Of(2, 1, ("x", FeatureKind.Number), ("y", FeatureKind.Number)));
        var sizes = new List<long>();
        var weights = new List<double>();
        for (var round = 1; round <= 40_000; round++)
        {
            shop.Play(arm => shop.Coin(0.1 + (0.2 * arm)), Shop.Context(("x", shop.Random.NextDouble()), ("y", shop.Random.NextDouble())));
            weights.Add(((BayesModel)shop.Run.Learner).TreeWeight(0));
            sizes.AddRange(round % 1_000 == 0 ? [SnapshotWriter.SizeOf(shop.Run.Learner.Write)] : []);
        }

        Assert.InRange(weights.Average(), 0, 0.1);
        Assert.InRange(sizes[20..].Max(), 0, 1.1 * sizes[..20].Max());
    }

    [Fact]
    public void A_thinned_sample_keeps_the_sums_and_the_rare_clicks()
    {
        var random = new Random(0);
        var all = new TreeRows(1, [], []).With(1, [.. Enumerable.Range(0, 8_000).Select(
            row => (new float[] { row }, ScoreSums.Replacing(double.NaN, random.NextDouble() < 0.02 ? 1 : 0, 1)))]);

        var kept = all.Thinned(2_000, Ensemble.Flat(all), 0.5);

        Assert.InRange(kept.Count, 1_999, 2_001);
        Assert.Equal(all.Total.Sum, kept.Sums.Count(row => row.Scores.Sum == 1));
        Assert.Equal(all.Total.Weight, kept.Total.Weight, tolerance: 5);
    }

    [Fact]
    public void Words_that_tell_nothing_cost_next_to_nothing()
    {
        var shares = Enumerable.Range(0, 4).Select(seed =>
        {
            var shop = new Shop(Shop.Of(3, 1, ("query", FeatureKind.Text)), seed);
            return Enumerable.Range(0, 2_000).Select(_ => shop.Play(arm => shop.Coin(arm == 1 ? 0.4 : 0.25), Shop.Context(
                ("query", string.Join(' ', Enumerable.Range(0, 8).Select(_ => $"w{shop.Random.Next(500)}")))))[0]).ToList()[1_000..]
                .Count(arm => arm == 1) / 1e3;
        });

        Assert.InRange(shares.Average(), 0.9, 1);
    }

    [Fact]
    public void A_misspelt_column_in_without_is_refused_among_candidates()
    {
        var shop = new Shop(Shop.Of(0));
        Arm[] rows = [new Arm { Name = "a" }.WithColumn("kind", "toys"), new Arm { Name = "b" }.WithColumn("kind", "books")];

        var refusal = Decider.Default.Handle(shop.State, new SelectAction { Candidates = rows, Without = ["knd=toys"] }).ErrorValue;
        var decision = (ActionSelected)shop.Do(new SelectAction { Candidates = rows, Without = ["kind=toys", "kind=games"] })[^1];

        Assert.Contains("column \"knd\"", refusal.Message, StringComparison.Ordinal);
        Assert.Equal(["b"], shop.Run.Setup.NamesOf(decision.Arms));
    }
}
