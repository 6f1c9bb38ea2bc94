namespace ComoMab.Model.Tests;

public class ExplanationTests
{
    [SeededProperty(MaxTest = 80)]
    public void Why_not_agrees_with_the_decision_for_every_action(Draws draws)
    {
        var random = draws.Random();
        var scenario = Sketch.AnyWithSettings(random);
        var story = Story.Simulated(scenario, random.Next(1, 90));
        var selected = story.Decisions.Last();

        var verdicts = new Oracle(scenario).Actions
            .Select(action => story.Explain(selected.Round, [.. action.Arms.Select(Sketch.NameOf)]).WhyNot!).ToList();

        Assert.Single(verdicts, other => other.Verdict == Verdict.Chosen);
        Assert.DoesNotContain(verdicts, other => other.Verdict is Verdict.Infeasible or Verdict.Unknown);
        Assert.All(
            verdicts,
            other => Assert.Equal(other.Verdict is Verdict.SuperDominated or Verdict.Outscored, other.Lead > 0));
        Assert.True(
            selected.FrontSize is null
                || selected.FrontSize == verdicts.Count(v => v.Verdict is Verdict.Chosen or Verdict.NotDrawn));
    }

    [Fact]
    public void A_beaten_action_is_given_its_challenger_and_the_lead()
    {
        var scenario =
            Sketch.Choose(1, [0.9, 0.6], [0.5, 0.9], [0.2, 0.2]) with { Environment = new ConstantRewards() };

        // After the opening rounds all radii are equal.
        var explanation = Story.Simulated(scenario, 4).Explain(4, "c");

        Assert.Equal((Verdict.SuperDominated, "a"), (explanation.WhyNot!.Verdict, explanation.WhyNot.By!.Single()));
        Assert.Equal(0.4, explanation.WhyNot.Lead!.Value, 1e-8);
        Assert.Equal((2, 0.5), (explanation.FrontSize, explanation.Probability));
        Assert.Equal(explanation.Arms, explanation.Front![explanation.Place!.Value - 1].Arms);
        Assert.Equal([1, 1, 1], explanation.Estimates.Select(arm => arm.Count));
    }

    [Fact]
    public void An_infeasible_or_left_out_action_is_said_to_be_so()
    {
        var story = Story.Live(Sketch.Equal(2, of: 4).WithPolicy("como-ts"));
        story.Decide("d");

        Assert.Equal(Verdict.Infeasible, story.Explain(1, "a").WhyNot!.Verdict);
        Assert.Equal(Verdict.Unavailable, story.Explain(1, "a,d").WhyNot!.Verdict);
        Assert.Equal([null, null, null, "without"], story.Explain(1).Estimates.Select(arm => arm.LeftOut));
        Assert.All(story.Explain(1).Estimates, arm => Assert.True(arm is { Draw.Count: 2, Radius: null }));
    }
}
