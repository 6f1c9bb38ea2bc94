using System.Diagnostics;
using ComoMab.Stores.Sqlite;

namespace ComoMab.Cli.Tests;

/// <summary>What the real process leaves behind. No assertion here depends on how long anything takes.</summary>
public sealed class CrashTests : IDisposable
{
    private const string Endless = "1000000000";

    private readonly Rig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task A_run_that_is_killed_50_times_ends_on_the_unbroken_head()
    {
        var (random, stored) = (new Random(1), 0L);
        for (var kill = 0; kill < 50; kill++)
        {
            using var process = _rig.Start(Run(Endless));

            // Most kills wait until the process is writing. The others hit it while it opens or creates the store.
            var seen = kill % 5 == 0 ? stored : await GrownAsync(process, stored);
            await Task.Delay(random.Next(kill % 5 == 0 ? 500 : 30));
            process.Kill();
            await process.WaitForExitAsync();
            stored = await StoredEventsAsync(seen - 1);
            Assert.True(stored >= seen, "Events that a reader had seen are gone.");
        }

        await AssertContinuesAsync((stored / 2) + 100);
    }

    [SkippableFact]
    public async Task An_interrupt_gives_exit_130_and_a_whole_run()
    {
        Skip.If(OperatingSystem.IsWindows(), "It needs kill.");
        var process = _rig.Start(Run(Endless));
        await GrownAsync(process, 0);

        // SIGTERM takes the path of Ctrl+C, whose own signal is ignored in the children of a background job.
        (await _rig.ShellAsync($"kill -TERM {process.Id}")).Done();
        var outcome = await Rig.FinishAsync(process);

        Assert.Equal((130, ""), (outcome.Code, outcome.Output));
        Assert.Contains("--id r continues", outcome.Error, StringComparison.Ordinal);
        Assert.Equal("0", (await _rig.JsonAsync("replay", "r")).Text("pending"));
        await AssertContinuesAsync((await StoredEventsAsync(0) / 2) + 100);
    }

    [SkippableFact]
    public async Task A_full_disk_gives_exit_3_and_a_run_that_continues()
    {
        // The runtime's double mapping of code counts against the limit on file size, so it is turned off.
        var outcome = await _rig.ShellAsync(
            $"trap '' XFSZ; ulimit -f 6000; DOTNET_EnableWriteXorExecute=0 comomab run '{Rig.Wireless}' --id r --rounds 100000");

        Assert.Equal(3, outcome.Code);
        Assert.Single(Forgery.Lines(outcome.Error));
        Assert.InRange(await StoredEventsAsync(0), 2, 199_999);
        await AssertContinuesAsync(100_000);
    }

    [Fact]
    public async Task Two_writers_of_one_run_both_end_on_the_unbroken_head()
    {
        var outcomes = await Task.WhenAll(
            Rig.FinishAsync(_rig.Start(Run("100000"))), Rig.FinishAsync(_rig.Start(Run("100000"))));

        Assert.Equal(outcomes[0].Done().Output, outcomes[1].Done().Output);
        await AssertContinuesAsync(100_000);
    }

    [Fact]
    public async Task Every_policy_continues_in_a_new_process_to_the_unbroken_head()
    {
        foreach (var policy in Sketch.Policies)
        {
            string[] run = ["run", Rig.Wireless, "--id", policy, "--policy", policy, "--json", "--rounds"];
            await _rig.CallAsync([.. run, "500"]);

            var continued = await Rig.FinishAsync(_rig.Start([.. run, "1000"]));

            Assert.Equal(
                (await _rig.CallAsync([.. run, "1000", "--store", ":memory:"])).Done().Output, continued.Output);
        }
    }

    [Fact]
    public async Task A_file_that_is_not_a_store_is_refused_and_left_as_it_was()
    {
        await File.WriteAllTextAsync(_rig.Store, "name,price\n");

        Assert.Equal(2, (await _rig.CallAsync(Run("5"))).Code);

        Assert.Equal("name,price\n", await File.ReadAllTextAsync(Assert.Single(Directory.GetFiles(_rig.Files.Folder))));
    }

    private static string[] Run(string rounds) => ["run", Rig.Wireless, "--id", "r", "--json", "--rounds", rounds];

    private async Task AssertContinuesAsync(long rounds)
    {
        var continued = (await _rig.CallAsync(Run($"{rounds}"))).Done();

        Assert.Equal(
            (await _rig.CallAsync([.. Run($"{rounds}"), "--store", _rig.Files.PathOf("unbroken.db")])).Output,
            continued.Output);
        Assert.Equal(continued.Text("head"), (await _rig.JsonAsync("verify", "r")).Text("head"));
    }

    private async Task<long> GrownAsync(Process process, long events)
    {
        long now;
        while ((now = await StoredEventsAsync(events - 1)) <= events)
        {
            Assert.False(process.HasExited, "The run ended by itself.");
            await Task.Delay(15);
        }

        return now;
    }

    private async Task<long> StoredEventsAsync(long knownPosition)
    {
        await using var store = new SqliteStore(_rig.Store);
        return (await store.ReadAsync("r", Math.Max(0, knownPosition), default).LastOrDefaultAsync())?.EndPosition ?? 0;
    }
}
