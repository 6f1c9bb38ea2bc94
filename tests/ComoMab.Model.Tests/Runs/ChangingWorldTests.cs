namespace ComoMab.Model.Tests;

public class ChangingWorldTests
{
    private static readonly Scenario s_channels = Sketch.Equal(1, of: 4) with
    {
        Arms = [.. Sketch.Equal(1, of: 4).Arms.Select((arm, index) => arm.WithColumn("channel", $"{index / 2}"))],
    };

    [Fact]
    public void Without_lasts_one_decision_and_its_opening_rounds_stay_owed()
    {
        var story = Story.Live(s_channels);

        var first = story.Decide("channel=0");

        Assert.Equal([0, 1], first.Without);
        Assert.Equal(
            [2, 0, 1, 3], new[] { first, story.Decide(), story.Decide(), story.Decide() }.Select(d => d.Arms.Single()));
    }

    [Theory]
    [InlineData("a,b,channel=1", "No action is left")]
    [InlineData("q", "no arm \"q\"")]
    [InlineData("channel=7", "No arm has \"7\"")]
    [InlineData("band=1", "no column \"band\"")]
    public void A_bad_without_is_refused_by_name(string without, string problem) => Assert.Contains(
        problem, Story.Live(s_channels).Refused(new SelectAction { Without = [without] })
            .Problem, StringComparison.Ordinal);

    [Fact]
    public void A_name_wins_over_its_other_readings()
    {
        var story = Story.Live(
            s_channels with
            {
                Arms = [.. s_channels.Arms, new() { Name = "a,b", Means = [0, 0] }, new() { Name = "channel=0", Means = [0, 0] }],
            });

        Assert.Equal([4, 5], story.Decide("a,b", "channel=0").Without);
    }

    [Fact]
    public void A_disabled_arm_is_not_played_and_keeps_what_was_learned()
    {
        var story = Story.Live(s_channels);
        story.Play(4, _ => [1, 1]);

        story.When(new ChangeArms { Disable = ["channel=0"] });

        Assert.Empty(story.When(new ChangeArms { Disable = ["a"], Enable = ["c"] }));
        Assert.Equal([2, 3], story.Play(20, _ => [0, 0]).Distinct().Order());
        Assert.Equal("No action would be left.", story.Refused(new ChangeArms { Disable = ["channel=1"] }).Problem);
        story.When(new ChangeArms { Enable = ["a"] });
        Assert.Equal((0, null, 1), (story.Decide().Arms[0], story.Decisions.Last().Opening, story.State.Run.MeanOf(0, 0)));
    }

    [Theory]
    [InlineData("como-ucb")]
    [InlineData("como-kl")]
    [InlineData("como-ts")]
    public void An_added_arm_is_tried_promptly_and_wins_if_it_is_the_best(string policy)
    {
        var (story, random) = (Story.Live(Sketch.Equal(1, of: 3).WithPolicy(policy)), new Random(2));
        double?[] Toss(int arm) =>
            [.. Enumerable.Range(0, 2).Select(_ => (double?)(random.NextDouble() < (arm == 3 ? 0.9 : 0.5) ? 1 : 0))];
        story.Play(2_000, Toss);
        var add = new ChangeArms { Add = [new() { Name = "new" }] };

        story.When(add);
        var arms = story.Play(500, Toss);

        Assert.InRange(arms.IndexOf(3), 0, 10);
        Assert.True(arms.Count(arm => arm == 3) > 450);
        Assert.Empty(story.When(add));
        Assert.Contains("repeated", story.Refused(new ChangeArms { Add = [add.Add[0].WithColumn("k", "v")] })
            .Problem, StringComparison.Ordinal);
    }

    [Fact]
    public void History_raises_m_and_not_t_and_spares_its_arms_their_opening()
    {
        var sample = new Sample { Count = 16, Mean = 0.25 };
        var story = Story.Live(
            Sketch.Equal(1, of: 2) with { History = new() { Arms = [new() { Arm = "a", Samples = [sample, sample] }] } });

        Assert.Null(story.Decide("b").Opening);
        Assert.Equal(1, story.Decide().Opening);
        var first = story.Explain(1).Estimates[0];
        Assert.Equal((16, 0.25), (first.Count, first.Mean[0]));
        Assert.Equal(Math.Sqrt(2 * Math.Log(Math.Pow(2, 0.25)) / 16), first.Radius![0], 1e-12);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_weight_halves_in_each_half_life_after_its_decision_whenever_it_is_reported(bool inOrder)
    {
        var story = Story.Live(Sketch.Choose(1, [0]) with { Policy = new() { Name = "como-ucb", HalfLife = 2 } });
        story.Play(4, _ => null);
        ObserveRewards[] reports = [Story.Report(1, "a", 1), Story.Report(3, "a", 0)];

        (inOrder ? reports : [.. Enumerable.Reverse(reports)]).ToList().ForEach(report => story.When(report));
        story.Decide();

        // In round 5 the weights are ¼ and ½.
        Assert.Equal(1 / 3.0, story.State.Run.MeanOf(0, 0)!.Value, 1e-12);
        Assert.Equal(Math.Sqrt(2 * Math.Log(4) / 0.75), story.Explain(5).Estimates[0].Radius![0], 1e-12);
    }

    [Fact]
    public void A_half_life_cuts_regret_to_a_third_when_the_best_and_worst_arms_swap()
    {
        double Regret(double? halfLife) => Enumerable.Range(0, 5).Average(seed =>
        {
            double[] means = [0.1, 0.26, 0.42, 0.58, 0.74, 0.9];
            var scenario = Sketch.Equal(1, of: 6) with
            {
                Policy = new() { Name = "como-ts", HalfLife = halfLife },
                Environment = new CustomRewards { Name = "swap" },
            };
            var swap = new Swap(means);
            return Story.Simulated(scenario, 20_000, (ulong)seed, decider: Decider.Default.WithEnvironment(swap))
                .Decisions.Sum(d => 0.9 - swap.MeanOf(d.Arms[0], d.Round));
        });

        var (forgetting, remembering) = (Regret(1_000), Regret(null));

        Assert.True(forgetting <= remembering / 3, $"{forgetting} against {remembering}");
    }

    [Fact]
    public void Weights_pick_one_trade_off_in_units_of_the_range()
    {
        var scenario = new Scenario
        {
            Objectives = [new() { Name = "x" }, new() { Name = "ms", Goal = Goal.Min, High = 1_000 }],
            Arms = [new() { Name = "a", Means = [0.9, 500] }, new() { Name = "b", Means = [0.3, 300] }],
            Actions = ChooseActions.Exactly(1),
            Environment = new ConstantRewards(),
        };
        int Favourite(double weightOfMs) => Story
            .Simulated(
                scenario with { Prefer = new() { Weights = new Dictionary<string, double> { ["x"] = 1, ["ms"] = weightOfMs } } },
                2_000)
            .Decisions.CountBy(d => d.Arms[0]).MaxBy(count => count.Value).Key;

        Assert.Equal((0, 1), (Favourite(2), Favourite(5)));
    }

    [Fact]
    public void A_limit_leaves_an_arm_out_once_chance_cannot_explain_its_miss_and_is_dropped_if_nothing_remains()
    {
        var story = Story.Live(
            Sketch.Equal(1, of: 2) with { Prefer = new() { ArmAtMost = new Dictionary<string, double> { ["y"] = 0.5 } } });

        var arms = story.Play(300, arm => arm == 0 ? [1, 0.9] : [0, 0.4]);

        Assert.InRange(arms.Count(arm => arm == 0), 3, 15);
        Assert.DoesNotContain(story.Decisions, decision => decision.LimitsDropped);
        Assert.Equal(["b"], Assert.Single(story.Recommend().Points).Arms);
        Assert.True(story.Decide("b") is { LimitsDropped: true, Arms: [0] });
    }

    [Theory]
    [InlineData(1, 505.1, false)]
    [InlineData(1, 505.3, true)]
    [InlineData(3_000, 506.8, false)]
    [InlineData(3_000, 507.0, true)]
    public void A_limit_allows_a_margin_of_standard_errors_that_grows_with_t(int round, double limit, bool isLeftOut)
    {
        // With the two made-up observations the variance is 0.0025 + 0.495 / 1,000 of the squared range of 1,000, so
        // the standard error is 1.73. Round 1 allows 3 of them above the mean of 500, and round 3,000 allows 4.
        var past = new ArmHistory { Arm = "a", Samples = [new() { Count = 998, Mean = 500, Variance = 2_500 }] };
        var story = Story.Live(Sketch.Choose(1, [0], [0]).WithPolicy("uniform") with
        {
            Objectives = [new() { Name = "x", High = 1_000 }],
            History = new() { Arms = [past] },
            Prefer = new() { ArmAtLeast = new Dictionary<string, double> { ["x"] = limit } },
        });

        story.Play(round, _ => null);

        Assert.Equal(isLeftOut ? 1 : 2, story.Decisions.Last().FrontSize);
    }

    [Fact]
    public void A_radius_takes_a_forgotten_count_as_a_millionth()
    {
        var story = Story.Live(Sketch.Choose(1, [0]) with { Policy = new() { Name = "como-ucb", HalfLife = 0.01 } });

        story.Play(3, _ => [1]);

        Assert.Equal(Math.Sqrt(2 * Math.Log(2) / 1e-6), story.Explain(3).Estimates[0].Radius![0], 1e-9);
    }

    private sealed class Swap(double[] means) : IEnvironment
    {
        public string Name => "swap";

        public double MeanOf(int arm, long round) => means[round > 10_000 && arm is 0 or 5 ? 5 - arm : arm];

        public void Draw(Trial trial, int arm, Span<double> rewards)
        {
            var random = trial.RandomFor(arm);
            rewards[0] = random.NextDouble() < MeanOf(arm, trial.Round) ? 1 : 0;
            rewards[1] = random.NextDouble() < MeanOf(arm, trial.Round) ? 1 : 0;
        }
    }
}
