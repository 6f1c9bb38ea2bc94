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
