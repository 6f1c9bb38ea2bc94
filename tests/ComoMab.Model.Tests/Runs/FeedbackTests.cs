namespace ComoMab.Model.Tests;

public class FeedbackTests
{
    private static readonly DateTimeOffset s_noon = new(2030, 1, 1, 12, 0, 0, TimeSpan.Zero);
    private static readonly Scenario s_pair = Sketch.Equal(2, of: 2);

    public static TheoryData<string> Learners => ["como-ucb", "como-kl", "como-ts"];

    [Fact]
    public void Rewards_may_come_by_arm_and_by_objective_in_any_order()
    {
        var story = Story.Live(s_pair);
        story.Decide();
        story.Decide();

        story.When(Story.Report(2, "b", null, 0.5));
        story.When(Story.Report(1, "b", 1, 0));
        story.When(Story.Report(1, "a", 0.25, null));
        Assert.Equal(2, story.State.Run.Pending);
        var last = (ArmsObserved)story.When(Story.Report(1, "a", 0.25, 1)).Single();

        Assert.Equal([double.NaN, 1], last.Rewards);
        Assert.Equal((1, 0.25, 0.25), (story.State.Run.Pending, story.State.Run.MeanOf(0, 0), story.State.Run.MeanOf(1, 1)));
        Assert.Equal([1.25, 1], story.Summary().MeanReward);
    }

    [Fact]
    public void A_repeat_changes_nothing_and_a_contradiction_is_refused()
    {
        var story = Story.Live(s_pair);
        story.Decide();
        story.When(Story.Report(1, "a", 1, 0));

        Assert.Empty(story.When(Story.Report(1, "a", 1, null)));
        var refusal = story.Refused(Story.Report(1, "a", 1, 0.5));
        Assert.Equal((RefusalKind.Conflict, "round 1, arm \"a\", objective \"y\""), (refusal.Kind, refusal.Place));
    }

    [Theory]
    [InlineData(2, "a", 1.0, 1.0, RefusalKind.NotFound, "round 2")]
    [InlineData(0, "a", 1.0, 1.0, RefusalKind.NotFound, "round 0")]
    [InlineData(1, "q", 1.0, 1.0, RefusalKind.Invalid, "no arm \"q\"")]
    [InlineData(1, "b", 1.0, 1.0, RefusalKind.Invalid, "arm \"b\": It was not in that decision")]
    [InlineData(1, "a", 1.0, 1.5, RefusalKind.Invalid, "arm \"a\", objective \"y\"")]
    [InlineData(1, "a", -0.1, 1.0, RefusalKind.Invalid, "arm \"a\", objective \"x\"")]
    [InlineData(1, "a", double.NaN, 1.0, RefusalKind.Invalid, "arm \"a\", objective \"x\"")]
    [InlineData(1, "a", 1.0, double.PositiveInfinity, RefusalKind.Invalid, "arm \"a\", objective \"y\"")]
    [InlineData(1, "a", null, null, RefusalKind.Invalid, "no value")]
    public void A_bad_report_is_refused_by_name(
        long round, string arm, double? x, double? y, RefusalKind kind, string named)
    {
        var story = Story.Live(Sketch.Equal(1, of: 2));
        story.Decide();

        var refusal = story.Refused(Story.Report(round, arm, x, y));

        Assert.Equal(kind, refusal.Kind);
        Assert.Contains(named, refusal.Message, StringComparison.Ordinal);
        Assert.Contains("2 objectives", story.Refused(Story.Report(1, "a", 1)).Problem, StringComparison.Ordinal);
    }

    [Fact]
    public void A_batch_that_contradicts_itself_is_refused_whole()
    {
        var story = Story.Live(s_pair);
        story.Decide();

        story.Refused(
            new ObserveRewards
            {
                Reports = [.. Story.Report(1, "a", 1, 1).Reports, .. Story.Report(1, "a", 0, 1).Reports],
            });

        Assert.Null(story.State.Run.MeanOf(0, 0));
    }

    [Fact]
    public void A_wait_in_rounds_lets_that_many_decisions_pass()
    {
        var story = Story.Live(s_pair with { Feedback = new() { Waits = [new() { Rounds = 2 }], Default = [0, null] } });
        story.Decide();
        story.Decide();
        story.Decide();
        story.When(Story.Report(1, "a", 1, 1));

        var events = story.When(new SelectAction());

        Assert.Equal(new RoundsExpired { ThroughRound = 1 }, events[0]);
        // Of the four decisions, three are open or expired, and count as the default.
        Assert.Equal((0.25, 0, null), (story.State.Run.MeanOf(0, 0), story.State.Run.MeanOf(1, 0), story.State.Run.MeanOf(1, 1)));
        Assert.Contains("expired", story.Refused(Story.Report(1, "b", 0, 0)).Problem, StringComparison.Ordinal);
        Assert.Empty(story.When(Story.Report(1, "a", 1, 1)));
    }

    [Fact]
    public void A_wait_in_time_ends_at_the_next_write_and_time_never_goes_back()
    {
        var story = Story.Live(s_pair with { Feedback = new() { WaitTime = TimeSpan.FromMinutes(10) } });
        story.When(new SelectAction { Time = s_noon });
        Assert.Equal(s_noon, story.When(new SelectAction { Time = s_noon.AddHours(-1) }).Single().Time);
        story.When(new SelectAction { Time = s_noon.AddMilliseconds(1) });

        Assert.Equal(
            RefusalKind.Conflict, story.Refused(Story.Report(2, "a", 1, 1) with { Time = s_noon.AddMinutes(10) }).Kind);
        var events = story.When(Story.Report(3, "a", 1, 1) with { Time = s_noon.AddMinutes(10) });

        Assert.Equal(new RoundsExpired { ThroughRound = 2, Time = s_noon.AddMinutes(10) }, events[0]);
        Assert.IsType<ArmsObserved>(events[1]);
    }

    [Fact]
    public void A_key_gives_its_decision_again_until_it_is_forgotten()
    {
        var story = Story.Live(
            Sketch.Equal(1, of: 2).WithPolicy("uniform") with { Feedback = new() { Waits = [new() { Rounds = 1 }] } });
        var keyed = new SelectAction { Key = "k", Without = ["b"] };
        story.When(keyed);
        story.When(new ObserveRewards { Reports = [new() { Key = "k", Rewards = [Reward.Of("a", 1, 1)] }] });

        Assert.Equal(RefusalKind.Conflict, story.Refused(keyed with { Without = [] }).Kind);
        story.Play(10_000, _ => null);
        Assert.Empty(story.When(keyed));
        Assert.Empty(story.When(Story.Report(1, "a", 1, 1)));
        story.Decide();
        Assert.Equal(RefusalKind.Conflict, story.Refused(Story.Report(1, "a", 1, 1)).Kind);
        Assert.Equal(10_003, ((ActionSelected)story.When(keyed)[^1]).Round);
    }

    [Fact]
    public void A_cancelled_opening_round_is_owed_again_and_teaches_nothing()
    {
        var story = Story.Live(Sketch.Equal(1, of: 3));
        story.Decide();
        story.Decide();
        story.When(Story.Report(2, "b", 1, null));

        story.When(new CancelDecision { Round = 1 });

        Assert.Empty(story.When(new CancelDecision { Round = 1 }));
        Assert.Equal(RefusalKind.Conflict, story.Refused(Story.Report(1, "a", 1, 1)).Kind);
        Assert.Equal(RefusalKind.Conflict, story.Refused(new CancelDecision { Round = 2 }).Kind);
        Assert.Equal([0, 2], new[] { story.Decide().Opening, story.Decide().Opening });
    }

    [Fact]
    public void A_pending_decision_counts_as_the_worst_reward_until_it_is_cancelled()
    {
        var story = Story.Live(Sketch.Choose(1, [0]).WithPolicy("como-kl"));
        story.Play(2, _ => null);
        story.When(new CancelDecision { Round = 1 });
        story.When(new CancelDecision { Round = 2 });
        story.Decide();

        Assert.Equal(
            [1, 0.5, 1], story.Decisions.Select(d => Math.Round(story.Explain(d.Round).Estimates[0].Index![0], 9)));
    }

    [Fact]
    public void A_silent_action_counts_as_the_worst_reward_of_all_its_arms()
    {
        var story = Story.Live(s_pair.WithPolicy("so-ucb1") with
        {
            Objectives = [new() { Name = "x", Goal = Goal.Min, High = 10 }, new() { Name = "y" }],
        });

        story.Play(2, _ => null);

        Assert.Equal([20, 0], story.Explain(2).Estimates.Single().Index);
    }

    [Fact]
    public void A_run_of_the_first_release_with_200000_open_decisions_upgrades_itself_and_decides()
    {
        var story = Story.Live(
            Sketch.Equal(1, of: 1) with { Feedback = new() { Waits = [new() { Rounds = 1_000_000 }] } }, rules: RuleVersions.First);
        var full = Decider.Default.Fold(
            story.State, Enumerable.Range(1, 200_000).Select(r => new ActionSelected { Round = r, Arms = [0] }));

        Assert.Collection(
            Decider.Default.Decide(full, new SelectAction()).Unwrap(),
            upgrade => Assert.Equal(RuleVersions.Newest, Assert.IsType<SetupChanged>(upgrade).Rules),
            decision => Assert.Equal(200_001, Assert.IsType<ActionSelected>(decision).Round));
    }

    [Theory]
    [MemberData(nameof(Learners))]
    public void Decisions_before_any_reward_spread_over_the_arms(string policy)
    {
        var story = Story.Live(Sketch.Equal(1, of: 5).WithPolicy(policy));

        var arms = story.Play(50, _ => null);

        Assert.All(Enumerable.Range(0, 5), arm => Assert.InRange(arms.Count(played => played == arm), 5, 15));
        story.Decisions.Reverse().ToList()
            .ForEach(d => story.When(Story.Report(d.Round, Sketch.NameOf(d.Arms[0]), 1, 0)));
        Assert.Equal(0, story.State.Run.Pending);
    }

    [Theory]
    [MemberData(nameof(Learners))]
    [InlineData("so-ucb1")]
    public void An_arm_that_never_reports_does_not_take_over(string policy)
    {
        var arms = Story.Live(Sketch.Equal(1, of: 3).WithPolicy(policy))
            .Play(1_000, arm => arm == 0 ? null : [0.5, 0.5]);

        Assert.InRange(arms.Count(arm => arm == 0), 1, 60);
    }

    [Theory]
    [MemberData(nameof(Learners))]
    public void The_best_arm_wins_when_only_successes_are_reported(string policy)
    {
        var scenario = Sketch.Choose(1, [0], [0], [0])
            .WithPolicy(policy) with
        { Feedback = new() { Waits = [new() { Rounds = 5 }], Default = [0] } };
        var (story, random) = (Story.Live(scenario), new Random(1));

        var arms = story.Play(3_000, arm => random.NextDouble() < (arm == 1 ? 0.5 : 0.1) ? [1] : null);

        Assert.True(arms.Count(arm => arm == 1) > 2_700);
        Assert.Equal(0.5, story.State.Run.MeanOf(1, 0)!.Value, 0.03);
    }
}
