using FsCheck.Xunit;
using MathNet.Numerics.Distributions;

namespace ComoMab.Model.Tests;

public class PolicyTests
{
    public static TheoryData<string> IndexPolicies =>
        ["como-ucb", "como-ucb-horizon", "como-kl", "llr", "pareto-ucb1", "so-ucb1"];

    [Theory]
    [MemberData(nameof(IndexPolicies))]
    public void Every_choice_is_drawn_from_the_front_of_the_formula_s_indices(string policy)
    {
        foreach (var seed in Enumerable.Range(0, 12))
        {
            var scenario = Sketch.Any(new Random(seed))
                .WithPolicy(policy) with
            { Environment = new BetaRewards { Concentration = 3 } };
            var story = Story.Simulated(scenario, 120, (ulong)seed);
            var (oracle, settings) = (new Oracle(scenario), story.State.Run.Started!.Scenario.Policy);
            var openings = policy == "como-kl" ? 0
                : policy.EndsWith("ucb1", StringComparison.Ordinal) ? oracle.Actions.Count : 6;
            foreach (var (selected, observed) in story.Decisions.Zip(story.Events.OfType<ArmsObserved>()))
            {
                // KL indices crowd within the oracle's slack of the range's end, where it cannot count ties.
                if (selected.Round > openings && oracle.Candidates(settings, selected.Round) is var candidates)
                {
                    Assert.Contains(selected.Action, candidates);
                    Assert.True(policy == "como-kl"
                        ? selected.FrontSize <= candidates.Count
                        : selected.FrontSize == candidates.Count);
                    Assert.Equal(1 / (double)selected.FrontSize!.Value, selected.Probability);
                }

                oracle.Observe(selected.Action, observed);
            }
        }
    }

    [Theory]
    [MemberData(nameof(IndexPolicies))]
    public void Each_index_is_the_formula_s(string policy)
    {
        var scenario = Sketch.Choose(2, [0.2, 0.7], [0.6, 0.4], [0.5, 0.5], [0.1, 0.2]).WithPolicy(policy);
        var story = Story.Simulated(scenario, 12);
        var oracle = new Oracle(scenario);
        story.Decisions.Zip(story.Events.OfType<ArmsObserved>()).Take(11).ToList()
            .ForEach(r => oracle.Observe(r.First.Action, r.Second));

        var estimates = story.Explain(12).Estimates;

        Assert.All(estimates.Index(), row => Assert.All(row.Item.Index!.Index(), index => Assert.Equal(
            oracle.IndexOf(story.State.Run.Started!.Scenario.Policy, 12, estimates.Count == 4
                ? row.Index
                : oracle.Actions[row.Index], index.Index),
            index.Item,
            1e-9)));
    }

    [SeededProperty(MaxTest = 60)]
    public void Round_t_of_the_opening_is_drawn_among_the_actions_with_arm_t(Draws draws)
    {
        var scenario = Sketch.Any(draws.Random());
        var actions = new Oracle(scenario).Actions;

        var decisions = Story.Simulated(scenario, 7).Decisions.ToList();

        Assert.Equal([0, 1, 2, 3, 4, 5, null], decisions.Select(d => d.Opening));
        Assert.All(
            decisions.Take(6), d => Assert.Contains(d.Action, actions.Where(a => a.Arms.Contains((int)d.Round - 1))));
        Assert.All(
            decisions.Take(6), d => Assert.Equal(actions.Count(a => a.Arms.Contains((int)d.Round - 1)), d.FrontSize));
    }

    [Fact]
    public void An_arm_in_no_action_gets_no_opening_round_and_is_named()
    {
        var scenario =
            Sketch.Equal(1, of: 3) with { Actions = new ListActions { Items = [[new() { Arm = "a" }], [new() { Arm = "c" }]] } };

        var story = Story.Simulated(scenario, 3);

        Assert.Equal([0, 2, null], story.Decisions.Select(d => d.Opening));
        Assert.Equal(["b"], story.Summary().UnusedArms);
    }

    [Theory]
    [InlineData("como-ucb")]
    [InlineData("como-ts")]
    [InlineData("como-kl")]
    [InlineData("llr")]
    [InlineData("uniform")]
    public void Equal_arms_are_played_about_equally_often(string policy)
    {
        var story = Story.Simulated(
            Sketch.Equal(1, of: 4).WithPolicy(policy) with { Environment = new ConstantRewards() }, 4_000);

        Assert.All(
            story.Summary().Arms,
            arm => Assert.InRange(arm.Count, policy == "como-ts" ? 500 : 900, policy == "como-ts" ? 1_500 : 1_100));
    }

    [Fact]
    public void The_draw_from_the_front_passes_a_chi_squared_test()
    {
        // The arms trade one objective for the other, so nearly every round has all five on its front.
        double[][] means = [[0.1, 0.9], [0.3, 0.7], [0.5, 0.5], [0.7, 0.3], [0.9, 0.1]];
        var full = Story.Simulated(
            Sketch.Choose(1, means) with { Environment = new ConstantRewards() }, 20_000, seed: 3)
            .Decisions.Where(d => d.FrontSize == 5).ToList();

        var statistic = full.CountBy(d => d.Arms[0])
            .Sum(count => Math.Pow(count.Value - (full.Count / 5.0), 2) / (full.Count / 5.0));

        Assert.True(full.Count > 19_000);
        Assert.InRange(ChiSquared.CDF(4, statistic), 0.001, 0.999);
    }

    [Fact]
    public void The_radius_of_an_unplayed_arm_grows_with_t()
    {
        var story = Story.Live(Sketch.Equal(1, of: 2));
        story.Play(2, _ => [0.5, 0.5]);
        Enumerable.Range(0, 1_000).ToList()
            .ForEach(_ => story.When(Story.Report(story.Decide("a").Round, "b", 0.5, 0.5)));

        Assert.Equal(Math.Sqrt(2 * Math.Log(2 * Math.Pow(2, 0.25))), story.Explain(3).Estimates[0].Radius![0], 1e-12);
        Assert.Equal(
            Math.Sqrt(2 * Math.Log(1_001 * Math.Pow(2, 0.25))), story.Explain(1_002).Estimates[0].Radius![0], 1e-12);
    }

    [Fact]
    public void Seeds_that_agree_in_32_bits_give_different_histories()
    {
        ulong[] seeds = [0, 1, 1UL << 32, (1UL << 32) + 1];

        var histories = seeds.Select(
            seed => Story.Simulated(Sketch.Equal(2, of: 5), 50, seed).Events.Skip(1).ToValueList());

        Assert.Equal(4, histories.Distinct().Count());
    }

    [Fact]
    public void Policies_on_one_seed_meet_the_same_rewards()
    {
        var rewards = Sketch.Policies.SelectMany(
            policy => Story.Simulated(Sketch.Equal(1, of: 3).WithPolicy(policy), 200).Events)
            .OfType<ArmsObserved>().GroupBy(observed => (observed.Round, observed.Arms[0])).ToList();

        Assert.Contains(rewards, same => same.Count() > 1);
        Assert.All(rewards, same => Assert.Single(same.Distinct()));
    }

    [Property(Replay = "5,7", MaxTest = 2_000)]
    public void The_KL_index_is_the_root_that_bisection_finds(byte successes, byte failures, byte exponent)
    {
        var (p, divergence) =
            (successes / Math.Max(1.0, successes + failures), Math.Pow(10, 2 - (exponent % 40 / 4.0)));

        Assert.Equal(Oracle.KlIndex(p, divergence), ComoKl.UpperBound(p, divergence), 1e-7);
    }

    [Fact]
    public void The_belief_after_0_1_rewards_is_the_plain_Beta_posterior()
    {
        var posterior = new Beta(1 + 3, 1 + 7);

        var (mean, variance) = new Estimate { Count = 10, Mean = 0.3, Variance = 0.21 }.Belief();

        Assert.Equal(posterior.Mean, mean, 1e-15);
        Assert.Equal(posterior.Variance, variance, 1e-15);
    }

    [Fact]
    public void Thompson_draws_follow_that_posterior()
    {
        var past = new ArmHistory { Arm = "a", Samples = [new() { Count = 10, Mean = 0.3, Variance = 0.21 }] };
        var scenario = Sketch.Choose(1, [0]).WithPolicy("como-ts") with { History = new() { Arms = [past] } };

        GoodnessOfFit.Follows(new Beta(4, 8).CumulativeDistribution, Enumerable.Range(0, 2_000).Select(seed =>
        {
            var story = Story.Live(scenario, (ulong)seed);
            return story.Explain(story.Decide().Round).Estimates[0].Draw![0];
        }));
    }

    [Fact]
    public void Only_a_policy_that_draws_leaves_its_probability_unknown()
    {
        var unknown = Sketch.Policies.Where(policy =>
            Story.Simulated(Sketch.Equal(2, of: 4).WithPolicy(policy), 30)
                .Decisions.Any(d => d.Probability is not (> 0 and <= 1)));

        Assert.Equal(["como-ts", "como-bayes"], unknown);
    }

    [Theory]
    [InlineData("pareto-ucb1")]
    [InlineData("so-ucb1")]
    public void A_per_action_policy_refuses_a_vast_set(string policy)
    {
        var result = Decider.Default.Decide(
            RunState.Initial, new StartRun { Run = "r", Scenario = Sketch.Equal(12, of: 26).WithPolicy(policy) });

        Assert.Equal(RefusalKind.TooLarge, result.ErrorValue.Kind);
        Assert.Contains(policy, result.ErrorValue.Place, StringComparison.Ordinal);
    }
}
