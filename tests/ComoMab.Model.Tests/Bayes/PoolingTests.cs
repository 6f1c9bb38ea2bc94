namespace ComoMab.Model.Tests;

/// <summary>How <c>como-bayes</c> learns without a context.</summary>
public class PoolingTests
{
    [Theory]
    [InlineData(0.2, 0.01)]
    [InlineData(0.03, 0.0002)]
    [InlineData(0.9, 0.002)]
    public void Quantiles_are_near_those_of_the_Beta_distribution(double mean, double variance)
    {
        var concentration = (mean * (1 - mean) / variance) - 1;
        foreach (var z in new[] { -1.5, 0, 1, 2 })
        {
            var exact = MathNet.Numerics.Distributions.Beta.InvCDF(
                mean * concentration, (1 - mean) * concentration, MathNet.Numerics.Distributions.Normal.CDF(0, 1, z));
            Assert.Equal(exact, new ArmBelief(mean, variance, Tail: 0).Quantile(z), 0.08 * Math.Sqrt(variance));
        }
    }

    [Fact]
    public void The_population_has_the_mean_and_spread_of_the_arms()
    {
        var random = new Random(1);
        var seen = Enumerable.Range(0, 2_000).Select(_ => 0.2 + (0.2 * random.NextDouble()))
            .Select(rate => Enumerable.Range(0, 40).Count(_ => random.NextDouble() < rate) / 40.0)
            .Select(mean => new Estimate { Count = 40, Mean = mean, Variance = mean * (1 - mean) }).ToArray();

        var population = PopulationFit.Of(seen, ArmFeatures.None);

        Assert.Equal(0.3, population.Means[0], 0.005);
        Assert.InRange(population.Spread * 0.3 * 0.7 / (0.2 * 0.2 / 12), 0.95, 1.3);
        Assert.Equal(1, population.Dispersion, 0.01);
    }

    [Theory]
    [InlineData(0, 10)]
    [InlineData(0, 1e5)]
    [InlineData(-1e5, 1e5)]
    public void A_range_that_is_far_too_wide_does_not_stop_learning(double low, double high)
    {
        var shop = new Shop(Shop.Of(8) with { Objectives = [new Objective { Name = "x", Goal = Goal.Min, Low = low, High = high }] });

        var plays = shop.Play(500, arm => 1 + (arm / 2.0) + (2 * shop.Random.NextDouble()));

        Assert.InRange(plays.Count(arm => arm == 0), 430, 500);
    }

    [Fact]
    public void One_good_arm_among_many_is_found_and_not_drawn_to_the_crowd()
    {
        var shop = new Shop(Shop.Of(60));

        var plays = shop.Play(3_000, arm => shop.Coin(arm == 37 ? 0.3 : 0.03));

        Assert.InRange(plays.TakeLast(500).Count(arm => arm == 37), 450, 500);
        Assert.Equal(0.3, shop.Expects(37), 0.03);
    }

    [Fact]
    public void A_jackpot_is_found_among_steady_arms()
    {
        var shop = new Shop(Shop.Of(10));

        var plays = shop.Play(2_000, arm => arm == 0 ? shop.Coin(0.2) : 0.1 + (0.02 * shop.Random.NextDouble()));

        Assert.InRange(plays.TakeLast(500).Count(arm => arm == 0), 450, 500);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(0.5)]
    public void Where_every_request_ends_alike_the_fast_arm_is_played(double outcome)
    {
        var scenario = Sketch.Choose(1, [outcome, 400], [outcome, 20], [outcome, 950]) with
        {
            Objectives = [new() { Name = "ok" }, new() { Name = "ms", Goal = Goal.Min, High = 1_000 }],
            Environment = new ConstantRewards(),
        };

        var (ours, papers) = (Story.Simulated(scenario.WithPolicy("como-bayes"), 1_000), Story.Simulated(scenario, 300).Summary());

        Assert.InRange(ours.Decisions.Count(decision => decision.Arms[0] == 1), 850, 1_000);
        Assert.DoesNotContain(ours.Summary().Notes, note => note.Contains("has been the same", StringComparison.Ordinal));
        Assert.Contains(papers.Notes, note => note.StartsWith("Every reward in \"ok\" has been the same", StringComparison.Ordinal));
    }

    [Fact]
    public void Average_items_that_join_do_not_take_over_the_page()
    {
        var random = new Random(3);
        var past = Enumerable.Range(0, 80).Select(arm => (Arm: arm, Mean: Enumerable.Range(0, 3_000)
            .Count(_ => random.NextDouble() < 0.003 + (0.004 * arm / 80)) / 3_000.0));
        var history = new History
        {
            Arms = [.. past.Select(each => new ArmHistory
            {
                Arm = $"a{each.Arm}",
                Samples = [new Sample { Count = 3_000, Mean = each.Mean, Variance = each.Mean * (1 - each.Mean) }],
            })],
        };
        var shop = new Shop(Shop.Of(80, places: 3) with { History = history });
        shop.Do(new ChangeArms { Add = [.. Enumerable.Range(0, 5).Select(arm => new Arm { Name = $"new {arm}" })] });

        var plays = shop.Play(500, arm => shop.Coin(arm >= 80 ? 0.005 : 0.003 + (0.004 * arm / 80)));

        Assert.InRange(plays.Count(arm => arm >= 80), 1, plays.Count / 2);
    }

    [Fact]
    public void An_arm_that_never_reports_does_not_take_over()
    {
        var shop = new Shop(Shop.Of(3) with { Feedback = new Feedback { Waits = [new() { Rounds = 20 }] } });

        var plays = shop.Play(2_000, arm => arm == 0 ? null : shop.Coin(0.1 * arm));

        Assert.InRange(plays.Count(arm => arm == 0), 1, 100);
    }

    [Fact]
    public void What_was_learned_of_a_brand_and_a_price_carries_to_arms_that_replace_them()
    {
        var scenario = Shop.Of(0) with
        {
            Arms = [.. Enumerable.Range(0, 24).Select(Item)],
            Actions = ChooseActions.Exactly(12),
            Features = new Dictionary<string, FeatureKind> { ["brand"] = FeatureKind.Category, ["price"] = FeatureKind.Number },
        };
        var shop = new Shop(scenario);
        shop.Play(300, arm => shop.Coin(Rate(arm)));

        shop.Do(new ChangeArms { Add = [.. Enumerable.Range(24, 24).Select(Item)], Disable = [.. scenario.Arms.Select(arm => arm.Name)] });

        Assert.All(Enumerable.Range(24, 24), arm => Assert.Equal(Rate(arm), shop.Expects(arm), 0.1));

        static double Rate(int arm) => 1 / (1 + Math.Exp((arm % 3) + (0.3 * (arm % 4)) - 1));

        static Arm Item(int arm) => new Arm { Name = $"a{arm}" }.WithColumn("brand", $"b{arm % 3}")
            .WithColumn("price", $"{10 << (arm % 4)}");
    }

    [Fact]
    public void Arms_that_are_not_drawn_share_a_standing_only_if_their_rewards_are_alike()
    {
        var past = Enumerable.Range(0, 40).Select(arm => new ArmHistory
        {
            Arm = $"a{arm}",
            Samples = [new Sample { Count = 8, Mean = 0.25 * (1 + (arm % 3)), Variance = 0.01 * (1 + (arm % 5)) }],
        });
        var run = new Shop(Shop.Of(40) with { History = new() { Arms = [.. past] } }).Run;
        var round = new BayesRound((IPooledModel)run.Learner, (Estimates)run.Estimates, 1, null, new SeededRandom(0));
        var (kept, quick, plain) = (new KeptIndex[BayesRound.KeptPerObjective], new double[1], new double[1]);

        Assert.All(Enumerable.Range(0, 40), arm =>
        {
            round.Write(arm, isDrawn: false, 0.5, plain);
            Assert.True(round.TryWriteUndrawn(arm, 0.5, quick, kept));
            Assert.Equal(plain, quick);
        });
    }

    [Fact]
    public void Disabled_arms_do_not_shape_the_prior()
    {
        var shop = new Shop(Shop.Of(20, places: 10));
        shop.Play(100, arm => shop.Coin(arm < 10 ? 0.9 : 0.1));

        shop.Do(new ChangeArms { Add = [new Arm { Name = "new" }], Disable = [.. Enumerable.Range(0, 10).Select(arm => $"a{arm}")] });

        Assert.InRange(shop.Expects(20), 0, 0.35);
    }

    [Fact]
    public void A_half_life_follows_a_change()
    {
        var shop = new Shop(Shop.Of(4) with { Policy = new PolicySettings { Name = "como-bayes", HalfLife = 200 } });
        shop.Play(1_000, arm => shop.Coin(arm == 0 ? 0.7 : 0.3));

        var plays = shop.Play(1_000, arm => shop.Coin(arm == 3 ? 0.7 : 0.3));

        Assert.InRange(plays.TakeLast(300).Count(arm => arm == 3), 240, 300);
    }

    [Fact]
    public void An_unknown_feature_or_a_text_for_a_number_is_refused()
    {
        var scenario = Shop.Of(0) with { Arms = [new Arm { Name = "a" }.WithColumn("price", "cheap")] };

        Assert.Contains("Did you mean \"price\"?", Refusal("prize"), StringComparison.Ordinal);
        Assert.Contains("arm \"a\", \"price\": \"cheap\" is not a number.", Refusal("price"), StringComparison.Ordinal);

        string Refusal(string feature) => FrontSummary
            .Super(scenario with { Features = new Dictionary<string, FeatureKind> { [feature] = FeatureKind.Number } }).ErrorValue.Message;
    }
}
