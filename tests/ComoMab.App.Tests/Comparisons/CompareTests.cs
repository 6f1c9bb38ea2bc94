using System.Text;
using ComoMab.Projections;
using static ComoMab.App.Tests.Comparing;

namespace ComoMab.App.Tests;

public sealed class CompareTests
{
    private static readonly ComparisonOptions s_short = new() { Runs = 3, Rounds = 333, Seed = 11 };

    public static TheoryData<ComparisonOptions, string> WrongOptions => new()
    {
        { s_short with { Runs = 0 }, "runs" },
        { s_short with { Runs = 10_001 }, "runs" },
        { s_short with { Rounds = 0 }, "rounds" },
        { s_short with { Threads = 0 }, "threads" },
        { s_short with { Seed = ulong.MaxValue - 1 }, "seed" },
        { s_short with { Policies = [] }, "policies" },
        { s_short with { Policies = ["como-ts", "como-tz"] }, "policy" },
    };

    [Fact]
    public async Task Every_policy_has_the_figures_of_its_stored_runs()
    {
        await using var runs = new RunService(new InMemoryStore());
        var comparison = await runs.CompareAsync(Wireless, s_short).UnwrapAsync();
        Assert.Empty(await runs.ListAsync().UnwrapAsync());
        Assert.Equal(Decider.Default.PolicyNames, comparison.Policies.Select(result => result.Policy));
        foreach (var result in comparison.Policies)
        {
            Assert.Equal([11UL, 12, 13], result.Runs.Select(run => run.Seed));
            var rewards = new List<double>();
            foreach (var run in result.Runs)
            {
                var simulation = new Simulation { Rounds = s_short.Rounds, Seed = run.Seed };
                var alone = await runs.SimulateAsync(Wireless.WithPolicy(result.Policy), simulation).UnwrapAsync();
                Assert.Equal(
                    (alone.Regret, alone.FrontShare, alone.Fairness), (run.Regret, run.FrontShare, run.Fairness));
                rewards.Add(alone.MeanReward[1]!.Value);
            }

            AssertSpread(result.Runs.Select(run => run.Regret!.Value), result.Regret);
            AssertSpread(result.Runs.Select(run => run.FrontShare!.Value), result.FrontShare);
            AssertSpread(result.Runs.Select(run => run.Fairness!.Value), result.Fairness);
            AssertSpread(rewards, result.MeanReward[1]);
        }
    }

    [Fact]
    public async Task One_and_two_threads_give_identical_figures()
    {
        var options = s_short with { Runs = 6 };
        var one = await CompareAsync(Wireless, options with { Threads = 1 });
        Assert.Equal(one, await CompareAsync(Wireless, options with { Threads = 2 }));
        Assert.NotEqual(one, await CompareAsync(Wireless, options with { Seed = 12 }));
    }

    [Fact]
    public async Task A_curve_passes_through_the_figures_of_shorter_runs()
    {
        await using var runs = new RunService(new InMemoryStore());
        await runs.SimulateAsync(Wireless, new Simulation { Id = "late", Rounds = 333, Delay = 5 }).UnwrapAsync();
        var course = await runs.CourseAsync("late").UnwrapAsync();
        Assert.Equal(await runs.ReplayAsync("late").UnwrapAsync(), course.Summary);
        Assert.Equal([320L, 330, 333], course.Curve.TakeLast(3).Select(point => point.Round));
        foreach (var point in course.Curve)
        {
            var then = await runs.ReplayAsync("late", point.Round).UnwrapAsync();
            Assert.Equal(
                (then.Regret, then.FrontShare, then.Fairness),
                (point.Regret?.Mean, point.FrontShare?.Mean, point.Fairness?.Mean));
            Assert.Equal(then.MeanReward, point.MeanReward.Select(reward => reward?.Mean));
            Assert.Null(point.Regret!.Sd);
        }
    }

    [Fact]
    public void A_curve_stays_short_and_dense_at_any_length()
    {
        var rounds = Checkpoints.Through(10_000_000).ToList();
        Assert.InRange(rounds.Count, 400, 500);
        Assert.All(
            rounds.Zip(rounds.Skip(1)),
            pair => Assert.InRange(pair.Second - pair.First, 1, Math.Max(1, pair.First / 20)));
    }

    [Fact]
    public async Task Kept_runs_are_continued_and_give_the_same_figures()
    {
        await using var runs = new RunService(new InMemoryStore());
        var options = s_short with { Policies = ["como-ts", "so-ucb1"], Runs = 2 };
        foreach (var rounds in new[] { 100, 333, 200 })
        {
            var kept = await runs.CompareAsync(Wireless, options with { Rounds = rounds, Keep = true }).UnwrapAsync();
            var plain = await CompareAsync(Wireless, options with { Rounds = rounds });
            Assert.Equal(plain.Policies.Select(result => result.Curve), kept.Policies.Select(result => result.Curve));
        }

        await runs.CompareAsync(Wireless, options with { Policies = ["como-ts"], Seed = 13, Runs = 1, Keep = true })
            .UnwrapAsync();
        var stored = await runs.ListAsync().UnwrapAsync();
        Assert.Equal(
            ["wireless-como-ts-11", "wireless-como-ts-12", "wireless-como-ts-13", "wireless-so-ucb1-11", "wireless-so-ucb1-12"],
            stored.Select(run => run.Run));
        Assert.All(stored, run => Assert.Equal(333, run.Rounds));
        Assert.True((await runs.VerifyAsync("wireless-so-ucb1-12").UnwrapAsync()).Ok);
    }

    [Fact]
    public async Task An_id_of_another_scenario_is_refused_before_anything_is_stored()
    {
        await using var runs = new RunService(new InMemoryStore());
        await runs.SimulateAsync(Choose(2, 5), new Simulation { Id = "wireless-uniform-13", Rounds = 1 }).UnwrapAsync();
        var refused = await runs.CompareAsync(Wireless, s_short with { Keep = true });
        Assert.Equal(RefusalKind.Conflict, refused.ErrorValue.Kind);
        Assert.Single(await runs.ListAsync().UnwrapAsync());
        var other = s_short with { Keep = true, IdPrefix = "again", Policies = ["uniform"] };
        Assert.Equal(
            "again-uniform-11", (await runs.CompareAsync(Wireless, other).UnwrapAsync()).Policies[0].Runs[0].Run);
    }

    [Fact]
    public void Any_names_give_valid_and_distinct_ids()
    {
        string[] names =
            ["", "..", "a b", "a/b", "a_b", "-a", "größe", "grüße", new('x', 39), new('x', 256), new('x', 255)];
        var ids =
            names.SelectMany(prefix => names.Select(policy => KeptIds.Of(prefix, policy, ulong.MaxValue))).ToList();
        Assert.All(ids, id => Assert.True(RunId.IsValid(id) && id[0] != '-', id));
        Assert.Distinct(ids);
    }

    [Fact]
    public async Task Policies_that_list_actions_are_left_out_of_a_vast_set()
    {
        var comparison = await CompareAsync(Choose(6, 30), s_short with { Runs = 1, Rounds = 40 });
        Assert.Equal(["pareto-ucb1", "so-ucb1"], comparison.LeftOut.Select(left => left.Policy));
        Assert.All(comparison.LeftOut, left => Assert.Contains("100,000 actions", left.Reason));
        Assert.Equal(7, comparison.Policies.Count);

        var nothingLeft = await Assert.ThrowsAsync<RefusalException>(
            () => CompareAsync(Choose(6, 30), s_short with { Policies = ["so-ucb1"] }));
        Assert.Equal(RefusalKind.TooLarge, nothingLeft.Refusal.Kind);
    }

    [Fact]
    public async Task Policies_that_list_actions_are_left_out_of_a_start_from_history()
    {
        var live = Read("examples/scenarios/live.json");
        var middle = live.Objectives.Select(objective => (objective.Low + objective.High) / 2).ToList();
        var scenario = live with
        {
            Arms = [.. live.Arms.Select(arm => arm with { Means = middle })],
            Environment = new ConstantRewards(),
            Feedback = new(),
        };
        var comparison = await CompareAsync(scenario, s_short with { Rounds = 20 });
        Assert.Equal(["pareto-ucb1", "so-ucb1"], comparison.LeftOut.Select(left => left.Policy));
    }

    [Fact]
    public async Task Rewards_are_compared_where_regret_is_unknown()
    {
        var known = Choose(1, 2);
        var scenario = known with
        {
            Arms = [.. known.Arms.Select(arm => arm with { Means = null })],
            Environment = new CustomRewards { Name = "second" },
        };
        var comparison = await CompareAsync(scenario, s_short, Decider.Default.WithEnvironment(new SecondArmWins()));
        Assert.All(
            comparison.Policies,
            result => Assert.Equal((null, null, null), (result.Regret, result.FrontShare, result.Fairness)));
        Assert.InRange(comparison.Of("como-ts").MeanReward[0]!.Mean, 0.95, 1);
        Assert.InRange(comparison.Of("uniform").MeanReward[0]!.Mean, 0.4, 0.6);
        Assert.Equal("pareto-ucb1", Assert.Single(comparison.LeftOut).Policy);
        Assert.Contains("the true means are", Assert.Single(comparison.Notes));
    }

    [Theory]
    [MemberData(nameof(WrongOptions))]
    public async Task Wrong_options_are_refused_by_name(ComparisonOptions options, string place) =>
        Assert.Equal(
            place, (await Assert.ThrowsAsync<RefusalException>(() => CompareAsync(Wireless, options))).Refusal.Place);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Progress_rises_to_the_whole_and_a_cancelled_comparison_stops(bool keep)
    {
        await using var runs = new RunService(new InMemoryStore());
        var seen = new List<long>();
        var options = s_short with { Policies = ["llr", "uniform"], Keep = keep };
        await runs.CompareAsync(Wireless, options with { Progress = new Told(seen.Add) }).UnwrapAsync();
        Assert.Equal(seen.Order(), seen);
        Assert.Equal(2 * 3 * 333, seen[^1]);

        using var stop = new CancellationTokenSource();
        var endless = options with { Rounds = long.MaxValue, Progress = new Told(_ => stop.Cancel()) };
        await Assert.ThrowsAnyAsync<OperationCanceledException>(() => runs.CompareAsync(Wireless, endless, stop.Token));
    }

    [Fact]
    public async Task The_csv_file_has_the_curves_and_keeps_names_text()
    {
        var scenario =
            Choose(1, 3) with { Objectives = [new Objective { Name = "regret" }, new Objective { Name = "=a,b" }] };
        var comparison = await CompareAsync(scenario, s_short with { Policies = ["uniform"], Runs = 1, Rounds = 10 });
        using var file = new MemoryStream();
        CurvesFile.Write(comparison, file);
        var lines = Encoding.UTF8.GetString(file.ToArray()).Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.Equal(
            "policy,round,regret_mean,regret_sd,frontShare_mean,frontShare_sd,fairness_mean,fairness_sd,"
            + "reward_regret_mean,reward_regret_sd,\"reward_=a,b_mean\",\"reward_=a,b_sd\"",
            lines[0]);
        Assert.Equal(11, lines.Length);
        Assert.StartsWith($"uniform,10,{Refuse.Number(comparison.Policies[0].Regret!.Mean)},,", lines[^1]);
    }

    private static void AssertSpread(IEnumerable<double> figures, Spread? spread)
    {
        var all = figures.ToList();
        var mean = all.Average();
        Assert.Equal(mean, spread!.Mean, 1e-10);
        Assert.Equal(
            Math.Sqrt(all.Sum(figure => (figure - mean) * (figure - mean)) / (all.Count - 1)), spread.Sd!.Value, 1e-10);
    }

    /// <summary><see cref="Progress{T}"/> would tell on another thread, and so out of order.</summary>
    private sealed class Told(Action<long> tell) : IProgress<long>
    {
        public void Report(long value) => tell(value);
    }

    private sealed class SecondArmWins : IEnvironment
    {
        public string Name => "second";

        public void Draw(Trial trial, int arm, Span<double> rewards) => rewards.Fill(arm);
    }

    [Fact]
    public async Task Policies_are_ranked_by_the_scenario_s_preference_and_a_missed_limit_is_marked()
    {
        var options = new ComparisonOptions { Policies = ["uniform", "so-ucb1", "como-bayes"], Runs = 1, Rounds = 2_000 };

        var comparison = await Comparing.CompareAsync(Comparing.Read("examples/scenarios/models.json"), options);

        Assert.Equal([3, 2, 1], comparison.Policies.Select(result => result.Rank));
        Assert.Equal(["cents"], comparison.Of("uniform").MissedLimits);
        Assert.All(comparison.Policies, result => Assert.Equal(result.MeanReward[1]!.Mean > 0.15, result.MissedLimits.Count > 0));
        Assert.StartsWith("The limit of 0.15 on the mean cents is missed: uniform by ", comparison.Notes[0], StringComparison.Ordinal);
    }
}
