using System.Globalization;

namespace ComoMab.Model.Tests;

/// <summary>What a run concludes and advises where reports are partial, contexts matter, or limits cannot be met.</summary>
public class AdviceTests
{
    private static readonly double[] s_clickRates = [0.03, 0.04, 0.08, 0.12];
    private static readonly string[] s_kinds = ["x", "y", "z"];

    [Fact]
    public void Clicks_alone_order_the_arms_and_settle_nothing_until_the_default_is_given()
    {
        var shop = new Shop(Shop.Of(4));
        var plays = shop.Play(6_000, arm => shop.Coin(s_clickRates[arm]) == 1 ? 1 : null);
        var unsure = Recommend(shop);
        shop.Do(new ChangeSetup { Feedback = new() { Default = [0] } });

        Assert.InRange(plays.TakeLast(2_000).Count(arm => arm == 3), 1_500, 2_000);
        Assert.Equal((0, false), (unsure.Points.Count, unsure.Settled));
        Assert.Contains("""{"feedback": {"default": 0}}""", unsure.Advice, StringComparison.Ordinal);
        Assert.Contains("""{"feedback": {"default": "ignore"}}""", unsure.Advice, StringComparison.Ordinal);
        Assert.Equal(["a3"], Recommend(shop).Points[0].Arms);
        Assert.InRange(Recommend(shop).Points[0].Value[0], 0.105, 0.135);
    }

    [Fact]
    public void Sales_alone_are_told_from_a_sample_by_their_rates()
    {
        var sales = new Shop(Shop.Of(4));
        var sample = new Shop(Shop.Of(4));
        sales.Play(6_000, arm => sales.Coin(s_clickRates[arm]) == 1 ? 0.3 + (0.4 * sales.Random.NextDouble()) : null);
        sample.Play(6_000, _ => sample.Coin(0.05) == 1 ? 0.3 + (0.4 * sample.Random.NextDouble()) : null);

        Assert.Empty(Recommend(sales).Points);
        Assert.InRange(Recommend(sample).Points[0].Value[0], 0.45, 0.55);
    }

    [Fact]
    public void One_report_of_a_failure_shows_that_silence_is_no_failure()
    {
        var shop = new Shop(Shop.Of(2));
        shop.Play(1_000, _ => shop.Coin(0.1) == 1 ? 1 : null);
        Assert.Empty(Recommend(shop).Points);

        shop.Play(1, _ => 0);

        Assert.InRange(Recommend(shop).Points[0].Value[0], 0.9, 1);
    }

    [Fact]
    public void A_new_arm_whose_plays_are_seldom_graded_is_tried_until_it_wins()
    {
        double[] rates = [0.5, 0.6, 0.9];
        var shop = new Shop(Shop.Of(2) with { Feedback = new() { Waits = [new() { Rounds = 200 }] } });
        double? Grade(int arm) => shop.Coin(0.05) == 1 ? shop.Coin(rates[arm]) : null;
        shop.Play(5_000, Grade);
        shop.Do(new ChangeArms { Add = [new Arm { Name = "new" }] });

        Assert.InRange(shop.Play(10_000, Grade).Count(arm => arm == 2), 8_000, 10_000);
    }

    [Fact]
    public void Of_arms_with_one_row_each_the_best_row_wins()
    {
        var past = Enumerable.Range(0, 100)
            .Select(arm => new ArmHistory { Arm = $"a{arm}", Samples = [new Sample { Count = 1, Mean = 0.7 + (0.2 * arm / 99) }] });

        Assert.Equal(["a99"], Recommend(new Shop(Shop.Of(100) with { History = new() { Arms = [.. past] } })).Points[0].Arms);
    }

    [Fact]
    public void While_deciding_by_context_earns_more_the_advice_is_to_go_on()
    {
        double[][] rates = [[0.9, 0.9, 0.6], [0.3, 0.3, 0.85]];
        var gains = Enumerable.Range(0, 9).Select(seed =>
        {
            var shop = InKinds(Shop.Of(2), seed);
            Play(shop, 4_000, (arm, kind) => rates[arm][kind]);
            var advice = Recommend(shop);
            Assert.False(advice.Settled);
            Assert.StartsWith("Keep deciding: choosing by context earns about ", advice.Advice, StringComparison.Ordinal);
            return double.Parse(advice.Advice.Split(' ')[7], CultureInfo.InvariantCulture);
        });

        // The truth is 8.3 %. One run's figure rests on its few plays of the first arm in the third kind.
        Assert.InRange(gains.Order().ElementAt(4), 6, 9.9);
    }

    [Fact]
    public void With_a_context_the_run_follows_arms_that_trade_places()
    {
        var shop = InKinds(Shop.Of(2));
        Play(shop, 6_000, (arm, kind) => arm == kind % 2 ? 0.7 : 0.3);

        var after = Play(shop, 2_000, (arm, kind) => arm == kind % 2 ? 0.3 : 0.7);

        Assert.InRange(after.TakeLast(1_000).Count(play => play.Arm != play.Kind % 2), 900, 1_000);
    }

    [Fact]
    public void One_off_texts_leave_room_for_the_common_ones()
    {
        var shop = InKinds(Shop.Of(2));
        for (var text = 0; text < 260; text++)
        {
            shop.Play(_ => shop.Coin(0.5), Shop.Context(("kind", $"once {text}")));
        }

        var plays = Play(shop, 1_500, (arm, kind) => arm == kind % 2 ? 0.8 : 0.2);

        Assert.InRange(plays.TakeLast(500).Count(play => play.Arm == play.Kind % 2), 470, 500);
    }

    [Fact]
    public void Spellings_of_one_value_are_one_and_an_unknown_value_is_called_so()
    {
        var shop = InKinds(Shop.Of(2));
        Play(shop, 600, (arm, kind) => arm == kind % 2 ? 0.8 : 0.2);

        Assert.All(["Y", "y ", "ｙ"], (string text) => Assert.Equal(Recommend(shop, "y"), Recommend(shop, text)));
        Assert.DoesNotContain(Recommend(shop, "y").Notes, note => note.Contains("unknown", StringComparison.Ordinal));
        Assert.Contains(Recommend(shop, "w").Notes, note => note.Contains("\"w\" of \"kind\" is unknown", StringComparison.Ordinal));
    }

    [Fact]
    public void A_limit_on_arms_that_none_meets_gives_the_nearest_and_says_so()
    {
        double[] rates = [0.5, 0.87, 0.6];
        var shop = new Shop(Shop.Of(3));
        shop.Play(3_000, arm => shop.Coin(rates[arm]));
        shop.Do(new ChangePreference { Preference = new() { ArmAtLeast = Limit(shop, 0, 0.95) } });

        var advice = Recommend(shop);

        Assert.Equal((false, true, "a1"), (advice.Settled, advice.LimitsDropped, advice.Points[0].Arms[0]));
        Assert.StartsWith("By the estimates, no action meets", advice.Advice, StringComparison.Ordinal);
    }

    [Fact]
    public void A_limit_on_a_mean_that_no_mix_meets_leads_the_advice()
    {
        var shop = new Shop(Shop.Of(2));
        shop.Play(1_000, arm => shop.Coin(0.3 + (0.3 * arm)));
        shop.Do(new ChangePreference { Preference = new() { MeanAtLeast = Limit(shop, 0, 0.9) } });

        Assert.False(Recommend(shop).Settled);
        Assert.StartsWith("By the estimates, no action meets the limits on a mean", Recommend(shop).Advice, StringComparison.Ordinal);
    }

    [Fact]
    public void One_context_under_a_limit_on_a_mean_gets_its_true_split()
    {
        // The dear arm gains most in kind x, a third of the requests, and the limit pays for it in an eighth of all.
        var story = Story.Live(InKinds(Shop.Of(2)).Run.Scenario with
        {
            Objectives = [new() { Name = "quality" }, new() { Name = "cost", Goal = Goal.Min }],
            Prefer = new() { MeanAtMost = new Dictionary<string, double> { ["cost"] = 0.2 } },
        });
        var random = new Random(1);
        for (var round = 1; round <= 3_000; round++)
        {
            var kind = random.Next(3);
            var arm = ((ActionSelected)story.When(new SelectAction { Context = Shop.Context(("kind", s_kinds[kind])) })[^1]).Arms[0];
            story.When(Story.Report(
                round, $"a{arm}", 0.4 + (0.1 * random.NextDouble()) + (arm * (kind == 0 ? 0.4 : 0.1)), 0.1 + (0.8 * arm)));
        }

        var points =
            Recommendation.Of(story.State.Run, ContextRules.Resolve(story.State.Run.Scenario.Context, Shop.Context(("kind", "x")))).Points;

        Assert.InRange(points.Single(point => point.Arms[0] == "a1").Share!.Value, 0.33, 0.42);
    }

    [Fact]
    public void A_settled_answer_says_how_old_its_evidence_on_the_rivals_is()
    {
        var shop = new Shop(Shop.Of(2));
        shop.Play(3_000, arm => shop.Coin(0.2 + (0.5 * arm)));

        Assert.True(Recommend(shop).Settled);
        Assert.Matches(@"the evidence on some is [12],\d\d\d rounds old", Recommend(shop).Advice);
    }

    private static Dictionary<string, double> Limit(Shop shop, int objective, double value) =>
        new() { [shop.Run.Objectives[objective].Name] = value };

    private static Shop InKinds(Scenario scenario, int seed = 0) =>
        new(scenario with { Context = new Dictionary<string, FeatureKind> { ["kind"] = FeatureKind.Category } }, seed);

    private static List<(int Arm, int Kind)> Play(Shop shop, int rounds, Func<int, int, double> rateOf) =>
    [
        .. Enumerable.Range(0, rounds).Select(_ => shop.Random.Next(s_kinds.Length))
            .Select(kind => (shop.Play(arm => shop.Coin(rateOf(arm, kind)), Shop.Context(("kind", s_kinds[kind])))[0], kind)),
    ];

    private static Recommendation Recommend(Shop shop, string? kind = null) =>
        Recommendation.Of(shop.Run, ContextRules.Resolve(shop.Run.Scenario.Context, kind is null ? null : Shop.Context(("kind", kind))));
}
