using Microsoft.Extensions.DependencyInjection;

namespace ComoMab.App.Tests;

public class LiveRunTests
{
    private static readonly Scenario s_scenario = Sketch.Equal(1, of: 3).WithPolicy("como-ts");

    [Fact]
    public async Task A_repeated_write_gets_its_receipt_again_after_other_writes_and_a_restart()
    {
        var lab = new Lab();
        async Task<Receipt[]> WriteAsync(LiveRun run) =>
        [
            await run.DecideAsync("first", ["b", "c"]).UnwrapAsync(),
            await run.ObserveAsync(1, [new Reward { Arm = "a", Values = [1, null] }]).UnwrapAsync(),
            await run.ObserveAllAsync([new RewardReport { Key = "first", Rewards = [Reward.Of("a", 1, 0)] }])
                .UnwrapAsync(),
            await run.DecideAsync("second").UnwrapAsync(),
            await run.CancelAsync(2).UnwrapAsync(),
            await run.ChangeArmsAsync(new() { Add = [new() { Name = "d" }], Disable = ["b"] }).UnwrapAsync(),
            await run.PreferAsync(new() { Preference = new() { ArmAtLeast = new Dictionary<string, double> { ["x"] = 0.1 } } })
                .UnwrapAsync(),
        ];

        var receipts = await WriteAsync(await lab.Runs.StartAsync("r", s_scenario).UnwrapAsync());
        var reopened = await new Lab(lab.Events).Runs.StartAsync("r", s_scenario).UnwrapAsync();

        Assert.False(reopened.IsNew);
        Assert.Equal(receipts, await WriteAsync(reopened));
        Assert.Equal([1, 2, 3, 4, 5, 6, 7], receipts.Select(receipt => receipt.Position));
        Assert.Equal(8, Forgery.Lines(await lab.ExportAsync()).Count);
    }

    [Fact]
    public async Task Reads_refusals_and_repeats_append_nothing_even_when_an_expiry_is_due()
    {
        var lab = new Lab();
        var run = await lab.Runs.StartAsync(
            "r", s_scenario with { Feedback = new() { WaitTime = TimeSpan.FromSeconds(1) } }).UnwrapAsync();
        var decision = await run.DecideAsync("k").UnwrapAsync();
        lab.Now = lab.Now.AddHours(1);

        await run.RecommendAsync().UnwrapAsync();
        Assert.True((await run.DecideAsync(without: ["a,b,c"])).IsError);
        Assert.True((await run.ObserveAsync(1, [Reward.Of(decision.Arms[0], 1, 1)])).IsError);
        Assert.Equal(decision, await run.DecideAsync("k").UnwrapAsync());

        Assert.Equal(decision.Hash, (await run.SummariseAsync().UnwrapAsync()).Head);
        Assert.Equal(3, (await run.DecideAsync().UnwrapAsync()).Position);
    }

    [Fact]
    public async Task Live_seeds_differ_unless_one_is_given()
    {
        var (lab, seeds) = (new Lab(), new HashSet<ulong>());
        foreach (var id in new[] { "a", "b", "c" })
        {
            seeds.Add(
                (await (await lab.Runs.StartAsync(id, s_scenario).UnwrapAsync()).SummariseAsync().UnwrapAsync()).Seed);
        }

        Assert.Equal(3, seeds.Count);
        Assert.Equal(RefusalKind.Conflict, (await lab.Runs.StartAsync("a", s_scenario, seed: 1)).ErrorValue.Kind);
        Assert.Equal(RefusalKind.NotFound, (await lab.Runs.OpenAsync("d")).ErrorValue.Kind);
        Assert.Equal(RefusalKind.Invalid, (await lab.Runs.StartAsync("a/b", s_scenario)).ErrorValue.Kind);
    }

    [Fact]
    public async Task A_service_sees_what_another_has_written()
    {
        var one = new Lab();
        var here = await one.Runs.StartAsync("r", s_scenario).UnwrapAsync();
        var there = await new Lab(one.Events).Runs.OpenAsync("r").UnwrapAsync();

        var decision = await here.DecideAsync().UnwrapAsync();
        await there.ObserveAsync(1, [Reward.Of(decision.Arms[0], 1, 1)]).UnwrapAsync();
        await there.ChangeArmsAsync(new() { Add = [new() { Name = "there" }] }).UnwrapAsync();
        await here.ChangeArmsAsync(
            new() { Add = [new() { Name = "here" }], Disable = ["a,b,c,here"], Enable = ["there"] }).UnwrapAsync();

        Assert.Equal(["there"], (await there.DecideAsync().UnwrapAsync()).Arms);
        Assert.Equal(2, (await here.SummariseAsync().UnwrapAsync()).Rounds);
        Assert.True((await one.Runs.VerifyAsync("r").UnwrapAsync()).Ok);
    }

    [Fact]
    public async Task Many_threads_on_two_services_with_a_failing_store_lose_and_double_nothing()
    {
        Lab[] labs = [new()];
        labs = [labs[0], new Lab(labs[0].Events)];
        await labs[0].Runs.StartAsync("r", s_scenario, seed: 1).UnwrapAsync();
        var appends = 0;
        Array.ForEach(labs, lab => lab.OnAppend = async append => (Interlocked.Increment(ref appends) % 23) switch
        {
            0 => throw Lab.Outage,
            11 => await append() ? throw Lab.Outage : false,
            _ => await append(),
        });

        var written = await Task.WhenAll(Enumerable.Range(0, 16).Select(caller => Task.Run(async () =>
        {
            var (run, receipts) = (labs[caller % 2].Runs.Live("r"), new List<Receipt>());
            for (var turn = 0; turn < 50; turn++)
            {
                var decision = await PersistAsync(() => run.DecideAsync($"{caller}/{turn}"));
                receipts.AddRange(
                    decision,
                    await PersistAsync(() => run.ObserveAsync(decision.Round, [Reward.Of(decision.Arms[0], 1, 0)])));
            }

            return receipts;
        })));

        var all = written.SelectMany(receipts => receipts).ToList();
        Assert.Equal(Enumerable.Range(1, 800), all.OfType<Decision>().Select(decision => (int)decision.Round).Order());
        Assert.Equal(Enumerable.Range(1, 1_600), all.Select(receipt => (int)receipt.Position).Order());
        Assert.True(
            await labs[0].Runs.VerifyAsync("r", all.Select(r => r.Hash))
                .UnwrapAsync() is { Ok: true, Rounds: 800, UnobservedRounds: 0 });
    }

    [Fact]
    public async Task A_host_gets_one_service_with_its_own_clock()
    {
        var lab = new Lab();
        using var host = new ServiceCollection().AddSingleton<TimeProvider>(lab).AddComoMab(new InMemoryStore())
            .BuildServiceProvider();

        var run = await host.GetRequiredService<RunService>().StartAsync("r", s_scenario).UnwrapAsync();

        Assert.Equal(lab.Now, (await run.DecideAsync().UnwrapAsync()).Time);
        Assert.Same(host.GetRequiredService<RunService>(), host.GetRequiredService<RunService>());
        await Assert.ThrowsAnyAsync<OperationCanceledException>(
            () => run.DecideAsync(cancellation: new CancellationToken(canceled: true)));
        Assert.Equal(1, (await run.SummariseAsync().UnwrapAsync()).Rounds);
    }

    private static async Task<T> PersistAsync<T>(Func<Task<Microsoft.FSharp.Core.FSharpResult<T, Refusal>>> write)
    {
        var result = await write();
        return result is { IsError: true, ErrorValue.Kind: RefusalKind.StoreUnavailable or RefusalKind.Busy }
            ? await PersistAsync(write)
            : result.Unwrap();
    }
}
