using ComoMab.Projections;
using ComoMab.Projections.Trials;

namespace ComoMab.App.Tests;

/// <summary>Small, seeded versions of the benchmark "lift".</summary>
public sealed class LiftTests
{
    [Fact]
    public void On_revenue_the_interval_holds_at_every_look_and_is_not_far_wider_than_Welch_s()
    {
        var runs = Play(LiftTrial.Revenue, 11);

        Assert.InRange(runs.Count(looks => looks.Exists(look => look.Misses)), 0, 1);
        Assert.InRange(runs.Select(looks => looks[^1].TimesWelch!.Value).Order().ElementAt(5), 1.5, 2.6);
    }

    [Fact]
    public void Clicks_with_long_delays_give_a_lift_within_what_is_possible()
    {
        var lifts = Play(LiftTrial.AllSlow with { Rounds = 4_000 }, 5).SelectMany(looks => looks).Select(look => look.Lift)
            .Where(lift => lift.Low is not null).ToList();

        Assert.Equal(-1, lifts.Min(lift => lift.Low));
        Assert.InRange(lifts.Max(lift => lift.High!.Value), 0, 1);
    }

    [Fact]
    public void A_better_baseline_whose_first_click_is_still_under_way_is_not_called_worse()
    {
        var runs = Play(LiftTrial.SlowBaseline with { Rounds = 6_000, BaseRate = 0.3 }, 5);

        Assert.All(runs, looks => Assert.DoesNotContain(looks, look => look.Misses || look.Lift.Finding == Finding.Better));
        Assert.All(runs, looks => Assert.InRange(looks[^1].Lift.HoldoutDecisions, 100, 300));
    }

    [Fact]
    public void One_price_in_a_range_far_too_wide_shows_its_lift()
    {
        var scenario = Sketch.Choose(1, [0.5], [0.5]).WithPolicy("uniform") with
        {
            Objectives = [new Objective { Name = "sale", High = 1e6 }],
            Holdout = new Holdout { Share = 0.5, Action = ["a"] },
        };
        var story = Story.Live(scenario);
        var random = new Random(1);

        story.Play(2_000, arm => [random.NextDouble() < (arm == 0 ? 0.05 : 0.4) ? 9.99 : 0]);

        Assert.Equal(Finding.Better, Lift.AllOf(story.State.Run)[0].Finding);
    }

    [Fact]
    public void Sales_that_are_reported_without_a_default_give_no_figure_until_there_is_one()
    {
        var story = Story.Live(Sketch.Choose(1, [0.5], [0.5]).WithPolicy("uniform") with
        {
            Holdout = new Holdout { Share = 0.3, Action = ["a"] },
        });
        var random = new Random(1);
        story.Play(4_000, arm => random.NextDouble() < (arm == 0 ? 0.05 : 0.4) ? [0.5 + (random.NextDouble() / 2)] : null);
        var evaluation = new RunEvaluation(Decider.Default.Registry, story.State.Run, [], 0, default);
        Decider.Default.Fold(RunState.Initial, story.Events, evaluation);

        var without = Lift.AllOf(story.State.Run)[0];
        story.When(new ChangeSetup { Feedback = new Feedback { Default = [0] } });

        Assert.Equal((null, null), (without.Value, without.Low));
        Assert.Contains("feedback.default", without.Sentence);
        Assert.All(evaluation.Finish().Targets, target => Assert.Contains(without.Sentence, target.Reasons));
        Assert.InRange(0.75 * 0.175, Lift.AllOf(story.State.Run)[0].Low!.Value, Lift.AllOf(story.State.Run)[0].High!.Value);
    }

    private static List<List<LiftLook>> Play(LiftTrial trial, int seeds) =>
        [.. Enumerable.Range(0, seeds).Select(seed => trial.Looks(seed).ToList())];
}
