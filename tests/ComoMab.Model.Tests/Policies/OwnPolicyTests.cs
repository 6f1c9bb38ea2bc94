namespace ComoMab.Model.Tests;

public class OwnPolicyTests
{
    private static readonly Scenario s_scenario = Sketch.Equal(2, of: 4).WithPolicy("own");

    [Fact]
    public void A_whole_action_is_played_as_it_is_given()
    {
        var story = Story.Simulated(s_scenario, 3, decider: With(view => view.Action([3, 1])));

        Assert.All(story.Decisions, decision => Assert.Equal([1, 3], decision.Arms));
        Assert.All(story.Decisions, decision => Assert.Equal(1, decision.Probability));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1, 1)]
    [InlineData(1, 9)]
    [InlineData(-1, 2)]
    public void An_infeasible_action_is_refused_in_the_policy_s_name(params int[] arms)
    {
        var refused = Assert.Throws<RefusalException>(
            () => Story.Simulated(s_scenario, 1, decider: With(view => view.Action(arms))));

        Assert.Equal("policy \"own\", round 1", refused.Refusal.Place);
    }

    [Fact]
    public void An_index_that_is_not_a_number_is_refused()
    {
        var decider = With(view => view.Indices((arm, _) => arm == 2 ? double.NaN : 0));

        Assert.Contains("arm 2", Assert.Throws<RefusalException>(() => Story.Simulated(s_scenario, 1, decider: decider))
            .Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_policy_gets_the_settings_that_it_names_and_no_others()
    {
        var decider = With(view => view.Action([0, (int)view.Settings.Options["second"]]));
        StartRun Start(string setting) => new()
        {
            Run = "r",
            Scenario = s_scenario with { Policy = new() { Name = "own", Options = new Dictionary<string, double> { [setting] = 3 } } },
        };

        Assert.Equal([0, 3], Story.Simulated(Start("second").Scenario, 1, decider: decider).Decisions.Single().Arms);
        Assert.False(decider.Decide(RunState.Initial, Start("secnod")).TryGetValue(out _, out var refusal));
        Assert.StartsWith("Did you mean \"second\"?", refusal.Remedy, StringComparison.Ordinal);
    }

    [Fact]
    public void A_policy_keeps_the_run_s_own_indices_of_arms_when_some_are_disabled()
    {
        var decider = With(view => view.IsAvailable(0) ? view.Action([0, 1]) : view.Indices((arm, _) => arm == 2 ? 0 : 1));
        var state = decider.Handle(RunState.Initial, new StartRun { Run = "r", Scenario = s_scenario, IsLive = true }).Unwrap().State;

        state = decider.Handle(state, new ChangeArms { Disable = ["a"] }).Unwrap().State;

        Assert.True(decider.Decide(state, new SelectAction()).Unwrap() is [ActionSelected { Arms: [1, 3] }]);
    }

    [Fact]
    public void A_built_in_name_cannot_be_taken() =>
        Assert.Throws<ArgumentException>(
            () => Decider.Default.WithPolicy(new Own("como-ts", view => view.UpperBounds(1))));

    [Fact]
    public void A_registered_environment_gives_the_rewards_and_the_true_means()
    {
        var scenario = Sketch.Equal(1, of: 2) with { Environment = new CustomRewards { Name = "steps" } };

        var summary = Story.Simulated(scenario, 2, decider: Decider.Default.WithEnvironment(new Steps(0.25))).Summary();

        Assert.Equal([0.0, 0.25], summary.Arms.Select(arm => arm.Mean[0]));
        Assert.Equal(0.25, summary.Regret!.Value, 1e-9);
    }

    [Fact]
    public void A_reward_outside_its_range_is_refused_in_the_environment_s_name()
    {
        var scenario = Sketch.Equal(1, of: 2) with { Environment = new CustomRewards { Name = "steps" } };
        var decider = Decider.Default.WithEnvironment(new Steps(0.25, Error: double.NaN));

        var refused = Assert.Throws<RefusalException>(() => Story.Simulated(scenario, 2, decider: decider));

        Assert.Equal("environment \"steps\", round 1, arm \"a\", objective \"x\"", refused.Refusal.Place);
    }

    private static Decider With(Func<PolicyView, Proposal> propose) =>
        Decider.Default.WithPolicy(new Own("own", propose));

    private sealed record Own(string Name, Func<PolicyView, Proposal> Rule) : IPolicy
    {
        public IReadOnlyList<string> Settings => ["second"];

        public Proposal Propose(PolicyView view) => Rule(view);
    }

    private sealed record Steps(double Step, double Error = 0) : IEnvironment
    {
        public string Name => "steps";

        public IReadOnlyList<double> MeansOf(Arm arm) => [Step * (arm.Name[0] - 'a'), Step * (arm.Name[0] - 'a')];

        public void Draw(Trial trial, int arm, Span<double> rewards) => rewards.Fill((Step * arm) + Error);
    }
}
