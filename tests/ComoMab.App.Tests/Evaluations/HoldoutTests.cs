using ComoMab.Projections;

namespace ComoMab.App.Tests;

public sealed class HoldoutTests
{
    private static readonly Scenario s_scenario = Sketch.Choose(1, [0.2], [0.7], [0.3]).WithPolicy("como-ts") with
    {
        Holdout = new Holdout { Share = 0.25, Action = ["a"] },
    };

    [Fact]
    public async Task The_seed_gives_a_share_of_the_rounds_to_the_baseline_and_the_run_verifies()
    {
        var lab = new Lab();
        var summary = await lab.SimulateAsync(s_scenario, 2_000);
        var held = Story.Simulated(s_scenario, 2_000).Decisions.Where(decision => decision.Holdout).ToList();

        Assert.InRange(held.Count, 440, 560);
        Assert.All(held, decision => Assert.Equal([0], decision.Arms));
        Assert.NotEqual(held.Select(d => d.Round), Story.Simulated(s_scenario, 2_000, seed: 1).Decisions.Where(d => d.Holdout)
            .Select(d => d.Round));
        Assert.Equal((held.Count, Finding.Better), (summary.Lift[0].HoldoutDecisions, summary.Lift[0].Finding));
        Assert.InRange(0.5, summary.Lift[0].Low!.Value, summary.Lift[0].High!.Value);
        Assert.True(summary.Arms[0].Count >= held.Count, "The learner learns from held-out rounds too.");
        Assert.True((await lab.Runs.VerifyAsync("r").UnwrapAsync()).Ok);
    }

    [Fact]
    public void The_sums_follow_defaults_late_reports_corrections_cancellations_and_snapshots()
    {
        var random = new Random(3);
        var story = Story.Live(s_scenario with { Feedback = new Feedback { Waits = [new() { Rounds = 150 }], Default = [0] } });
        var (values, reported) = (new Dictionary<ActionSelected, double>(), new HashSet<long>());
        for (var step = 0; step < 700; step++)
        {
            var (decision, isEligible) = random.Next(5) == 0 ? (story.Decide("a"), false) : (story.Decide(), true);
            values[decision] = isEligible ? 0 : double.NaN;
            var (past, value) = (values.Keys.ElementAt(Math.Max(0, values.Count - 1 - random.Next(100))), random.NextDouble());
            if (random.Next(10) == 0 && reported.Add(past.Round))
            {
                story.When(new CancelDecision { Round = past.Round });
                values[past] = double.NaN;
            }
            else if (!double.IsNaN(values[past]))
            {
                var report = Story.Report(past.Round, Sketch.NameOf(past.Arms[0]), value).Reports[0];
                story.When(new ObserveRewards { Reports = [report with { Correct = !reported.Add(past.Round) }] });
                values[past] = value;
            }
        }

        var lift = Lift.AllOf(story.State.Run)[0];
        var counted = values.Where(each => !double.IsNaN(each.Value) && each.Key.Round <= 700 - lift.TooRecent)
            .ToLookup(each => each.Key.Holdout);
        var snapshot = SnapshotCodec.Encode(RunProjection.Of(story.State, null), default);
        Assert.InRange(lift.TooRecent, 80, 120);
        Assert.Equal((counted[false].Count(), counted[true].Count()), (lift.LearnerDecisions, lift.HoldoutDecisions));
        Assert.Equal(counted[false].Average(each => each.Value) - counted[true].Average(each => each.Value), lift.Value!.Value, 1e-9);
        Assert.Equal(lift, Lift.AllOf(SnapshotCodec.Decode(snapshot, Decider.Default, null)!.Value.Projection.Run)[0]);
        Assert.InRange(story.State.Run.HoldoutTally!.Periods.Count, 2, 13);
    }

    [Fact]
    public void A_baseline_that_only_reports_later_shows_no_lift()
    {
        var (story, due) =
            (Story.Live(s_scenario with { Feedback = new Feedback { Default = [0] } }), new PriorityQueue<ActionSelected, long>());
        var random = new Random(1);
        for (var round = 1; round <= 1_500; round++)
        {
            if (story.Decide() is var decision && random.NextDouble() < 0.8)
            {
                due.Enqueue(decision, round + (decision.Arms[0] == 0 ? 300 : 0));
            }

            while (due.TryPeek(out _, out var at) && at <= round && due.Dequeue() is var late)
            {
                story.When(Story.Report(late.Round, Sketch.NameOf(late.Arms[0]), 1));
            }

            Assert.True(Lift.AllOf(story.State.Run)[0].Finding == Finding.Unclear, $"Round {round}");
        }

        Assert.InRange(Lift.AllOf(story.State.Run)[0].Holdout!.Value, 0.72, 0.88);
    }

    [Fact]
    public void A_share_that_changes_with_the_world_makes_no_lift_and_another_baseline_starts_anew()
    {
        var (story, random) = (Story.Live(s_scenario with { Holdout = s_scenario.Holdout! with { Share = 0.6 } }), new Random(1));
        story.Play(600, _ => [random.NextDouble() < 0.1 ? 1 : 0]);
        story.When(new ChangeSetup { Holdout = s_scenario.Holdout! with { Share = 0.1 } });
        story.Play(600, _ => [random.NextDouble() < 0.9 ? 1 : 0]);
        story.When(new ChangeSetup { EndHoldout = true });
        story.Play(50, _ => [1]);

        var lift = Lift.AllOf(story.State.Run)[0];
        story.When(new ChangeSetup { Holdout = new Holdout { Share = 0.1 } });

        Assert.Equal((1_200, Finding.Unclear), (lift.LearnerDecisions + lift.HoldoutDecisions, lift.Finding));
        Assert.InRange(lift.Value!.Value, -0.1, 0.1);
        Assert.Equal(0, Lift.AllOf(story.State.Run)[0].LearnerDecisions);
    }

    [Fact]
    public void A_range_far_too_wide_does_not_hide_a_lift_where_less_is_better()
    {
        Objective latency = new() { Name = "latency", Goal = Goal.Min, High = 1e6, Unit = "ms" };
        var (story, random) = (Story.Live(s_scenario.WithPolicy("uniform") with { Objectives = [latency] }), new Random(1));

        story.Play(600, arm => [(arm == 0 ? 120 : 90) + (20 * random.NextDouble())]);

        var lift = Lift.AllOf(story.State.Run)[0];
        Assert.Equal(Finding.Better, lift.Finding);
        Assert.InRange(-20, lift.Low!.Value, lift.High!.Value);
        Assert.Matches(@"^In latency, the learner is better than the holdout, with [\d.]+ ms less a decision", lift.Sentence);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Decisions_count_on_neither_side_while_the_baseline_is_disabled(bool areListed)
    {
        var list = new ListActions { Items = [[new() { Arm = "a" }], [new() { Arm = "b" }]] };
        var story = Story.Live(areListed ? s_scenario with { Actions = list } : s_scenario);
        story.Play(100, _ => [0.5]);
        story.When(new ChangeArms { Disable = ["a"] });
        story.Play(100, _ => [1]);

        var lift = Lift.AllOf(story.State.Run)[0];

        Assert.Equal((100, 0), (lift.LearnerDecisions + lift.HoldoutDecisions, lift.Value));
    }

    [Fact]
    public void A_small_holdout_that_has_had_no_click_yet_shows_no_lift()
    {
        var showing = Enumerable.Range(0, 40).Count(seed =>
        {
            var story = Story.Live(s_scenario with { Holdout = s_scenario.Holdout! with { Share = 0.02 } }, (ulong)seed);
            var random = new Random(seed);
            return Enumerable.Range(0, 15).Any(_ =>
            {
                story.Play(100, _ => [random.NextDouble() < 0.03 ? 1 : 0]);
                return Lift.AllOf(story.State.Run)[0].Finding != Finding.Unclear;
            });
        });

        Assert.InRange(showing, 0, 2);
    }

    [Fact]
    public void Intervals_that_must_hold_together_are_wider()
    {
        static double Width(int objectives)
        {
            var scenario = Sketch.Choose(1, new double[objectives], new double[objectives]).WithPolicy("uniform");
            var (story, random) = (Story.Live(scenario with { Holdout = s_scenario.Holdout }), new Random(1));
            story.Play(500, _ => [.. Enumerable.Repeat(random.NextDouble(), objectives)]);
            return Lift.AllOf(story.State.Run) is [{ Low: { } low, High: { } high }, ..] ? high - low : double.NaN;
        }

        Assert.InRange(Width(3) / Width(1), 1.1, 1.25);
    }
}
