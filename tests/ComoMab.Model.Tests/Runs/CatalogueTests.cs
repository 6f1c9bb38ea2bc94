namespace ComoMab.Model.Tests;

/// <summary>Arms that come and go, requests that restrict them, and changes to a running run.</summary>
public class CatalogueTests
{
    private static readonly Scenario s_regions = Sketch.Equal(2, of: 4).WithPolicy("como-ts") with
    {
        Environment = null,
        Arms = [.. Sketch.Equal(1, of: 4).Arms.Select((arm, index) => arm.WithColumn("region", index == 0 ? "eu" : "us"))],
    };

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_keyed_decision_is_the_same_after_its_selection_has_grown(bool isOld)
    {
        var (story, request) =
            (Story.Live(s_regions, rules: isOld ? RuleVersions.First : null), new SelectAction { Key = "k", Without = ["region=eu"] });
        story.When(request);
        story.When(new ChangeArms { Add = [new Arm { Name = "e" }.WithColumn("region", "eu")] });

        Assert.Empty(story.When(request));
        Assert.Empty(story.When(request with { Without = ["a"] }));
        Assert.Equal(RefusalKind.KeyReused, story.Refused(request with { Without = ["b"] }).Code);
        Assert.Equal(RefusalKind.KeyReused, story.Refused(request with { With = ["b"] }).Code);
    }

    [Fact]
    public void A_keyed_change_that_changed_nothing_changes_nothing_later_either()
    {
        var (story, again) = (Story.Live(s_regions), new ChangeArms { Disable = ["a"], Key = "k" });
        story.When(again with { Key = null });
        story.When(again);
        story.When(new ChangeArms { Enable = ["a"] });

        Assert.Empty(story.When(again));
        Assert.False(story.State.Run.IsDisabled(0));
    }

    [Fact]
    public void Cost_and_exactness_depend_on_the_enabled_arms_alone()
    {
        var random = new Random(1);
        Arm[] Items(int from, int count) =>
            [.. Enumerable.Range(from, count).Select(n => new Arm { Name = $"i{n}" }.WithColumn("price", $"{random.Next(100, 9_999)}e-2"))];
        var scenario =
            s_regions with { Arms = Items(0, 20), Actions = new ChooseActions { Budgets = [new() { Column = "price", Max = 150 }] } };
        var story = Story.Live(scenario);
        for (var first = 0; first < 200; first += 10)
        {
            story.When(new ChangeArms { Add = Items(first + 20, 10), Disable = [.. Enumerable.Range(first, 10).Select(n => $"i{n}")] });

            Assert.True(story.Decide() is { FrontSize: not null } decision && decision.Arms.Min() >= first + 10);
            Assert.Equal(20, story.State.Run.EnabledArms.Problem.Space.ArmCount);
        }
    }

    [Fact]
    public void A_slot_whose_arms_are_all_disabled_is_no_longer_filled()
    {
        var story = Story.Live(s_regions with { Arms = Sets.Pairs(3, 5), Actions = Sets.UsersToChannels });
        story.When(new ChangeArms { Add = Sets.Pairs(4, 5)[15..] });
        Assert.Equal(4, story.Decide().Arms.Count);

        story.When(new ChangeArms { Disable = ["user=3"] });

        Assert.Equal(3, story.Decide().Arms.Count);
    }

    [Fact]
    public void An_update_replaces_the_given_columns_and_keeps_what_was_learned()
    {
        var story = Story.Live(s_regions with { Actions = ChooseActions.Exactly(1) });
        story.When(Story.Report(story.Decide("region=us").Round, "a", 1, 1));

        story.When(new ChangeArms
        {
            Update = [new Arm { Name = "a" }.WithColumn("tier", "1"), new Arm { Name = "b" }.WithColumn("region", "eu")],
        });

        Assert.Equal([0, 1], story.Decide("region=eu").Without);
        Assert.Equal(
            ("eu", "1", 1), (story.State.Run.Arms[0].Cell("region"), story.State.Run.Arms[0].Cell("tier"), story.State.Run.MeanOf(0, 0)));
        Assert.Equal(RefusalKind.UnknownArm, story.Refused(new ChangeArms { Update = [new() { Name = "q" }] }).Code);
    }

    [SeededProperty]
    public void With_draws_from_the_front_of_the_actions_that_have_those_arms(Draws draws)
    {
        var random = draws.Random();
        var brute = new BruteForce(random, SmallCase.Feasible(random));
        int[] with = [.. Enumerable.Range(0, random.Next(1, 3)).Select(_ => random.Next(brute.Case.Arms.Count)).Distinct()];
        var chooser = (random.Next(2) == 0 ? brute.Compile() : brute.Compile().AsIfLarger(keepDiagram: true)).NewChooser();
        chooser.Required = with;
        brute.Open.RemoveAll(action => !with.All(action.Arms.Contains));
        var front = brute.Front(FrontKind.Super);

        var draw = chooser.FromFront(brute.Values, brute.Excluded, Sampling.Uniform, Sets.Stream(1));

        Assert.Equal(front.Count, draw is { } drawn && with.All(drawn.Action.Arms.Contains) ? drawn.Among : 0);
        Assert.True(front.Count == 0 || front.Contains(draw!.Value.Action));
    }

    [Theory]
    [InlineData("", "a,b,c", "No available action has all of \"a\", \"b\", \"c\"")]
    [InlineData("b,c", "a", "\"a\" is disabled, or left out")]
    [InlineData("b", "", "No action is made of these arms alone")]
    public void Only_and_with_that_fit_no_action_are_refused_by_name(string only, string with, string problem)
    {
        var refusal = Story.Live(s_regions).Refused(new SelectAction { Only = only == "" ? [] : [only], With = with == "" ? [] : [with] });

        Assert.Equal(RefusalKind.NoAction, refusal.Code);
        Assert.Contains(problem, refusal.Problem, StringComparison.Ordinal);
    }

    [Fact]
    public void When_every_arm_misses_a_limit_the_one_that_misses_it_least_is_played()
    {
        double[] latencies = [190, 105, 150];
        var story = Story.Live(Sketch.Equal(1, of: 3).WithPolicy("como-ts") with
        {
            Objectives = [new() { Name = "x" }, new() { Name = "ms", Goal = Goal.Min, High = 250 }],
            Prefer = new()
            {
                Weights = new Dictionary<string, double> { ["x"] = 1 },
                ArmAtMost = new Dictionary<string, double> { ["ms"] = 100 }
            },
        });

        var arms = story.Play(1_000, arm => [latencies[arm] / 200, latencies[arm]]);

        Assert.InRange(arms.Count(arm => arm == 1), 900, 1_000);
        Assert.True(story.Decisions.Last().LimitsDropped);
        Assert.Equal(["b"], Assert.Single(story.Recommend().Points).Arms);
    }

    [Fact]
    public void A_change_keeps_history_and_defaults_and_open_decisions_still_take_their_rewards()
    {
        var past = new ArmHistory { Arm = "a", Samples = [new() { Count = 2, Mean = 0.5 }, new()] };
        var story = Story.Live(s_regions with { History = new() { Arms = [past] } });
        story.When(new SelectAction { Only = ["a,b"] });

        story.When(new ChangeSetup
        {
            Policy = new() { Name = "como-kl" },
            Actions = ChooseActions.Exactly(3),
            Feedback = new() { Default = [0, null] },
            Objectives = [new() { Name = "x", High = 10 }],
        });

        Assert.Equal((1 / 3.0, 0), (story.State.Run.MeanOf(0, 0), story.State.Run.MeanOf(1, 0)));
        story.When(Story.Report(1, "a", 8, 1));
        Assert.Equal((3, 3, "como-kl"), (story.State.Run.MeanOf(0, 0), story.Decide("a").Arms.Count, story.Summary().Policy));
    }

    [Fact]
    public void A_change_that_cannot_work_is_refused_by_name()
    {
        var story = Story.Live(s_regions);
        story.When(new SelectAction { Only = ["a,b"] });
        story.When(Story.Report(1, "a", 0.9, 0.1));
        story.When(new ChangeArms { Disable = ["d"] });
        string Refused(ChangeSetup change) => story.Refused(change).Message;

        Assert.StartsWith(
            "actions.count: An action needs 4 arms", Refused(new() { Actions = ChooseActions.Exactly(4) }), StringComparison.Ordinal);
        Assert.StartsWith("objective \"x\": The range [0, 0.5] excludes", Refused(
            new() { Objectives = [new() { Name = "x", High = 0.5 }] }), StringComparison.Ordinal);
        Assert.StartsWith("policy \"so-ucb1\"", Refused(new() { Policy = new() { Name = "so-ucb1" } }), StringComparison.Ordinal);
        Assert.StartsWith("holdout.action", Refused(new() { Holdout = new() { Share = 0.1, Action = ["a"] } }), StringComparison.Ordinal);
        Assert.StartsWith("change: It is empty", Refused(new()), StringComparison.Ordinal);
        Assert.Single(story.When(new ChangeSetup { Objectives = [new() { Name = "y", High = 0.5 }] }));
    }

    [Fact]
    public void A_closed_run_takes_rewards_and_repeats_and_nothing_else()
    {
        var (story, request) = (Story.Live(Sketch.Equal(1, of: 1)), new SelectAction { Key = "k" });
        story.When(request);
        story.When(new CloseRun { By = "ops" });

        Assert.Equal("ops", story.Events[^1].Origin?.By);
        Assert.Empty(story.When(request));
        Assert.Single(story.When(Story.Report(1, "a", 1, 1)));
        Assert.All<RunCommand>([new SelectAction(), new ChangeSetup { Upgrade = true }], command =>
            Assert.Equal(RefusalKind.Closed, story.Refused(command).Code));
    }
}
