using MathNet.Numerics.Distributions;

namespace ComoMab.Model.Tests;

public class EnvironmentTests
{
    private const int Rounds = 20_000;
    private static readonly string s_hash = new('0', 64);
    private static readonly ValueList<string> s_likes = new(["1101100", "0111010", "1000011", "0000000"]);

    private static readonly FadingRewards s_fading = new() { Lambda = [[0.3, 1.2]], Snr = 2, Rates = [0.4, 1.6] };

    [Fact]
    public void Constant_gives_the_means() =>
        Assert.All(Draws(Plain(new ConstantRewards()), 0), rewards => Assert.Equal([0.3, 20], rewards));

    [Fact]
    public void Bernoulli_gives_the_ends_of_each_range_independently() => GoodnessOfFit.HasChances(
        [0.7 * 0.4, 0.7 * 0.6, 0.3 * 0.4, 0.3 * 0.6],
        Draws(Plain(new BernoulliRewards()), 0).Select(rewards => rewards switch
        {
            [0, -10] => 0,
            [0, 40] => 1,
            [1, -10] => 2,
            [1, 40] => 3,
            _ => -1,
        }));

    [Theory]
    [InlineData(1.5)]
    [InlineData(20)]
    public void Beta_is_scaled_to_the_range(double c) => GoodnessOfFit.Follows(
        x => Beta.CDF(0.6 * c, 0.4 * c, (x + 10) / 50),
        Draws(Plain(new BetaRewards { Concentration = c }), 0).Select(rewards => rewards[1]));

    [Fact]
    public void A_mean_at_an_end_of_its_range_is_always_given()
    {
        Assert.All(Draws(Plain(new BetaRewards { Concentration = 3 }), 1), rewards => Assert.Equal([0, 40], rewards));
        Assert.All(Draws(Plain(new BernoulliRewards()), 1), rewards => Assert.Equal([0, 40], rewards));
    }

    [Fact]
    public void Fading_has_the_means_of_its_formula()
    {
        var scenario = Unit(s_fading);
        Assert.Equal(["u1/c1/r1", "u1/c1/r2", "u1/c2/r1", "u1/c2/r2"], scenario.Arms.Select(arm => arm.Name));
        Assert.Equal("c2", scenario.Arms[2].Columns["channel"]);
        var chance = 1 - Exponential.CDF(1.2, (Math.Exp(0.4) - 1) / 2);
        Assert.Equal(chance, scenario.Arms[2].Means![0], 1e-14);
        Assert.Equal(chance / 4, scenario.Arms[2].Means![1], 1e-14);
        GoodnessOfFit.HasMean(chance, Draws(scenario, 2).Select(rewards => rewards[0]));
        Assert.All(Draws(scenario, 2), rewards => Assert.Equal(rewards[0] / 4, rewards[1]));
    }

    [Fact]
    public void A_link_that_carries_its_high_rate_carries_its_low_one_in_that_round() =>
        Assert.All(
            Draws(Unit(s_fading), 2).Zip(Draws(Unit(s_fading), 3)),
            both => Assert.True(both.First[0] >= both.Second[0]));

    [Fact]
    public void A_trace_gives_whole_rows_equally_often() => GoodnessOfFit.HasChances(
        [1 / 3.0, 1 / 3.0, 1 / 3.0],
        Draws(Trace([0, 5, 0.5, 6, 1, 7]), 0).Select(
            rewards => rewards[1] - 5 == 2 * rewards[0] ? (int)rewards[1] - 5 : -1));

    [Fact]
    public void A_trace_with_gaps_has_the_mean_of_what_was_measured()
    {
        double[] rows = [0, double.NaN, 1, 10, double.NaN, 30, 1, double.NaN];
        Assert.Equal([2 / 3.0, 20], TraceEnvironment.MeansOf(rows, Trace(rows).Objectives));
        GoodnessOfFit.HasMean(2 / 3.0, Draws(Trace(rows), 0).Select(rewards => rewards[0]));
        GoodnessOfFit.HasMean(20, Draws(Trace(rows), 0).Select(rewards => rewards[1]));
    }

    [Fact]
    public void The_mean_of_a_long_trace_loses_no_digits() => Assert.Equal(
        [0.1], TraceEnvironment.MeansOf([.. Enumerable.Repeat(0.1, 1_000_000)], [new Objective { Name = "x" }]));

    [Fact]
    public void An_audience_gives_the_share_of_fans_and_an_unbiased_variance()
    {
        var draws = Draws(Audience(Diversity.Variance), 0);
        Assert.Equal([4 / 7.0, 12 / 49.0], AudienceEnvironment.MeansOf(s_likes[0]));
        GoodnessOfFit.HasChances(
            [.. Enumerable.Range(0, 6).Select(fans => Binomial.PMF(4 / 7.0, 5, fans))],
            draws.Select(rewards => (int)Math.Round(rewards[0] * 5)));
        GoodnessOfFit.HasMean(12 / 49.0, draws.Select(rewards => rewards[1]));
    }

    [Fact]
    public void Cosine_rewards_add_up_to_the_means_of_the_action()
    {
        var scenario = Audience(Diversity.Cosine);
        var means = CosineDiversity.MeansOf((AudienceRewards)scenario.Environment!, new([0, 1, 2]));
        var draws = Enumerable.Range(0, 3).Select(arm => Draws(scenario, arm)).ToList();
        Assert.All(draws.SelectMany(rounds => rounds), rewards => Assert.InRange(rewards[1], 0, 1));
        for (var j = 0; j < 2; j++)
        {
            GoodnessOfFit.HasMean(means[j], Enumerable.Range(0, Rounds).Select(t => draws.Sum(arm => arm[t][j])));
        }
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(64, 2)]
    [InlineData(65, 3)]
    [InlineData(130, 6)]
    public void Cosine_means_are_those_of_the_definition(int users, int items)
    {
        var random = new Random(users);
        var likes =
            Enumerable.Range(0, items).Select(_ => new string(random.GetItems("01".AsSpan(), users))).ToValueList();
        int Shared(int u, int v) => likes.Count(row => row[u] == '1' && row[v] == '1');
        var diversity = (
            from row in likes
            from u in Enumerable.Range(0, users)
            from v in Enumerable.Range(0, users)
            where row[u] == '1' && row[v] == '1'
            select 1 - (Shared(u, v) / Math.Sqrt(Shared(u, u) * Shared(v, v)))).Sum() / users / users;

        var means = CosineDiversity.MeansOf(
            new(s_hash, 4, 5, Diversity.Cosine, likes), Enumerable.Range(0, items).ToValueList());

        Assert.Equal(likes.Sum(row => row.Count(like => like == '1')) / (double)users, means[0], 1e-12);
        Assert.Equal(diversity, means[1], 1e-12);
    }

    [Fact]
    public void A_recorded_scenario_has_an_environment_only_if_it_holds_the_data()
    {
        Assert.Null(Environments.Create(Trace([0, 0]).AsRecorded()));
        Assert.Null(Environments.Create(Audience(Diversity.Variance).AsRecorded()));
        Assert.Null(Environments.Create(Plain(new CustomRewards { Name = "mine" })));
        Assert.Equal("audience", Environments.Create(Audience(Diversity.Cosine).AsRecorded())?.Name);
    }

    [Fact]
    public void The_rewards_that_stored_runs_hold_never_change()
    {
        static string Pin(Scenario scenario) => Fingerprint.Of(Draws(scenario, 0).SelectMany(rewards => rewards));
        Assert.Equal("b42b46ec3eab93bd", Pin(Plain(new BernoulliRewards())));
        Assert.Equal("befb6f690a6b34db", Pin(Plain(new BetaRewards { Concentration = 3 })));
        Assert.Equal("3083b68aeb9f7491", Pin(Unit(s_fading with { ProductLog = 15 })));
        Assert.Equal("d0fcc19e42c06a68", Pin(Trace([0, 5, 0.5, double.NaN, 1, 7])));
        Assert.Equal("658d0acf77f1ad40", Pin(Audience(Diversity.Variance)));
        Assert.Equal("7cac1d5c7647b8d9", Pin(Audience(Diversity.Cosine)));
    }

    private static Scenario Plain(EnvironmentSettings environment) => Resolution.Resolve(new Scenario
    {
        Objectives = [new() { Name = "x" }, new() { Name = "y", Goal = Goal.Min, Low = -10, High = 40 }],
        Arms = [new() { Name = "a", Means = [0.3, 20] }, new() { Name = "ends", Means = [0, 40] }],
        Actions = new ChooseActions(),
        Environment = environment,
    });

    private static Scenario Unit(EnvironmentSettings environment, params Arm[] arms) => Resolution.Resolve(new Scenario
    {
        Objectives = [new() { Name = "x" }, new() { Name = "y" }],
        Arms = arms,
        Actions = new ChooseActions(),
        Environment = environment,
    });

    private static Scenario Trace(double[] rows) => Plain(new TraceRewards(s_hash, new(["arm"]), [rows, [0, 40]]));

    private static Scenario Audience(Diversity diversity) => Unit(
        new AudienceRewards(s_hash, 4, 5, diversity, s_likes),
        [.. s_likes.Select(row => new Arm
        {
            Name = row,
            Means = diversity == Diversity.Cosine ? null : AudienceEnvironment.MeansOf(row),
        })]);

    private static List<double[]> Draws(Scenario scenario, int arm)
    {
        var environment = Environments.Create(scenario)!;
        var trial = new Trial(scenario, seed: 11) { Arms = [.. Enumerable.Range(0, Math.Min(3, scenario.Arms.Count))] };
        return [.. Enumerable.Range(1, Rounds).Select(round =>
        {
            var rewards = new double[2];
            trial.Round = round;
            environment.Draw(trial, arm, rewards);
            return rewards;
        })];
    }
}
