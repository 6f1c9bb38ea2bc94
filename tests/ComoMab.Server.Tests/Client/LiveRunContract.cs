using ComoMab.Client;
using Microsoft.FSharp.Core;

namespace ComoMab.Server.Tests;

/// <summary>What every <see cref="ILiveRun"/> does. Each kind says how to start one on the test server's store.</summary>
public abstract class LiveRunContract : IAsyncLifetime
{
    private protected static readonly Scenario Shop = Sketch.Equal(2, of: 4).WithPolicy("como-ts") with
    {
        Arms = [.. "abcd".Select(name => new Arm { Name = $"{name}" }.WithColumn("site", name < 'c' ? "north" : "south"))],
        Environment = null,
        Context = new Dictionary<string, FeatureKind> { ["device"] = FeatureKind.Category, ["size"] = FeatureKind.Number },
        Feedback = new Feedback { WaitTime = TimeSpan.FromMinutes(10) },
        History = new History { Arms = [new ArmHistory { Arm = "d", Samples = [new Sample { Count = 4, Mean = 0.25 }, new Sample()] }] },
    };

    private protected TestServer Server { get; private set; } = null!;

    public async Task InitializeAsync() => Server = await TestServer.StartAsync("key");

    public virtual async Task DisposeAsync() => await Server.DisposeAsync();

    [Fact]
    public async Task It_starts_the_run_that_the_library_would_and_answers_as_that_does()
    {
        var run = await StartAsync("r");
        var embedded = await Server.Runs.StartAsync("r", Shop, seed: 5).UnwrapAsync();
        var decision = await run.DecideAsync("k", ["site=south"]).UnwrapAsync();
        var receipt = await run.ObserveAsync(1, [Reward.Of("a", 1, 0.1), Reward.Of("b", 0, 1)]).UnwrapAsync();

        Assert.Equal((false, "r"), (embedded.IsNew, run.Id));
        Assert.Equal(["a", "b"], decision.Arms);
        Assert.Equal(decision, await embedded.DecideAsync("k", ["site=south"]).UnwrapAsync());
        Assert.Equal(await embedded.SummariseAsync().UnwrapAsync(), await run.SummariseAsync().UnwrapAsync());
        Assert.Equal(await embedded.RecommendAsync().UnwrapAsync(), await run.RecommendAsync().UnwrapAsync());
        Assert.Equal(receipt.Hash, (await Server.Runs.VerifyAsync("r").UnwrapAsync()).Head);
    }

    [Fact]
    public async Task A_change_from_an_earlier_set_up_is_refused()
    {
        var run = await StartAsync("r");
        var seen = (await run.SummariseAsync().UnwrapAsync()).SetupVersion;
        var done = await run.ChangeAsync(new() { Policy = new() { Name = "como-kl" }, IfMatch = seen }).UnwrapAsync();
        var prefer = new ChangePreference { Preference = new() { Weights = new Dictionary<string, double> { ["x"] = 1 } } };

        Assert.Equal(RefusalKind.SetupChanged, (await run.PreferAsync(prefer with { IfMatch = seen })).ErrorValue.Code);
        await run.PreferAsync(prefer with { IfMatch = done.Position }).UnwrapAsync();
        var late = new ChangeSetup { Sampling = Sampling.Uniform, IfMatch = done.Position };
        Assert.Equal(RefusalKind.SetupChanged, (await run.ChangeAsync(late)).ErrorValue.Code);
    }

    [Fact]
    public async Task Requests_carry_their_restrictions_and_contexts_alone_and_in_a_list()
    {
        var run = await StartAsync("r");
        var context = new Dictionary<string, ContextValue> { ["device"] = "phone", ["size"] = 2.5 };
        var one = await run.DecideAsync(new SelectAction { Only = ["b", "d"], Context = context }).UnwrapAsync();
        var several = await run.DecideAllAsync([new() { With = ["a", "c"] }, new() { With = ["d"], Without = ["a", "b"] }]).UnwrapAsync();

        Assert.Equal(["1 bd", "2 ac", "3 cd"], several.Prepend(one).Select(each => $"{each.Round} {string.Concat(each.Arms)}"));
        var recorded = await Server.Runs.ReadEventsAsync("r").Select(stored => stored.Event).OfType<ActionSelected>().FirstAsync();
        Assert.Equal(context, recorded.Context.ToDictionary());
    }

    [Fact]
    public async Task A_recommendation_follows_its_context()
    {
        var run = await StartAsync("r");
        await run.ChangeAsync(new ChangeSetup { Policy = new() { Name = "como-bayes" } }).UnwrapAsync();
        Dictionary<string, ContextValue>[] contexts = [new() { ["device"] = "a&b =é+" }, new() { ["device"] = "phone", ["size"] = 1e21 }];
        for (var batch = 0; batch < 6; batch++)
        {
            var decisions =
                await run.DecideAllAsync(Enumerable.Range(0, 40).Select(turn => new SelectAction { Context = contexts[turn % 2] }))
                .UnwrapAsync();
            await run.ObserveAllAsync(decisions.Select((decision, turn) => new RewardReport
            {
                Round = decision.Round,
                Rewards =
                    [.. decision.Arms.Select(arm => (arm is "a" or "b") == (turn % 2 == 0) ? Reward.Of(arm, 1, 1) : Reward.Of(arm, 0, 0))],
            })).UnwrapAsync();
        }

        Assert.Equal(["a", "b"], (await run.RecommendAsync(contexts[0]).UnwrapAsync()).Points[0].Arms);
        Assert.Equal(["c", "d"], (await run.RecommendAsync(contexts[1]).UnwrapAsync()).Points[0].Arms);
        Assert.Equal(
            RefusalKind.Invalid, (await WhyAsync(run.RecommendAsync(new Dictionary<string, ContextValue> { ["hour"] = 1 }))).Kind);
    }

    [Fact]
    public async Task Reports_are_partial_corrected_skipped_or_cancelled()
    {
        var run = await StartAsync("r");
        await run.DecideAllAsync([new() { Key = "k", Only = ["a", "b"] }, new()]).UnwrapAsync();
        await run.ObserveAllAsync([new() { Key = "k", Rewards = [new Reward { Arm = "a", Values = [1, null] }] }]).UnwrapAsync();
        RewardReport[] reports =
        [
            new() { Round = 1, Rewards = [Reward.Of("b", double.NaN, 0)] },
            new() { Round = 1, Rewards = [new Reward { Arm = "a", Values = [0.5, null] }], Correct = true },
            new() { Round = 7, Rewards = [Reward.Of("b", 1, 0)] },
        ];
        var batch = await run.ObserveAsync(new() { Reports = reports, SkipBad = true }).UnwrapAsync();
        await run.CancelAsync(2).UnwrapAsync();

        var summary = await run.SummariseAsync().UnwrapAsync();
        Assert.Equal([0, 2], batch.Skipped.Select(skipped => skipped.Index));
        Assert.Equal((1, 1, 0.5, null), (summary.Pending, summary.Corrected, summary.Arms[0].Mean[0], summary.Arms[0].Mean[1]));
    }

    [Fact]
    public async Task Changes_take_effect_once_and_a_closed_run_only_takes_reports()
    {
        var run = await StartAsync("r");
        var change = new ChangeArms
        {
            Add = [new Arm { Name = "é" }.WithColumn("site", "south")],
            Update = [new Arm { Name = "a" }.WithColumn("site", "south")],
            Disable = ["c", "d"],
            Key = "once",
        };
        var receipt = await run.ChangeArmsAsync(change).UnwrapAsync();
        await run.PreferAsync(new() { Preference = new() { Weights = new Dictionary<string, double> { ["x"] = 1 } } }).UnwrapAsync();
        await run.ChangeAsync(new ChangeSetup { Policy = new() { Name = "como-kl" }, Objectives = [new() { Name = "y", High = 9 }] })
            .UnwrapAsync();
        Assert.Equal(receipt, await run.ChangeArmsAsync(change).UnwrapAsync());
        Assert.Equal(["a", "é"], (await run.DecideAsync(without: ["site=north"]).UnwrapAsync()).Arms);

        await run.CloseAsync().UnwrapAsync();
        await run.ObserveAsync(1, [Reward.Of("é", 1, 9)]).UnwrapAsync();
        Assert.Equal((RefusalKind.Conflict, RefusalKind.Closed), await WhyAsync(run.DecideAsync()));
        Assert.True(await run.SummariseAsync().UnwrapAsync() is { Closed: true, Policy: "como-kl" });
    }

    [Fact]
    public async Task A_refusal_has_its_kind_and_its_code_and_is_no_case_for_a_fallback()
    {
        var run = await StartAsync("r");
        await run.DecideAsync("k", ["c", "d"]).UnwrapAsync();
        await run.ObserveAsync(1, [Reward.Of("a", 1, 1)]).UnwrapAsync();

        Assert.Equal((RefusalKind.Conflict, RefusalKind.KeyReused), await WhyAsync(run.DecideAsync("k")));
        Assert.Equal((RefusalKind.Conflict, RefusalKind.Contradiction), await WhyAsync(run.ObserveAsync(1, [Reward.Of("a", 0, 1)])));
        Assert.Equal((RefusalKind.Invalid, RefusalKind.OutOfRange), await WhyAsync(run.ObserveAsync(1, [Reward.Of("b", 2, 1)])));
        Assert.Equal((RefusalKind.NotFound, RefusalKind.UnknownDecision), await WhyAsync(run.ObserveAsync(2, [Reward.Of("b", 1, 1)])));
        Assert.Equal((RefusalKind.NotFound, RefusalKind.UnknownDecision), await WhyAsync(run.CancelAsync(2)));
        var weights = new Dictionary<string, double> { ["x"] = double.NaN };
        Assert.Equal(RefusalKind.Invalid, (await WhyAsync(run.PreferAsync(new() { Preference = new() { Weights = weights } }))).Kind);
        Assert.Equal(
            (RefusalKind.Invalid, RefusalKind.UnknownArm),
            await WhyAsync(run.DecideOrAsync(["a"], TimeSpan.FromMinutes(1), new SelectAction { Without = ["z"] })));
    }

    [Fact]
    public async Task The_fallback_stands_in_only_while_the_store_is_away()
    {
        var run = await StartAsync("r");
        Server.Store.BeforeAppend = FaultyStore.Failing(RefusalKind.StoreUnavailable);
        var away = await run.DecideOrAsync(["mine"], TimeSpan.FromMilliseconds(200)).UnwrapAsync();
        Server.Store.BeforeAppend = null;
        var back = await run.DecideOrAsync(["mine"], TimeSpan.FromMinutes(1)).UnwrapAsync();

        Assert.True(away is { Arms: ["mine"], Decision: null, Cause.Kind: RefusalKind.StoreUnavailable });
        Assert.Equal((back.Decision!.Arms, null), (back.Arms, back.Cause));
    }

    private protected static async Task<(RefusalKind Kind, RefusalKind Code)> WhyAsync<T>(Task<FSharpResult<T, Refusal>> call) =>
        (await call).Match(_ => throw new InvalidOperationException("It was not refused."), refusal => (refusal.Kind, refusal.Code));

    protected abstract Task<ILiveRun> StartAsync(string id);
}

public sealed class EmbeddedRunTests : LiveRunContract
{
    protected override async Task<ILiveRun> StartAsync(string id) => await Server.Runs.StartAsync(id, Shop, seed: 5).UnwrapAsync();
}
