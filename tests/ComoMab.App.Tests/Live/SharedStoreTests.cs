namespace ComoMab.App.Tests;

/// <summary>Services that share a store, and keep its runs in memory.</summary>
public sealed class SharedStoreTests : IAsyncLifetime
{
    private static readonly Scenario s_small = Sketch.Equal(1, of: 3).WithPolicy("como-ts");

    private InMemoryStore Store { get; } = new();

    private RunService First => field ??= new RunService(Store);

    private RunService Second => field ??= new RunService(Store);

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        await First.DisposeAsync();
        await Second.DisposeAsync();
    }

    [Fact]
    public async Task A_close_and_a_deletion_are_seen_by_the_other_service_which_then_leaves_no_snapshot()
    {
        await using var third = new RunService(Store);
        var run = await First.StartAsync("r", s_small).UnwrapAsync();
        await third.Live("r").DecideAllAsync(Enumerable.Repeat(new SelectAction(), 500)).UnwrapAsync();
        Assert.Equal(RefusalKind.Conflict, (await Second.DeleteAsync("r")).ErrorValue.Kind);
        await Second.Live("r").CloseAsync().UnwrapAsync();
        Assert.Equal(RefusalKind.Closed, (await run.DecideAsync()).ErrorValue.Code);

        await Second.DeleteAsync("r").UnwrapAsync();
        await third.DisposeAsync();

        Assert.Null(await Store.FindSnapshotAsync("r", long.MaxValue, default));
        Assert.Equal(RefusalKind.UnknownRun, (await run.SummariseAsync()).ErrorValue.Code);
        Assert.Equal(RefusalKind.UnknownRun, (await run.CancelAsync(1)).ErrorValue.Code);
        Assert.Equal(RefusalKind.UnknownRun, (await First.DeleteAsync("r")).ErrorValue.Code);
    }

    [Theory]
    [InlineData(1, true)]
    [InlineData(2, true)]
    [InlineData(2, false)]
    [InlineData(3, false)]
    public async Task After_a_restore_and_other_writes_a_service_goes_on_from_what_is_stored(int others, bool readsFirst)
    {
        var run = await First.StartAsync("r", s_small).UnwrapAsync();
        var backup = await Store.ReadAsync("r", 0, default).ToListAsync();
        await run.DecideAllAsync([new() { Key = "lost" }, new()]).UnwrapAsync();
        await using var feed = EventFeed.FollowAsync(Store, "r", 3, default).GetAsyncEnumerator();
        Assert.True(await feed.MoveNextAsync() && await feed.MoveNextAsync());

        await Store.DeleteAsync("r", null, default);
        await Store.AppendAsync("r", 0, backup.ToAsyncEnumerable(), default);
        var last = (await Second.Live("r").DecideAllAsync(Enumerable.Repeat(new SelectAction(), others)).UnwrapAsync())[^1];

        Assert.True(!readsFirst || (await run.SummariseAsync().UnwrapAsync()).Head == last.Hash);
        var next = await run.DecideAsync().UnwrapAsync();
        Assert.Equal((others + 1, next.Hash), (next.Round, (await Second.VerifyAsync("r").UnwrapAsync()).Head));
        Assert.Equal(
            RefusalKind.Conflict, (await Assert.ThrowsAsync<RefusalException>(async () => await feed.MoveNextAsync())).Refusal.Kind);
    }

    [Fact]
    public async Task A_simulated_or_a_damaged_run_is_deleted_unless_the_store_cannot()
    {
        await First.SimulateAsync(s_small, new Simulation { Id = "r", Rounds = 5 }).UnwrapAsync();
        await Store.AppendAsync("damaged", 0, Store.ReadAsync("r", 0, default), default);
        var ofTheRelease = new Lab(Store);
        Assert.Contains("DeleteAsync", (await ofTheRelease.Runs.DeleteAsync("r")).ErrorValue.Remedy, StringComparison.Ordinal);

        await First.DeleteAsync("r").UnwrapAsync();
        await First.DeleteAsync("damaged").UnwrapAsync();
        Assert.Empty(await Store.ListAsync(default));
    }

    [Fact]
    public async Task A_writer_that_would_lose_every_race_gets_its_turn()
    {
        await First.StartAsync("r", s_small).UnwrapAsync();
        var (busy, late) = (new Lab(Store), new Lab(Store));

        // The busy one appends whenever the other is about to, unless it pauses.
        var appends = 0;
        busy.OnAppend = async append =>
        {
            await Task.Delay(1);
            Interlocked.Increment(ref appends);
            return await append();
        };
        late.OnAppend = async append =>
        {
            await Task.Delay(4);
            return await append();
        };
        using var stop = new CancellationTokenSource();
        var load = Task.WhenAll(Enumerable.Range(0, 8).Select(async _ =>
        {
            while (!stop.IsCancellationRequested)
            {
                await busy.Runs.Live("r").DecideAsync().UnwrapAsync();
            }
        }));
        await Waiting.UntilAsync(() => Task.FromResult(Volatile.Read(ref appends) > 5));
        for (var turn = 0; turn < 3; turn++)
        {
            await late.Runs.Live("r").DecideAsync().UnwrapAsync();
        }

        await stop.CancelAsync();
        await load;
        Assert.True((await First.VerifyAsync("r").UnwrapAsync()).Ok);
    }

    [Fact]
    public async Task Runs_are_dropped_by_their_size_and_not_by_their_number()
    {
        First.Writers.Budget = 24 << 20;
        for (var run = 0; run < 400; run++)
        {
            await (await First.StartAsync($"small{run}", s_small).UnwrapAsync()).DecideAsync().UnwrapAsync();
        }

        Assert.Equal(400, First.Writers.Loaded().Count);

        var large = s_small with { Arms = [.. Enumerable.Range(0, 20_000).Select(arm => new Arm { Name = $"{arm}" })], Environment = null };
        for (var run = 0; run < 12; run++)
        {
            await (await First.StartAsync($"large{run}", large).UnwrapAsync()).DecideAsync().UnwrapAsync();
        }

        var loaded = First.Writers.Loaded();
        Assert.Equal("large11", loaded[0].Id);

        // Each takes about 5 MB.
        Assert.InRange(loaded.Count, 3, 6);
        Assert.Equal(2, (await First.Live("large0").DecideAsync().UnwrapAsync()).Round);
    }

    [Fact]
    public async Task What_a_run_has_learned_counts_towards_its_size()
    {
        var context = new Dictionary<string, FeatureKind> { ["country"] = FeatureKind.Category };
        var scenario = Sketch.Equal(3, of: 20).WithPolicy("como-bayes") with { Environment = null, Context = context };
        var run = await First.StartAsync("r", scenario, seed: 1).UnwrapAsync();
        for (var turn = 0; turn < 400; turn++)
        {
            var request = new SelectAction { Context = new Dictionary<string, ContextValue> { ["country"] = $"c{turn % 100}" } };
            var decision = await run.DecideAsync(request).UnwrapAsync();
            double[] values = [.. scenario.Objectives.Select(_ => turn % 2.0)];
            await run.ObserveAsync(decision.Round, decision.Arms.Select(arm => Reward.Of(arm, values))).UnwrapAsync();
        }

        var folded = First.Writers.Loaded().Single();
        var saved = SnapshotCodec.Encode(folded.Projection, folded.Head).Length;
        Assert.InRange(folded.Run.EstimatedBytes, 0.8 * saved, (2 * saved) + 100_000);
    }

    [Fact]
    public async Task A_failure_after_a_durable_batch_leaves_it_answered_and_the_queue_working()
    {
        await First.StartAsync("r", s_small).UnwrapAsync();
        var logger = Microsoft.Extensions.Logging.Abstractions.NullLogger.Instance;
        var snapshots = new SnapshotCache(Store, Decider.Default, logger);
        var writer = new RunWriter("r", Store, Decider.Default, First.Loader, snapshots, TimeProvider.System);
        var queue = new WriteQueue(writer, logger, () => throw new InsufficientMemoryException());
        for (var round = 1; round <= 2; round++)
        {
            var request = new WriteRequest(new SelectAction(), default);
            queue.Add(request);
            Assert.Equal(round, (await request.Answer.WaitAsync(TimeSpan.FromMinutes(1))).After.Run.Rounds);
        }
    }

    [Fact]
    public async Task Asking_for_unknown_runs_keeps_nothing_and_drops_nothing()
    {
        First.Writers.Budget = 1;
        await First.StartAsync("r", s_small).UnwrapAsync();
        Assert.Equal(RefusalKind.UnknownRun, (await First.Live("other").DecideAsync()).ErrorValue.Code);
        Assert.Equal("r", First.Writers.Loaded().Single().Id);
    }
}
