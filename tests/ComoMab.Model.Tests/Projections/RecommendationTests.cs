using ComoMab.Benchmarks;

namespace ComoMab.Model.Tests;

public class RecommendationTests
{
    /// <summary>
    /// The benchmark has 200 trials of these and more. Of 40 that each come out right 92 times in 100, fewer than 32 do so less than
    /// once in 200 times. The raw means are held to be wrong, so that the cases stay ones where picking matters.
    /// </summary>
    [Theory]
    [InlineData("3 of 34 equal arms, 300 rows each")]
    [InlineData("10 of 200 at 10 to 60 %, 15 rows each")]
    [InlineData("2 of 30 skewed measurements, 60 rounds")]
    public void Intervals_and_risks_hold_for_arms_that_were_picked_for_their_means(string name)
    {
        var outcome = CoverageTrial.All.Single(trial => trial.Name == name).Run("como-ts", name.Contains("200") ? 20 : 40);

        Assert.InRange(outcome.Covered, name.Contains("200") ? 0.65 : 0.8, 1);
        Assert.InRange(outcome.WithinRisk, 0.85, 1);
        Assert.InRange(Math.Abs(outcome.Bias), 0, outcome.RawBias / 3);
    }

    [Theory]
    [InlineData("1 good arm among 60, 100 rows each")]
    [InlineData("2 of 12 in two objectives, 500 rounds")]
    public void Intervals_and_risks_hold_for_an_outlier_and_on_a_front(string name)
    {
        var outcome = CoverageTrial.All.Single(trial => trial.Name == name).Run("como-bayes", trials: 30);

        Assert.InRange(outcome.Covered, 0.8, 1);
        Assert.InRange(outcome.WithinRisk, 0.85, 1);
    }

    [Fact]
    public void A_lucky_arm_has_a_wide_interval_and_the_established_one_is_shown_too()
    {
        var advice = WithCoins((1, 1), (10_000, 0.3)).Recommend();

        Assert.Equal([("a0", false), ("a1", true)], advice.Points.Select(point => (point.Arms[0], point.Safer)));
        Assert.InRange(advice.Points[0].Low[0], 0, 0.29);
        Assert.Equal(1, advice.Points[0].Observed[0]);
        Assert.InRange(advice.Points[0].Value[0], 0.35, 0.8);
        Assert.Equal(0.3, advice.Points[1].Low[0], 0.012);
    }

    [Fact]
    public void The_advice_says_when_more_rounds_are_worth_it()
    {
        var (close, clear) = (WithCoins((200, 0.31), (200, 0.3)).Recommend(), WithCoins((2_000, 0.5), (2_000, 0.3)).Recommend());

        Assert.Equal((false, true, 0), (close.Settled, clear.Settled, clear.Points[0].Risk));
        Assert.InRange(close.Points[0].Risk, 0.02, 0.09);
        Assert.StartsWith(
            "More rounds are worth it: another action may still beat this one, by up to ", close.Advice, StringComparison.Ordinal);
        Assert.Equal("More rounds would add little: it is unlikely that another action beats this one.", clear.Advice);
    }

    [Fact]
    public void An_arm_that_was_never_tried_keeps_the_question_open() =>
        Assert.False(WithCoins((2_000, 0.5), (2_000, 0.3), (0, 0)).Recommend().Settled);

    [Fact]
    public void The_same_events_give_the_same_figures() =>
        Assert.Equal(WithCoins((20, 0.3), (30, 0.4), (5, 0)).Recommend(), WithCoins((20, 0.3), (30, 0.4), (5, 0)).Recommend());

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Rewards_that_never_varied_are_not_taken_for_certain(double reward)
    {
        var point = Assert.Single(WithCoins((100, reward)).Recommend().Points);

        Assert.InRange(point.High[0] - point.Low[0], 0.015, 0.06);
        Assert.Equal(reward, point.Value[0], 0.015);
    }

    [Fact]
    public void It_answers_for_a_few_enabled_arms_among_very_many()
    {
        var scenario = Shop.Of(99_100, places: 5);
        var shop =
            new Shop(scenario with { Arms = [.. scenario.Arms.Select((arm, index) => arm.WithColumn("old", $"{index < 99_000}"))] });
        shop.Do(new ChangeArms { Disable = ["old=True"] });
        shop.Play(200, arm => arm >= 99_095 ? 0.9 : 0.5 * shop.Random.NextDouble());

        Assert.Equal(scenario.Arms.TakeLast(5).Select(arm => arm.Name), Recommendation.Of(shop.Run, RequestContext.Empty).Points[0].Arms);
    }

    [Fact]
    public void A_front_that_is_out_of_reach_is_sampled()
    {
        var random = new Random(1);
        var scenario = Shop.Of(1_500, places: 700) with { Objectives = [new() { Name = "x" }, new() { Name = "y" }] };
        var past = scenario.Arms.Select(arm => new ArmHistory
        {
            Arm = arm.Name,
            Samples = [.. scenario.Objectives.Select(_ => new Sample { Count = 50, Mean = random.NextDouble() })],
        });

        var advice = Story.Live(scenario with { History = new History { Arms = [.. past] } }).Recommend();

        Assert.StartsWith("The whole front is too large", Assert.Single(advice.Notes), StringComparison.Ordinal);
        Assert.InRange(advice.Points.Count, 10, 18);
        Assert.All(advice.Points.Zip(advice.Points.Skip(1)), pair => Assert.True(pair.First.Value[1] < pair.Second.Value[1]));
    }

    [Fact]
    public void With_many_objectives_it_gives_the_front_that_brute_force_does()
    {
        var random = new Random(1);
        var scenario = Sketch.Choose(
            3, [.. Enumerable.Range(0, 12).Select(_ => Enumerable.Range(0, 7).Select(_ => random.Next(1, 10) / 10.0).ToArray())]);
        var story = Story.Simulated(scenario with { Environment = new ConstantRewards(), Policy = new() { Name = "uniform" } }, 600);

        Assert.Equal(
            FrontSummary.Pareto(scenario).Unwrap().Points.Select(point => string.Join(' ', point.Arms)),
            story.Recommend().Points.Select(point => string.Join(' ', point.Arms)));
    }

    [Fact]
    public void Trade_offs_mark_an_arm_that_breaks_a_limit()
    {
        var scenario = Sketch.Choose(1, [0.9, 0.2], [0.3, 0.8]) with
        {
            Prefer = new Preference { ArmAtMost = new Dictionary<string, double> { ["y"] = 0.5 } },
        };

        Assert.All(
            [FrontSummary.Pareto(scenario).Unwrap().Points, Story.Simulated(scenario, 200).Summary().LearnedFront!],
            points => Assert.Equal([null, "b"], points.Select(point => point.PastLimits?.Single())));
    }

    [Fact]
    public void Means_that_are_closer_than_the_grid_get_a_notice_whose_remedy_works()
    {
        var scenario = Sketch.Choose(1, [1e-12], [3e-10], [1e-3]) with { Environment = new ConstantRewards() };

        Assert.Contains("closer than the grid", Assert.Single(FrontSummary.Super(scenario).Unwrap().Notes), StringComparison.Ordinal);
        Assert.Contains(
            Story.Simulated(scenario, 10).Summary().Notes, note => note.Contains("closer than the grid", StringComparison.Ordinal));
        Assert.Empty(FrontSummary.Super(scenario with { Objectives = [new() { Name = "x", High = 1e-3 }] }).Unwrap().Notes);
    }

    private static Story WithCoins(params (int Count, double Mean)[] arms) => Story.Live(Shop.Of(arms.Length).WithPolicy("como-ts") with
    {
        History = new History
        {
            Arms = [.. arms.Select((arm, index) => new ArmHistory
            {
                Arm = $"a{index}",
                Samples = [new Sample { Count = arm.Count, Mean = arm.Mean, Variance = arm.Mean * (1 - arm.Mean) }],
            })],
        },
    });
}
