namespace ComoMab.App.Tests;

public class SnapshotTests
{
    private static readonly Scenario s_scenario = Sketch.Choose(1, [0.9, 0.5], [0.5, 0.9], [0.3, 0.2]);

    [Fact]
    public async Task Any_round_of_a_long_run_is_a_short_fold_away()
    {
        var lab = new Lab();
        var summary = await lab.SimulateAsync(s_scenario, 70_000);
        var bare = new Lab(lab.Events);

        lab.EventsRead = 0;
        Assert.Equal(summary, await lab.Runs.ReplayAsync("r").UnwrapAsync());
        Assert.InRange(lab.EventsRead, 1, 1_000);
        var earliest = long.MaxValue;
        lab.OnRead = block =>
        {
            earliest = Math.Min(earliest, block.EndPosition);
            return block;
        };
        Assert.Equal(
            await bare.Runs.ExplainAsync("r", 47_000).UnwrapAsync(),
            await lab.Runs.ExplainAsync("r", 47_000).UnwrapAsync());

        // A round is two events. How far past the round a reader gets ahead is up to the scheduler.
        Assert.InRange(earliest, 2 * 40_000, 2 * 47_000);
        Assert.Equal([true, true, true, false], lab.Snapshots.Select(snapshot => snapshot.IsMilestone));
    }

    [Theory]
    [InlineData(0, 1_000)]
    [InlineData(100, 10)]
    public async Task A_run_that_is_slow_to_fold_leaves_snapshots_after_few_events(int millisecondsEach, int mostRoundsAfter)
    {
        var lab = new Lab { Step = TimeSpan.FromMilliseconds(millisecondsEach) };
        var run = await lab.Runs.StartAsync("r", s_scenario).UnwrapAsync();
        for (var round = 0; round < 100; round++)
        {
            await run.DecideAsync().UnwrapAsync();
        }

        // One snapshot is saved at a time, beside the writer, so the next may have to wait for another write.
        await Waiting.UntilAsync(async () =>
            (await run.DecideAsync().UnwrapAsync()).Round - (lab.Snapshots.LastOrDefault()?.Rounds ?? 0) <= mostRoundsAfter);
        Assert.Equal(millisecondsEach > 0, lab.Snapshots.Count > 0);
        Assert.InRange((await run.SummariseAsync().UnwrapAsync()).Rounds, 100, 500);
    }

    [Fact]
    public async Task A_simulation_that_is_slow_to_fold_keeps_more_snapshots_for_good()
    {
        var lab = new Lab { Step = TimeSpan.FromSeconds(3) };
        await lab.SimulateAsync(s_scenario, 19_000);
        Assert.Contains(lab.Snapshots, snapshot => snapshot.IsMilestone);
    }

    [Fact]
    public async Task A_snapshot_that_fails_fails_no_request_and_no_shutdown()
    {
        var failures = 0;
        var lab = new Lab { Step = TimeSpan.FromSeconds(1) };
        lab.OnSnapshot = () => throw new InsufficientMemoryException($"Failure {Interlocked.Increment(ref failures)}.");
        var run = await lab.Runs.StartAsync("r", s_scenario).UnwrapAsync();
        await run.DecideAsync().UnwrapAsync();
        await run.DecideAllAsync(Enumerable.Repeat(new SelectAction(), 500)).UnwrapAsync();
        await lab.Runs.DisposeAsync();

        Assert.InRange(failures, 1, 3);
        Assert.Equal(501, (await new Lab(lab.Events).Runs.VerifyAsync("r").UnwrapAsync()).Rounds);
    }

    [Theory]
    [InlineData(false, 301)]
    [InlineData(true, 302)]
    public async Task A_failed_write_keeps_the_last_durable_state(bool wasStored, long nextRound)
    {
        var lab = new Lab();
        var run = await lab.Runs.StartAsync("r", s_scenario).UnwrapAsync();
        await run.DecideAllAsync(Enumerable.Repeat(new SelectAction(), 300)).UnwrapAsync();
        lab.OnAppend = async append =>
        {
            await (wasStored ? append() : Task.CompletedTask);
            throw Lab.Outage;
        };
        Assert.Equal(RefusalKind.StoreUnavailable, (await run.DecideAsync()).ErrorValue.Kind);
        lab.OnAppend = append => append();
        lab.EventsRead = 0;

        Assert.Equal(nextRound, (await run.DecideAsync().UnwrapAsync()).Round);
        Assert.InRange(lab.EventsRead, 0, 1);
        Assert.True((await lab.Runs.VerifyAsync("r").UnwrapAsync()).Ok);
    }

    [Fact]
    public async Task An_import_leaves_snapshots_too()
    {
        var (source, target) = (new Lab(), new Lab());
        var summary = await source.SimulateAsync(s_scenario, 30_000, delay: 3);
        using var scratch = new Scratch();

        await target.Runs.ImportAsync(scratch.Write("run.jsonl", await source.ExportAsync())).UnwrapAsync();

        Assert.Equal(
            [(20_000, true), (30_000, false)],
            target.Snapshots.Select(snapshot => (snapshot.Rounds, snapshot.IsMilestone)));
        Assert.Equal(summary, await target.Runs.ReplayAsync("r").UnwrapAsync());
        Assert.Equal(
            await source.Runs.ReplayAsync("r", 20_000).UnwrapAsync(),
            await target.Runs.ReplayAsync("r", 20_000).UnwrapAsync());
    }

    [SeededProperty(MaxTest = 20)]
    public async Task A_live_run_goes_on_from_a_snapshot_as_from_its_events(Draws draws)
    {
        var (first, scenario) = (new Lab(), Sketch.AnyWithSettings(draws.Random()));
        await first.ImproviseAsync(scenario, draws.Random(), 600);
        await first.Runs.DisposeAsync();
        var (resumed, refolded) = (new Lab(first.Events), new Lab());
        await refolded.AppendAsync("r", 0, first.ReadAsync("r", 0, default), default);
        resumed.Snapshots.Add(Assert.Single(first.Snapshots));

        // The same seed asks for many of the same keys again, whose receipts must come from the restored ledger.
        Assert.Equal(
            await refolded.ImproviseAsync(scenario, draws.Random(), 200),
            await resumed.ImproviseAsync(scenario, draws.Random(), 200));
        Assert.Equal(
            await refolded.Runs.ReplayAsync("r").UnwrapAsync(), await resumed.Runs.ReplayAsync("r").UnwrapAsync());
    }

    [Fact]
    public async Task A_key_from_before_a_snapshot_is_forgotten_in_the_same_round()
    {
        var lab = new Lab();
        var run = await lab.Runs.StartAsync("r", s_scenario with { Feedback = new() { Waits = [new() { Rounds = 1 }] } }).UnwrapAsync();
        var first = await run.DecideAsync("k").UnwrapAsync();
        await run.CancelAsync(1).UnwrapAsync();
        await Task.WhenAll(Enumerable.Range(0, 10_000).Select(_ => run.DecideAsync().UnwrapAsync()));
        await lab.Runs.DisposeAsync();
        var resumed = new Lab(lab.Events);
        resumed.Snapshots.AddRange(lab.Snapshots);
        run = resumed.Runs.Live("r");

        Assert.Equal(first, await run.DecideAsync("k").UnwrapAsync());
        Assert.InRange(resumed.EventsRead, 1, 10_000);
        resumed.Now += TimeSpan.FromHours(24);
        await run.DecideAsync().UnwrapAsync();
        Assert.Equal(RefusalKind.Conflict, (await run.CancelAsync(1)).ErrorValue.Kind);
        Assert.Equal(10_003, (await run.DecideAsync("k").UnwrapAsync()).Round);
    }

    [Fact]
    public async Task A_damaged_or_foreign_snapshot_changes_no_answer()
    {
        var (lab, other, longer, random) = (new Lab(), new Lab(), new Lab(), new Random(1));
        var summary = await lab.SimulateAsync(s_scenario, 400);
        await other.SimulateAsync(s_scenario.WithPolicy("llr"), 400);
        await longer.SimulateAsync(s_scenario, 500);
        var sound = lab.Snapshots.Single().Data.ToArray();
        byte[] Flipped(int at) =>
            [.. sound.Select((value, index) => index == at ? (byte)(value ^ (1 << random.Next(8))) : value)];
        byte[][] unsound =
        [
            [], sound[..^1], other.Snapshots.Single().Data.ToArray(), longer.Snapshots.Single().Data.ToArray(),
            .. Enumerable.Range(0, 100).Select(_ => Flipped(random.Next(sound.Length))),
        ];

        foreach (var data in unsound)
        {
            lab.Snapshots[0] = new Snapshot { EventCount = 801, Rounds = 400, IsMilestone = true, Data = data };
            Assert.Equal(summary, await lab.Runs.ReplayAsync("r").UnwrapAsync());
        }

        lab.Snapshots[0] = new Snapshot { EventCount = 3, Rounds = 1, IsMilestone = true, Data = sound };
        Assert.Equal(7, (await lab.Runs.ReplayAsync("r", 7).UnwrapAsync()).Rounds);
    }
}
