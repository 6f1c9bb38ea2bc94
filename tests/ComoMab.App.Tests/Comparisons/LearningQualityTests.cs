using ComoMab.Projections;
using static ComoMab.App.Tests.Comparing;

namespace ComoMab.App.Tests;

/// <summary>The comparisons that the manual reports, on fewer seeds.</summary>
public sealed class LearningQualityTests
{
    /// <summary>
    /// The reference figures are those of two separate implementations: the mean and deviation of single runs of
    /// 100,000 rounds. A correct run misses a mean by four deviations less than once in 10,000 times.
    /// </summary>
    [Theory]
    [InlineData("como-ucb", 0.323, 0.008, 2870, 45, 0.973, 0.008)]
    [InlineData("llr", 0.382, 0.008, 2531, 54, 0.766, 0.013)]
    [InlineData("pareto-ucb1", 0.208, 0.006, 4865, 66, 0.978, 0.006)]
    [InlineData("so-ucb1", 0.214, 0.004, 4629, 36, 0.932, 0.012)]
    public async Task The_policies_of_the_paper_match_the_reference_figures(
        string policy, double share, double shareSd, double regret, double regretSd, double fairness, double fairnessSd)
    {
        var result = (await CompareAsync(Wireless, new() { Policies = [policy], Runs = 1, Rounds = 100_000 })).Of(
            policy);
        Assert.Equal(share, result.FrontShare!.Mean, 4 * shareSd);
        Assert.Equal(regret, result.Regret!.Mean, 4 * regretSd);
        Assert.Equal(fairness, result.Fairness!.Mean, 4 * fairnessSd);
    }

    [Fact]
    public async Task Our_learners_settle_on_the_front_of_the_papers_scenario()
    {
        var options =
            new ComparisonOptions { Policies = ["como-ts", "como-kl", "como-ucb"], Runs = 2, Rounds = 100_000 };
        var comparison = await CompareAsync(Wireless, options);
        Assert.InRange(comparison.Of("como-kl").FrontShare!.Mean, 0.90, 1);
        Assert.InRange(comparison.Of("como-ts").FrontShare!.Mean, 0.96, 1);
        Assert.InRange(comparison.Of("como-ts").Fairness!.Mean, 0.80, 1);
        Assert.InRange(RegretRatio(comparison), 0, 1.0 / 25);
    }

    [Theory]
    [InlineData("como-ucb")]
    [InlineData("como-ts")]
    public async Task Rewards_that_come_100_rounds_late_cost_less_than_half_as_much_again(string policy)
    {
        var prompt = await new Lab().SimulateAsync(Wireless.WithPolicy(policy), 100_000);
        var late = await new Lab().SimulateAsync(Wireless.WithPolicy(policy), 100_000, delay: 100);

        Assert.Equal(100, late.Pending);
        Assert.InRange(late.Regret!.Value, 0, 1.5 * prompt.Regret!.Value);
    }

    [Fact]
    public async Task A_run_of_zeros_is_not_taken_for_certainty()
    {
        var comparison = await DuelAsync(Read("benchmarks/scenarios/clicks.json"), runs: 1, rounds: 20_000);
        Assert.InRange(RegretRatio(comparison), 0, 0.5);
    }

    [SkippableTheory]
    [InlineData("grenoble/grenoble-3.json", 10_000, 1.0 / 7)]
    [InlineData("germany50/germany50.json", 300, 1)]
    [InlineData("movielens/variance.json", 1_000, 1)]
    public async Task Thompson_sampling_beats_the_papers_learner_on_real_data(
        string file, int rounds, double mostRatio) =>
        Assert.InRange(RegretRatio(await DuelAsync(Read(Folders.Reference(file)), runs: 1, rounds)), 0, mostRatio);

    /// <summary>
    /// Each hop costs less than the direct edge, so rewards that were shifted arm by arm would favour the detour.
    /// </summary>
    [Fact]
    public async Task Every_learner_prefers_a_direct_edge_to_a_detour_of_cheaper_hops()
    {
        var scenario = new Scenario
        {
            Objectives = [Cost("delay"), Cost("energy")],
            Arms = [Edge("s", "t", 3), Edge("s", "a", 2), Edge("a", "b", 2), Edge("b", "t", 2)],
            Actions = new PathActions { Source = "s", Target = "t" },
            Environment = new BetaRewards { Concentration = 20 },
        };
        Assert.Equal(["st"], Assert.Single(FrontSummary.Super(scenario).Unwrap().Points).Arms);

        var comparison = await CompareAsync(scenario, new() { Runs = 1, Rounds = 30_000 });
        Assert.Empty(comparison.LeftOut);
        foreach (var result in comparison.Policies.Where(result => result.Policy != "uniform"))
        {
            var lateRegret = result.Regret!.Mean - result.Curve.Single(point => point.Round == 20_000).Regret!.Mean;

            // A detour loses 0.3, so this is its share of the last 10,000 rounds.
            Assert.True(lateRegret / 0.3 / 10_000 < 0.1, $"{result.Policy} still lost {lateRegret}.");
        }

        static Objective Cost(string name) => new() { Name = name, Goal = Goal.Min, High = 10 };

        static Arm Edge(string from, string to, double cost) =>
            new Arm { Name = from + to, Means = [cost, cost] }.WithColumn("from", from).WithColumn("to", to);
    }

    private static Task<Comparison> DuelAsync(Scenario scenario, int runs, int rounds) =>
        CompareAsync(scenario, new() { Policies = ["como-ucb", "como-ts"], Runs = runs, Rounds = rounds });

    private static double RegretRatio(Comparison comparison) =>
        comparison.Of("como-ts").Regret!.Mean / comparison.Of("como-ucb").Regret!.Mean;
}
