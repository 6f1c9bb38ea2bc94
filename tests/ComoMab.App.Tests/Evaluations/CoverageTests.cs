using ComoMab.Projections;
using ComoMab.Projections.Trials;

namespace ComoMab.App.Tests;

/// <summary>Small, seeded versions of the benchmarks "evaluation", "evaluation-runs" and "holdout".</summary>
public sealed class EvaluationCoverageTests
{
    [Theory]
    [InlineData("choose", false, true)]
    [InlineData("assign", true, true)]
    [InlineData("path", true, false)]
    [InlineData("list", false, true)]
    public void Intervals_cover_the_truth_of_a_log_and_only_a_real_gain_is_called_better(string kind, bool hasContext, bool hasChances)
    {
        var trial = new LogTrial(kind, hasContext, Rates.Equal) { Decisions = 1_500, HasProbabilities = hasChances };
        var (equal, clear, rare) = (Repeat(20, trial.Run), Repeat(10, (trial with { Rates = Rates.Clear }).Run), Repeat(
            10, (trial with { Rates = Rates.Rare }).Run));

        AssertCovered([.. equal, .. clear, .. rare]);
        Assert.InRange(equal.Count(each => each.CallsLearnedBetter), 0, 1);
        Assert.InRange(clear.Count(each => each.CallsLearnedBetter), 8, 10);
    }

    [Theory]
    [InlineData("choose", "como-ts", 0, 1e9)]
    [InlineData("path", "como-ucb", 0, 1e9)]
    [InlineData("list", "pareto-ucb1", 0, 1e9)]
    [InlineData("assign", "como-bayes", 0.2, 1e6)]
    public void Intervals_cover_the_truth_of_a_run(string kind, string policy, double holdout, double work)
    {
        var trial = new RunTrial(kind, policy, Rates.Equal, 300) { Holdout = holdout, Work = work };
        var (equal, clear) = (Repeat(10, trial.Evaluate), Repeat(10, (trial with { Rates = Rates.Clear }).Evaluate));

        AssertCovered([.. equal, .. clear]);
        Assert.InRange(equal.Count(each => each.Learned.Finding == Finding.Better), 0, 1);
        Assert.All(equal, each =>
            Assert.Equal(work < 1e9, each.Evaluation.Notes.Any(note => note.StartsWith("To bound", StringComparison.Ordinal))));
    }

    [Fact]
    public void A_lift_that_is_looked_at_all_the_time_rarely_shows_among_equal_arms()
    {
        var trial = new RunTrial("choose", "como-ucb", Rates.Equal, 3_000) { Holdout = 0.2 };

        var shown = Enumerable.Range(0, 40).Count(seed => trial.Looks(seed, every: 25).Any(look => look.Lift.Finding != Finding.Unclear));

        Assert.InRange(shown, 0, 2);
    }

    [Fact]
    public void A_learner_that_keeps_improving_shows_its_mean_lift_so_far()
    {
        var trial = new RunTrial("choose", "como-ucb", Rates.Clear, 3_000) { Holdout = 0.2 };

        var runs = Enumerable.Range(0, 20).Select(seed => trial.Looks(seed, every: 50).ToList()).ToList();

        Assert.All(runs, looks => Assert.Equal(Finding.Better, looks[^1].Lift.Finding));
        Assert.InRange(runs.Count(looks => looks.Exists(look => look.Truth < look.Lift.Low || look.Truth > look.Lift.High)), 0, 1);
    }

    private static List<Judged> Repeat(int trials, Func<int, Judged> run) => [.. Enumerable.Range(0, trials).Select(run)];

    private static void AssertCovered(List<Judged> trials)
    {
        var others = trials.SelectMany(
            each => Enumerable.Range(1, each.Truths.Count - 1).Select(target => (Trial: each, Target: target))).ToList();
        Assert.InRange(trials.Average(each => each.Covers(0) ? 1 : 0), 0.85, 1);
        Assert.InRange(others.Average(each => each.Trial.Covers(each.Target) ? 1 : 0), 0.9, 1);
        Assert.InRange(others.Average(each => each.Trial.CoversDifference(each.Target) ? 1 : 0), 0.9, 1);
    }
}
