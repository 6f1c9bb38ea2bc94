namespace ComoMab.Model.Tests;

public class MeanLimitTests
{
    // Under a mean cost of 3, the best mix is half b and half c, for a quality of 0.75.
    private static readonly Scenario s_models = new()
    {
        Objectives = [new() { Name = "quality" }, new() { Name = "cost", Goal = Goal.Min, High = 50 }],
        Arms =
        [
            new() { Name = "a", Means = [0.3, 1] }, new() { Name = "b", Means = [0.65, 2] },
            new() { Name = "c", Means = [0.85, 4] }, new() { Name = "d", Means = [0.9, 12] },
        ],
        Actions = ChooseActions.Exactly(1),
        Environment = new BetaRewards { Concentration = 200 },
        Prefer = CostAtMost(3),
    };

    public static TheoryData<string, int> PoliciesAndDelays => new()
    {
        { "como-ts", 0 }, { "como-ts", 300 }, { BuiltInPolicies.Recommended, 100 }, { "como-ucb", 0 }, { "como-ucb", 300 },
        { "como-kl", 100 }, { "llr", 0 }, { "so-ucb1", 0 },
    };

    [Theory]
    [MemberData(nameof(PoliciesAndDelays))]
    public void A_limit_holds_and_earns_nearly_what_the_best_mix_does(string policy, int delay)
    {
        var summary = Story.Simulated(s_models.WithPolicy(policy), 20_000, delay: delay).Summary();

        Assert.InRange(summary.MeanReward[1]!.Value, 2.8, 3 * 1.01);
        Assert.InRange(summary.MeanReward[0]!.Value, 0.72, 0.77);
        Assert.Equal(summary.MeanReward[1]!.Value, summary.MeanLimits.Single().Mean!.Value, 0.05);
    }

    [Fact]
    public void A_lower_limit_and_two_limits_at_once_hold_too()
    {
        var least = new Dictionary<string, double> { ["quality"] = 0.8 };
        var scenario = s_models.WithPolicy("como-ts");

        var cheapest = Story.Simulated(scenario with { Prefer = new() { MeanAtLeast = least } }, 20_000).Summary().MeanReward;
        var both = Story.Simulated(scenario with { Prefer = CostAtMost(3.7) with { MeanAtLeast = least } }, 20_000).Summary().MeanReward;

        Assert.True(cheapest is [> 0.795, < 3.6], $"{cheapest}");
        Assert.True(both is [> 0.795, < 3.75], $"{both}");
    }

    [Fact]
    public void A_limit_that_nothing_meets_gives_a_notice_and_the_nearest_action()
    {
        var summary = Story.Simulated(s_models.WithPolicy("como-ts") with { Prefer = CostAtMost(0.5) }, 5_000).Summary();

        Assert.True(summary.MeanLimits is [{ Met: false, Reachable: false, Mean: < 1.2 }], $"{summary.MeanLimits}");
        Assert.Contains(summary.Notes, note => note.Contains("no action meets the limit of 0.5", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData(3, 0, "b 0.50, c 0.50")]
    [InlineData(1.25, 0, "a 0.75, b 0.25")]
    [InlineData(20, 0, "d 1.00")]
    [InlineData(0.5, 0, "a 1.00")]
    [InlineData(50, 0.8, "b 0.25, c 0.75")]
    public void The_recommended_mix_is_the_one_worked_out_by_hand(double mostCost, double leastQuality, string expected)
    {
        var exact = s_models.Arms.Select(arm => new ArmHistory
        {
            Arm = arm.Name,
            Samples = [.. arm.Means!.Select(mean => new Sample { Count = 10_000_000, Mean = mean, Variance = 0.01 })],
        });
        var prefer = CostAtMost(mostCost) with
        {
            Weights = new Dictionary<string, double> { [leastQuality > 0 ? "cost" : "quality"] = 1 },
            MeanAtLeast = new Dictionary<string, double> { ["quality"] = leastQuality },
        };

        var mix = Story.Live(s_models with { History = new() { Arms = [.. exact] }, Prefer = prefer }).Recommend();

        Assert.Equal(expected, string.Join(
            ", ", mix.Points.Select(point => FormattableString.Invariant($"{point.Arms[0]} {point.Share:F2}")).Order()));
        Assert.Equal(mostCost < 1, mix.Notes.Any(note => note.Contains("no fixed mix", StringComparison.Ordinal)));
    }

    [Fact]
    public void A_limit_recovers_after_costs_drift()
    {
        var story = Story.Live(s_models with { Policy = new() { Name = "como-ts", HalfLife = 500 } });
        story.Play(5_000, arm => [.. Means(arm, 1)]);

        var later = story.Play(6_000, arm => [.. Means(arm, 2)]);

        Assert.InRange(later.Skip(2_000).Average(arm => Means(arm, 2)[1]), 2.85, 3.05);
        Assert.InRange(story.Summary().MeanReward[1]!.Value, 2.9, 3 * 1.03);
    }

    [Fact]
    public void Thrift_long_ago_excuses_no_excess_now()
    {
        var story = Story.Live(s_models with { Policy = new() { Name = "como-ts", HalfLife = 500 } });
        story.Play(5_000, arm => [.. Means(arm, 0.1)]);

        var later = story.Play(2_000, arm => [.. Means(arm, 1)]);

        Assert.InRange(later.Average(arm => Means(arm, 1)[1]), 2.8, 3.5);
    }

    [Fact]
    public void A_limit_that_comes_late_takes_hold_as_fast_as_an_early_one()
    {
        double CostAfter(int rounds)
        {
            var story = Story.Live(s_models.WithPolicy("como-ts") with { Prefer = new() });
            story.Play(rounds, arm => [.. Means(arm, 1)]);
            story.When(new ChangePreference { Preference = CostAtMost(3) });
            return story.Play(300, arm => [.. Means(arm, 1)]).Average(arm => Means(arm, 1)[1]);
        }

        Assert.Equal(CostAfter(500), CostAfter(20_000), 0.15);
    }

    [Fact]
    public void A_limit_keeps_its_mean_while_it_stays_as_it_is()
    {
        var story = Story.Live(s_models.WithPolicy("como-ts"));
        story.Play(10, _ => [0.5, 2]);

        story.When(new ChangePreference { Preference = CostAtMost(3) with { Weights = new Dictionary<string, double> { ["cost"] = 1 } } });
        Assert.Equal(2, story.Summary().MeanLimits.Single().Mean!.Value, 1e-9);
        story.When(new ChangePreference { Preference = CostAtMost(4) });
        Assert.Null(story.Summary().MeanLimits.Single().Mean);
    }

    [Theory]
    [InlineData(0.4, true)]
    [InlineData(0.6, false)]
    public void A_summary_says_whether_a_lower_limit_is_met(double least, bool isMet)
    {
        var story = Story.Live(s_models with { Prefer = new() { MeanAtLeast = new Dictionary<string, double> { ["quality"] = least } } });

        story.Play(10, _ => [0.5, 2]);

        Assert.Equal(isMet, story.Summary().MeanLimits.Single().Met);
    }

    private static Preference CostAtMost(double limit) => new() { MeanAtMost = new Dictionary<string, double> { ["cost"] = limit } };

    private static double[] Means(int arm, double factor) => [s_models.Arms[arm].Means![0], factor * s_models.Arms[arm].Means![1]];
}
