namespace ComoMab.App.Tests;

/// <summary>The policy that a run gets unless it names one, and what a run takes over from another.</summary>
public sealed class StartTests : IDisposable
{
    private static readonly Scenario s_plain = new()
    {
        Objectives = [new Objective { Name = "x" }, new Objective { Name = "y" }],
        Arms = [.. "abc".Select(name => new Arm { Name = $"{name}", Means = [0.5, 0.5] })],
        Actions = ChooseActions.Exactly(1),
        Environment = new BernoulliRewards(),
    };

    private readonly Lab _lab = new();

    public void Dispose() => _lab.Runs.Dispose();

    [Theory]
    [InlineData(true, false, "como-bayes")]
    [InlineData(false, false, "como-ucb")]
    [InlineData(false, true, "como-bayes")]
    public async Task A_scenario_that_names_no_policy_gets_the_one_that_suits_it(bool isLive, bool hasContext, string policy)
    {
        var scenario = hasContext ? s_plain with { Context = Parts(("device", FeatureKind.Category)) } : s_plain;

        var summary = isLive ? await (await StartAsync("r", scenario)).SummariseAsync().UnwrapAsync()
            : await _lab.SimulateAsync(scenario, 10);

        Assert.Equal(policy, summary.Policy);
        Assert.True((await _lab.Runs.VerifyAsync("r").UnwrapAsync()).Ok);
    }

    [Fact]
    public async Task A_run_with_the_earlier_default_keeps_it_and_the_same_start_opens_it()
    {
        var contextual = s_plain with { Context = Parts(("device", FeatureKind.Category)) };
        await StartAsync("live", s_plain.WithPolicy("como-ucb"));
        await _lab.SimulateAsync(contextual.WithPolicy("como-ucb"), 10);

        var opened = await StartAsync("live", s_plain);
        var continued = await _lab.SimulateAsync(contextual, 20);

        Assert.Equal((false, "como-ucb"), (opened.IsNew, (await opened.SummariseAsync().UnwrapAsync()).Policy));
        Assert.Equal((20, "como-ucb"), (continued.Rounds, continued.Policy));
        Assert.True((await _lab.Runs.VerifyAsync("r").UnwrapAsync()).Ok);
        Assert.Equal(RefusalKind.Conflict, (await _lab.Runs.StartAsync("live", s_plain.WithPolicy("como-bayes"))).ErrorValue.Kind);
    }

    [Fact]
    public async Task Rewards_in_another_unit_are_refused()
    {
        await StartAsync("old", InUnit("s"));

        var refusal = (await _lab.Runs.StartAsync("new", InUnit("ms"), from: "old")).ErrorValue;

        Assert.Equal("It is in \"ms\", but the rewards of \"old\" are in \"s\".", refusal.Problem);
        Assert.Contains("taken to be in \"s\"", Assert.Single((await StartAsync("new", InUnit(null), "old")).Notices));

        static Scenario InUnit(string? unit) =>
            s_plain with { Objectives = [s_plain.Objectives[0] with { Unit = unit }, s_plain.Objectives[1]] };
    }

    [Fact]
    public async Task Disabled_arms_and_limits_are_taken_over_and_the_rest_is_named()
    {
        var old = await StartAsync("old", s_plain);
        await old.ChangeArmsAsync(new ChangeArms { Disable = ["b"] }).UnwrapAsync();
        var limits = new Preference { MeanAtLeast = new Dictionary<string, double> { ["x"] = 0.25, ["y"] = 0.5 } };
        await old.PreferAsync(new ChangePreference { Preference = limits }).UnwrapAsync();
        var scenario = s_plain with { Objectives = [s_plain.Objectives[0], new() { Name = "z" }], Arms = [.. s_plain.Arms.Take(2)] };

        var heir = await StartAsync("new", scenario, "old");

        var summary = await new Lab(_lab.Events).Runs.ReplayAsync("new").UnwrapAsync();
        Assert.Equal([false, true], summary.Arms.Select(arm => arm.Disabled));
        Assert.Equal([("x", 0.25)], summary.MeanLimits.Select(limit => (limit.Objective, limit.AtLeast!.Value)));
        Assert.Collection(
            heir.Notices,
            notice => Assert.Matches("objectives that the scenario lacks: \"?y", notice),
            notice => Assert.Matches("arms that the scenario lacks: \"?c", notice),
            notice => Assert.Contains("leaves meanAtLeast 0.5 for \"y\" behind", notice),
            notice => Assert.Matches("stay disabled: \"?b", notice),
            notice => Assert.Contains("mean x at least 0.25", notice));
        Assert.False((await StartAsync("new", scenario, "old")).IsNew);
        Assert.True((await _lab.Runs.VerifyAsync("new").UnwrapAsync()).Ok);
    }

    [Fact]
    public async Task What_was_learned_of_the_common_parts_of_a_context_is_taken_over()
    {
        var before = Parts(("age", FeatureKind.Number), ("city", FeatureKind.Category), ("device", FeatureKind.Category),
            ("size", FeatureKind.Number));
        var after = Parts(("device", FeatureKind.Category), ("hour", FeatureKind.Number), ("plan", FeatureKind.Category),
            ("size", FeatureKind.Number));
        var random = new Random(1);
        await TeachAsync(before, 600, _ => new()
        {
            ["age"] = random.Next(80),
            ["city"] = $"c{random.Next(5)}",
            ["device"] = $"d{random.Next(2)}",
            ["size"] = random.Next(2),
        });

        var heir = await StartAsync("new", s_plain with { Context = after }, "old");

        Assert.Matches("parts that the scenario lacks: \"?age\"?, \"?city", Assert.Single(heir.Notices));
        foreach (var (device, size, arm) in new[] { ("d0", 0, "a"), ("d1", 0, "b"), ("d1", 1, "b") })
        {
            var context = new Dictionary<string, ContextValue> { ["device"] = device, ["size"] = size };
            var points = (await heir.RecommendAsync(context).UnwrapAsync()).Points;
            var best = points.MaxBy(point => point.Value[0])!;
            Assert.Equal(arm, best.Arms[0]);
            Assert.Equal(0.6 + (0.2 * size), best.Value[0], 0.03);
        }

        await heir.DecideAsync(new SelectAction { Context = new Dictionary<string, ContextValue> { ["hour"] = 3 } }).UnwrapAsync();
        Assert.True((await _lab.Runs.VerifyAsync("new").UnwrapAsync()).Ok);
    }

    [Fact]
    public async Task A_run_with_far_more_arms_takes_over_only_as_much_of_a_context_as_the_limit_allows()
    {
        var parts = Parts(("device", FeatureKind.Category));
        await TeachAsync(parts, 400, turn => new() { ["device"] = turn < 200 ? $"rare{turn / 2}" : $"d{turn % 2}" });
        Arm[] arms = [.. s_plain.Arms, .. Enumerable.Range(0, 3_997).Select(arm => new Arm { Name = $"new{arm}" })];

        var heir = await StartAsync("new", s_plain.AsLive() with { Context = parts, Arms = arms }, "old");

        var sums = (await _lab.Runs.ReadEventsAsync("new").Select(stored => stored.Event).OfType<HistoryLoaded>().FirstAsync())
            .History.Contexts!;
        Assert.InRange(Math.Pow(1 + sums.Levels.Count, 2) * 4_000 * 2, 1e6, ContextRules.MostCells);
        Assert.Subset(sums.Levels.Select(level => level.Text).ToHashSet(), new HashSet<string> { "d0", "d1" });
        Assert.Contains("only the commonest", Assert.Single(heir.Notices));
    }

    private static Dictionary<string, FeatureKind> Parts(params (string Name, FeatureKind Kind)[] parts) => parts.ToDictionary();

    private Task<LiveRun> StartAsync(string id, Scenario scenario, string? from = null) =>
        _lab.Runs.StartAsync(id, scenario, seed: 1, from).UnwrapAsync();

    /// <summary>Plays the run "old", in which a suits the device d0 and b suits d1, and a larger size earns more.</summary>
    private async Task TeachAsync(Dictionary<string, FeatureKind> parts, int rounds, Func<int, Dictionary<string, ContextValue>> contextOf)
    {
        var run = await StartAsync("old", s_plain with { Context = parts });
        for (var turn = 0; turn < rounds; turn++)
        {
            var context = contextOf(turn);
            var arm = Sketch.NameOf(turn % 3);
            var decided = await run.DecideAsync(new SelectAction { Context = context, Only = [arm] }).UnwrapAsync();
            var reward = (context["device"].Text == $"d{turn % 3}" ? 0.6 : 0.1) + (0.2 * context.GetValueOrDefault("size").Number ?? 0);
            await run.ObserveAsync(decided.Round, [Reward.Of(arm, reward, 0.5)]).UnwrapAsync();
        }
    }
}
