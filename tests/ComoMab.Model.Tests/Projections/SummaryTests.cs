namespace ComoMab.Model.Tests;

public class SummaryTests
{
    private static readonly Scenario s_three = Sketch.Choose(1, [0.9, 0.5], [0.5, 0.9], [0.3, 0.2]);

    [SeededProperty(MaxTest = 60)]
    public void Regret_share_and_fairness_are_those_of_brute_force(Draws draws)
    {
        var scenario = Sketch.AnyWithSettings(draws.Random());
        var oracle = new Oracle(scenario);
        var gaps = oracle.Actions.Zip(oracle.TrueGaps()).ToDictionary();
        var story = Story.Simulated(scenario, 150, delay: draws.Random().Next(4));
        var plays = story.Decisions.Where(d => gaps[d.Action] == 0).CountBy(d => d.Action)
            .Select(count => (double)count.Value).ToList();

        var summary = story.Summary();

        Assert.Equal(story.Decisions.Sum(d => gaps[d.Action]), summary.Regret!.Value, 1e-5);
        Assert.Equal(plays.Sum() / 150, summary.FrontShare);
        Assert.Equal(
            plays.Count == 0
                ? -1
                : Math.Pow(plays.Sum(), 2) / (gaps.Values.Count(gap => gap == 0) * plays.Sum(n => n * n)),
            summary.Fairness ?? -1,
            1e-12);
        Assert.Equal(story.Decisions.Count(d => d.FrontSize is null), summary.WeightedRounds);
    }

    [Fact]
    public void Mean_reward_is_the_weighted_sum_in_the_user_s_units()
    {
        var scenario = new Scenario
        {
            Objectives = [new() { Name = "x" }, new() { Name = "ms", Goal = Goal.Min, High = 250 }],
            Arms = [new() { Name = "a", Means = [0.5, 200] }, new() { Name = "b", Means = [1, 40] }],
            Actions = new ListActions { Items = [[new() { Arm = "a", Weights = [0.5] }, new() { Arm = "b", Weights = [1, 0.25] }]] },
            Environment = new ConstantRewards(),
        };

        var summary = Story.Simulated(scenario, 4).Summary();

        Assert.Equal([1.25, 110], summary.MeanReward);
        Assert.Equal([1.25, 110], Assert.Single(summary.LearnedFront!).Observed!);
        Assert.Equal([0.5, 200], summary.Arms[0].Mean);
        Assert.Equal((0, 0, 1), (summary.Regret, summary.RegretBound, summary.FrontShare));
    }

    [Fact]
    public void The_learned_front_is_the_ordinary_Pareto_front()
    {
        var scenario = Sketch.Choose(1, [1, 0.5], [0.5, 1], [0.5, 0.5]) with { Environment = new ConstantRewards() };

        Assert.Equal(["a", "b"], Story.Simulated(scenario, 3).Summary().LearnedFront!.Select(point => point.Arms[0]));
        Assert.Equal(3, FrontSummary.Super(scenario).Unwrap().FrontSize);
        Assert.Equal(2, FrontSummary.Pareto(scenario).Unwrap().FrontSize);
    }

    [Fact]
    public void A_bound_is_shown_only_for_the_policy_that_it_was_proved_for() => Assert.Equal(
        ["como-ucb", "como-ucb-horizon"],
        Sketch.Policies.Where(
            policy => Story.Simulated(s_three.WithPolicy(policy), 20).Summary().RegretBound is not null));

    [Fact]
    public void The_bound_is_Theorem_1_of_the_scenario_and_says_when_it_is_loose()
    {
        var summary = Story.Simulated(s_three, 20).Summary();

        Assert.Equal(
            0.3 * ((4 * 3 * 2 * Math.Log(20 * Math.Pow(2, 0.25)) / 0.09) + 3 + (Math.PI * Math.PI)),
            summary.RegretBound!.Value,
            1e-5);
        Assert.Equal(["The bound is loose: no policy can lose more than 6 in these rounds."], summary.Notes);
    }

    [Fact]
    public void No_bound_is_claimed_outside_the_proof()
    {
        var history =
            new History { Arms = [new() { Arm = "a", Samples = [new() { Count = 1 }, new() { Count = 1 }] }] };
        Story[] stories =
        [
            Story.Simulated(s_three, 20, delay: 1),
            Story.Simulated(s_three with { History = history }, 20),
            Story.Simulated(s_three with { Policy = new() { Name = "como-ucb", HalfLife = 9 } }, 20),
            Story.Simulated(
                s_three with { Prefer = new() { Weights = new Dictionary<string, double> { ["x"] = 1 } } }, 20),
            Story.Simulated(s_three with { Policy = new() { Name = "como-ucb-horizon", Horizon = 19 } }, 20),
        ];

        Assert.All(stories, story => Assert.Null(story.Summary().RegretBound));
        Assert.All(stories, story =>
            Assert.StartsWith("No regret bound is shown", story.Summary().Notes.Single(), StringComparison.Ordinal));
    }

    [Fact]
    public void A_live_run_has_no_regret_and_is_silent_on_it()
    {
        var story = Story.Live(s_three);
        story.Play(3, _ => [1, null]);

        var summary = story.Summary();

        Assert.Equal((null, null, 3), (summary.Regret, summary.FrontShare, summary.Pending));
        Assert.Equal([1, null], summary.MeanReward);
        Assert.Empty(summary.LearnedFront!);
        Assert.Empty(summary.Notes);
    }

    [Fact]
    public void A_recommendation_has_95_percent_intervals_and_follows_the_weights()
    {
        Sample Coin(double mean) => new() { Count = 998, Mean = mean, Variance = mean * (1 - mean) };
        var history = new History
        {
            Arms = [new() { Arm = "a", Samples = [Coin(0.9), Coin(0.5)] }, new() { Arm = "b", Samples = [Coin(0.5), Coin(0.9)] }],
        };
        var story = Story.Live(s_three with { History = history });

        var both = story.Recommend().Points;
        story.When(
            new ChangePreference { Preference = new() { Weights = new Dictionary<string, double> { ["y"] = 1 } } });

        Assert.Equal(["a", "b"], both.Select(point => point.Arms[0]));

        // The ends are read from 1,000 draws, which gives them a standard error of 0.0014.
        Assert.Equal(0.5 - (1.96 * Math.Sqrt(0.25 / 1_001)), both[0].Low[1], 0.004);
        Assert.Equal(0.5 + (1.96 * Math.Sqrt(0.25 / 1_001)), both[0].High[1], 0.004);
        Assert.Equal(["b"], Assert.Single(story.Recommend().Points).Arms);
    }
}
