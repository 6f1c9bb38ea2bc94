namespace ComoMab.Model.Tests;

/// <summary>Rewards that are late, wrong or never come, and clocks that are wrong.</summary>
public class LateRewardTests
{
    private static readonly DateTimeOffset s_noon = new(2030, 1, 1, 12, 0, 0, TimeSpan.Zero);
    private static readonly Scenario s_clicks =
        Sketch.Choose(1, [0]).WithPolicy("como-ts") with { Feedback = new() { WaitTime = TimeSpan.FromHours(1), Default = [0] } };

    public static TheoryData<string> Learners => [.. new[] { "como-ucb", "como-kl", "como-ts", BuiltInPolicies.Recommended }.Distinct()];

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Two_clicks_in_a_hundred_open_decisions_read_as_that_under_any_rules(bool isOld)
    {
        var story = Story.Live(s_clicks, rules: isOld ? RuleVersions.First : null);
        story.Play(100, _ => null);
        story.When(Story.Report(7, "a", 1));
        story.When(Story.Report(70, "a", 1));

        var summary = story.Summary();

        Assert.Equal((0.02, 0.02, 0.02), (summary.Arms[0].Mean[0], summary.MeanReward[0], summary.LearnedFront![0].Observed![0]));
        // Both clicks were slow, so the younger decisions are expected to bring a few more.
        Assert.InRange(story.Recommend().Points[0].Value[0], 0.02, 0.025);
        Assert.Equal(story.Recommend().Points[0].Value[0], summary.LearnedFront[0].Value[0], 1e-9);
        Assert.InRange(story.Recommend().Points[0].High[0], 0.05, 0.6);
        Assert.False(story.Recommend().Settled);
        Assert.Contains(summary.Notes, note => note.StartsWith("98 of 100 decisions are still open", StringComparison.Ordinal));
    }

    [Fact]
    public void An_old_run_upgrades_itself_at_its_first_write_and_keeps_what_it_has_learned()
    {
        var story = Story.Live(s_clicks, rules: RuleVersions.First);
        story.Given(Enumerable.Range(1, 50).Select(round => new ActionSelected { Round = round, Arms = [0], FrontSize = 1 }));

        var written = story.When(Story.Report(1, "a", 1));

        Assert.Equal(RuleVersions.Newest, Assert.IsType<SetupChanged>(written[0]).Rules);
        Assert.Equal(1 / 50.0, story.Explain(story.Decide().Round).Estimates[0].Mean[0]);
        Assert.Empty(story.When(new ChangeSetup { Upgrade = true }));
    }

    [Theory]
    [MemberData(nameof(Learners))]
    public void An_outage_of_reports_is_as_if_it_had_not_been(string policy) => Assert.All(Enumerable.Range(0, 3), seed =>
    {
        double BestShare(int outage)
        {
            var scenario = Sketch.Choose(1, [.. Enumerable.Repeat<double[]>([0], 10)]).WithPolicy(policy);
            var story = Story.Live(scenario with { Feedback = new() { Waits = [new() { Rounds = 100 }] } }, (ulong)seed);
            var random = new Random(seed);
            story.Play(outage, _ => null);
            return story.Play(2_000, arm => [random.NextDouble() < (arm == 6 ? 0.7 : 0.3) ? 1 : 0]).Count(arm => arm == 6) / 2_000.0;
        }

        Assert.InRange(BestShare(outage: 2_000), BestShare(outage: 0) - 0.1, 1);
    });

    [Theory]
    [MemberData(nameof(Learners))]
    public void An_arm_that_never_reports_does_not_take_over_though_its_silence_expires(string policy) => Assert.All([1, 30], wait =>
    {
        var story = Story.Live(Sketch.Equal(1, of: 3).WithPolicy(policy) with { Feedback = new() { Waits = [new() { Rounds = wait }] } });

        Assert.InRange(story.Play(2_000, arm => arm == 0 ? null : [0.5, 0.5]).Count(arm => arm == 0), 2, 100);
    });

    [Fact]
    public void An_arm_whose_own_reports_were_lost_for_a_while_is_found_again()
    {
        var story = Story.Live(
            Sketch.Choose(1, [0], [0]).WithPolicy("como-ts") with { Feedback = new() { Waits = [new() { Rounds = 10 }] } });
        story.Play(1_000, arm => arm == 0 ? null : [0.5]);

        Assert.InRange(story.Play(3_000, arm => [arm == 0 ? 0.9 : 0.5]).Skip(2_000).Count(arm => arm == 0), 950, 1_000);
    }

    [Fact]
    public void Open_silence_fades_with_the_half_life()
    {
        var story = Story.Live(Sketch.Choose(1, [0], [0]) with { Policy = new() { Name = "uniform", HalfLife = 2 } });
        story.Decide("b");
        Enumerable.Range(0, 3).ToList().ForEach(_ => story.Decide("a"));

        Assert.Equal(0.25, story.State.Run.Estimates.EstimateOf(0, 0, 5).Count, 1e-12);
    }

    [Fact]
    public void Each_objective_has_its_own_wait()
    {
        Wait[] waits = [new() { Time = TimeSpan.FromMinutes(10) }, new() { Time = TimeSpan.FromDays(7) }];
        var story = Story.Live(Sketch.Equal(1, of: 1) with { Feedback = new() { Waits = waits, Default = [0, 0] } });
        story.When(new SelectAction { Time = s_noon });

        Assert.Equal(RefusalKind.Settled, story.Refused(Story.Report(1, "a", 1, null) with { Time = s_noon.AddHours(1) }).Code);
        var events = story.When(Story.Report(1, "a", null, 1) with { Time = s_noon.AddDays(6) });

        Assert.Equal([0], ((RoundsExpired)events[0]).Objectives);
        Assert.Equal((0, 0, 1), (story.State.Run.Pending, story.State.Run.MeanOf(0, 0), story.State.Run.MeanOf(0, 1)));
    }

    [Fact]
    public void A_correction_replaces_a_value_for_as_long_as_the_wait_and_a_late_retry_undoes_nothing()
    {
        var story = Story.Live(s_clicks.WithPolicy("uniform") with { Feedback = new() { Waits = [new() { Rounds = 12_000 }] } });
        var (sale, refund) = (Story.Report(1, "a", 1), Story.Report(1, "a", 0.25));
        refund = refund with { Reports = [refund.Reports[0] with { Correct = true, CorrectionKey = "refund" }] };
        story.Decide();

        Assert.Equal(RefusalKind.NotReported, story.Refused(refund).Code);
        story.When(sale);
        story.When(new SelectActions { Requests = [.. Enumerable.Repeat(new SelectAction(), 10_000)] });
        story.Play(1_000, _ => null);
        story.When(refund);

        Assert.Equal((0.25, 1), (story.State.Run.MeanOf(0, 0), story.Summary().Arms[0].Count));
        Assert.Empty(story.When(sale));
        story.When(refund with { Reports = [sale.Reports[0] with { Correct = true }] });
        Assert.Empty(story.When(refund));
        Assert.Equal(1, story.State.Run.MeanOf(0, 0));
        story.Play(1_001, _ => null);
        Assert.Equal(RefusalKind.Settled, story.Refused(refund).Code);
    }

    [Fact]
    public void A_batch_can_skip_its_bad_reports_and_a_value_can_be_held_in_its_range()
    {
        var story = Story.Live(s_clicks with { Objectives = [new() { Name = "x", OutOfRange = OutOfRange.Clamp }] });
        story.Play(2, _ => null);
        ObserveRewards[] batch =
            [Story.Report(9, "a", 1), Story.Report(1, "a", 130), Story.Report(1, "a", 0), Story.Report(2, "a", double.NaN)];

        var done = Decider.Default.Handle(
            story.State, new ObserveRewards { Reports = [.. batch.Select(one => one.Reports[0])], SkipBad = true }).Unwrap();

        Assert.Equal(
            [(0, RefusalKind.UnknownDecision), (2, RefusalKind.Contradiction), (3, RefusalKind.OutOfRange)],
            done.Skipped.Select(skipped => (skipped.Index, skipped.Refusal.Code)));
        Assert.True(done.Events is [ArmsObserved { Rewards: [1], Unclamped: [130] }]);
        Assert.Equal((0.5, 1), (done.State.Run.MeanOf(0, 0), done.State.Run.Counts.Clamped));
    }

    [Theory]
    [InlineData(365)]
    [InlineData(-365)]
    public void One_write_with_a_clock_a_year_off_stops_no_expiry(int days)
    {
        var story = Story.Live(s_clicks with { Feedback = new() { WaitTime = TimeSpan.FromSeconds(1) } });
        story.When(new SelectAction { Time = s_noon });
        story.When(new SelectAction { Time = s_noon.AddDays(days) });
        story.When(new SelectAction { Time = s_noon.AddSeconds(0.5) });

        Assert.Equal(days > 0 ? 2 : 3, story.State.Run.Pending);
        Assert.Equal(s_noon.AddSeconds(2), story.When(new SelectAction { Time = s_noon.AddSeconds(2) })[^1].Time);
        Assert.Equal(1, story.State.Run.Pending);
        Assert.Contains(story.Summary().Notes, note => note.StartsWith("The clock went back once", StringComparison.Ordinal));
    }

    [Fact]
    public void Under_the_first_rules_time_never_goes_back()
    {
        var story = Story.Live(s_clicks, rules: RuleVersions.First);
        story.Given([new ActionSelected { Round = 1, Arms = [0], Time = s_noon.AddDays(365) }]);

        Assert.Equal(s_noon.AddDays(365), Clock.Stamp(story.State.Run, s_noon));
    }

    [Fact]
    public void At_the_limit_of_open_values_the_oldest_decisions_expire_early_and_deciding_goes_on()
    {
        // Decisions this large reach the limit on values long before the one on their number.
        const int Arms = 3_125;
        var scenario = new Scenario
        {
            Objectives = Sets.Objectives(16),
            Arms = Sets.Plain(Arms),
            Actions = new ListActions { Items = [[.. Sets.Plain(Arms).Select(arm => new WeightedArm { Arm = arm.Name })]] },
            Policy = new() { Name = "uniform" },
            History = new()
            {
                Arms = [.. Sets.Plain(Arms)
                .Select(arm => new ArmHistory { Arm = arm.Name, Samples = [.. Enumerable.Repeat(new Sample { Count = 1 }, 16)] })]
            },
        };
        var story = Story.Live(scenario);
        var full = Decider.Default.Handle(story.State, new SelectActions { Requests = [.. Enumerable.Repeat(new SelectAction(), 1_001)] })
            .Unwrap();

        var next = Decider.Default.Handle(full.State, new SelectAction()).Unwrap();

        Assert.Equal(1_001, full.State.Run.Pending);
        Assert.True(next.Events is [RoundsExpired { ThroughRound: 10, Early: true }, ActionSelected { Round: 1_002 }]);
        Assert.Equal((992, 10), (next.State.Run.Pending, next.State.Run.Counts.ExpiredEarly));
    }
}
