using ComoMab.Projections;

namespace ComoMab.App.Tests;

/// <summary>Evaluations of live runs whose base rate steps up.</summary>
public sealed class MovingWorldEvaluationTests
{
    [Theory]
    [InlineData(0.5, 0.05)]
    [InlineData(0.5, 0)]
    [InlineData(0, 0.5)]
    public void A_holdout_whose_share_changes_with_the_base_rate_makes_no_difference_among_equal_arms(double before, double after)
    {
        var differences = Enumerable.Range(0, 10).SelectMany(seed =>
        {
            var random = new Random(seed);
            var story = Story.Live(Sketch.Choose(1, [0], [0], [0]).WithPolicy("uniform") with { Holdout = Held(before) }, (ulong)seed);
            story.Play(2_000, _ => [random.NextDouble() < 0.1 ? 1 : 0]);
            story.When(new ChangeSetup { Holdout = Held(after), EndHoldout = after == 0 });
            story.Play(2_000, _ => [random.NextDouble() < 0.3 ? 1 : 0]);

            var targets = Evaluate(story, "holdout", "uniform", "action:b").Targets;

            Assert.Equal(-Lift.AllOf(story.State.Run)[0].Value!.Value, targets[0].Difference.Value[0], 1e-6);
            return targets;
        }).ToList();

        Assert.All(differences, target => Assert.True(target.Reliable, target.Sentence));
        Assert.InRange(differences.Count(target => target.Finding != Finding.Unclear), 0, 3);
        Assert.InRange(differences.Average(target => target.Difference.Value[0]), -0.01, 0.01);

        static Holdout? Held(double share) => share > 0 ? new Holdout { Share = share, Action = ["a"] } : null;
    }

    [Theory]
    [InlineData("como-ts")]
    [InlineData("como-bayes")]
    public void The_interval_of_a_target_that_the_run_stopped_supporting_holds(string policy)
    {
        double[] factors = [0.4, 0.5, 0.6, 0.7, 3];
        var truth = factors.Average() * ((0.1 * 1_000) + (0.3 * 2_000)) / 3_000;

        var uniforms = Enumerable.Range(0, 10).Select(seed =>
        {
            var random = new Random(seed);
            var story = Story.Live(Sketch.Choose(1, [0], [0], [0], [0], [0]).WithPolicy(policy), (ulong)seed);
            story.Play(1_000, arm => [random.NextDouble() < 0.1 * factors[arm] ? 1 : 0]);
            story.Play(2_000, arm => [random.NextDouble() < 0.3 * factors[arm] ? 1 : 0]);
            return Evaluate(story, "uniform").Targets[0];
        }).ToList();

        Assert.Contains(uniforms, uniform => uniform.Unsupported > 0.3);
        Assert.InRange(uniforms.Count(uniform => truth < uniform.Low[0] || truth > uniform.High[0]), 0, 1);
    }

    private static Evaluation Evaluate(Story story, params string[] targets)
    {
        var projection = new RunEvaluation(Decider.Default.Registry, story.State.Run, targets, 0, default);
        Decider.Default.Fold(RunState.Initial, story.Events, projection);
        return projection.Finish();
    }
}
