using ComoMab.App;

namespace ComoMab.Cli.Tests;

/// <summary>What the tool keeps from other users, and what it still does when memory or the disk runs out.</summary>
public sealed class SafetyTests : IDisposable
{
    private const string Scenario = """{"objectives": [{"name": "p"}], "arms": ["a", "b"], "actions": {"kind": "choose", "count": 1}}""";

    private readonly Rig _rig = new();

    public SafetyTests() => _rig.Files.Write("s.json", Scenario);

    public void Dispose() => _rig.Dispose();

    [SkippableFact]
    public async Task A_new_store_or_export_is_for_its_owner_alone_and_a_replaced_file_keeps_its_mode()
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "It needs GNU stat.");

        var modes = await _rig.ShellAsync("""
            umask 022
            comomab start s.json --id r > /dev/null
            echo old | tee private > shared
            chmod 600 private
            chmod 664 shared
            for file in new private shared; do comomab export r --out $file; done
            stat --format=%a comomab.db new private shared
            """);

        Assert.Equal("600\n600\n600\n664\n", modes.Done().Output);
    }

    [Theory]
    [InlineData("postgres://user:hunter2@db/runs")]
    [InlineData("ESDB://user:hunter2-and-so-long-that-a-message-would-cut-it-off-before-the-sign-that-ends-it@node")]
    [InlineData("postgresql://db/runs?password=hunter2")]
    [InlineData("host=db password=hunter2")]
    public async Task No_command_repeats_the_password_of_an_address_in_the_wrong_place(string address)
    {
        string[][] calls =
        [
            .. Tool.Root().Subcommands.Select(command => new[] { command.Name, address }),
            ["start", _rig.Files.PathOf("s.json"), "--id", address],
            ["start", _rig.Files.PathOf("s.json"), "--id", "r", "--from", address],
        ];

        foreach (var call in calls)
        {
            var outcome = await _rig.CallAsync(call);
            Assert.Equal(2, outcome.Code);
            Assert.DoesNotContain("hunter2", outcome.Output + outcome.Error);
        }
    }

    [Fact]
    public async Task A_deletion_names_the_step_that_remains()
    {
        await _rig.JsonAsync("start", _rig.Files.PathOf("s.json"), "--id", "r");
        await _rig.JsonAsync("close", "r");

        Assert.Contains("VACUUM", (await _rig.JsonAsync("delete", "r", "--yes")).Json["notes"]![0]!.ToString());
    }

    [SkippableFact]
    public async Task An_open_run_of_many_small_writes_is_deleted_from_a_disk_with_far_less_room_than_it_takes()
    {
        const string OnSmallDisk = "mkdir -p disk; unshare --mount bash -ec 'mount -t tmpfs -o size=8m tmpfs disk";
        Skip.If((await _rig.ShellAsync($"{OnSmallDisk}'")).Code != 0, "It needs the right to mount a small disk.");
        await using (var runs = new RunService(new Stores.Sqlite.SqliteStore(_rig.Files.PathOf("runs.db"))))
        {
            var scenario = ScenarioFile.Read(_rig.Files.PathOf("s.json")).Unwrap();
            LiveRun[] both = [await runs.StartAsync("r", scenario).UnwrapAsync(), await runs.StartAsync("kept", scenario).UnwrapAsync()];
            for (var write = 0; write < 400; write++)
            {
                await both[write % 20 == 0 ? 1 : 0].DecideAllAsync([.. Enumerable.Repeat(new SelectAction(), 8)]).UnwrapAsync();
            }
        }

        // With no room at all, SQLite cannot write safely, so the run must stay whole.
        var outcome = await _rig.ShellAsync($"""
            {OnSmallDisk}
            cp runs.db disk
            export COMOMAB_STORE=disk/runs.db
            cat /dev/zero > disk/other || true
            comomab delete r --yes --force || cmp runs.db disk/runs.db
            truncate --size=-100K disk/other
            comomab delete r --yes --force > /dev/null
            comomab verify kept > /dev/null
            comomab runs --json'
            """);

        Assert.Contains("free", outcome.Error, StringComparison.OrdinalIgnoreCase);
        Assert.Single(outcome.Done().Json["runs"]!.AsArray());
    }

    [Theory]
    [InlineData("prefer", """{"weights": {"p": 1}}""")]
    [InlineData("change", """{"policy": "uniform"}""")]
    public async Task A_change_that_names_an_earlier_set_up_is_refused(string command, string change)
    {
        await _rig.JsonAsync("start", _rig.Files.PathOf("s.json"), "--id", "r");
        var other = await _rig.JsonAsync("prefer", "r", _rig.Files.Write("other.json", """{"weights": {"p": 2}}"""), "--if-match", "0");
        var file = _rig.Files.Write("change.json", change);

        var stale = await _rig.CallAsync(command, "r", file, "--if-match", "0");
        var version = (await _rig.JsonAsync("replay", "r")).Json["setupVersion"]!.ToString();
        var fresh = await _rig.JsonAsync(command, "r", file, "--if-match", version);

        Assert.Equal(2, stale.Code);
        Assert.Equal(other.Json["position"]!.ToString(), version);
        Assert.Equal((long)other.Json["position"]! + 1, (long)fresh.Json["position"]!);
    }

    [SkippableTheory]
    [InlineData("")]
    [InlineData(""", "round": "n" """)]
    public async Task A_log_too_large_for_the_heap_is_refused(string keys)
    {
        var rows = Enumerable.Range(0, 1_000_000).Select(n => $"{n},{"ab"[n % 2]},{n % 3 % 2}\n");
        _rig.Files.Write("log.csv", "n,arm,p\n" + string.Concat(rows));
        _rig.Files.Write("s.json", Scenario[..^1] + $$""", "history": {"file": "log.csv", "key": ["arm"] {{keys}} } }""");

        var outcome = await _rig.ShellAsync("DOTNET_GCHeapHardLimit=0x4000000 comomab evaluate s.json");

        Assert.Equal(2, outcome.Code);
        Assert.Contains("with more memory", outcome.Error);
    }

    [SkippableFact]
    public async Task A_run_whose_learner_does_not_fit_the_heap_is_listed_closed_and_deleted()
    {
        var arms = string.Join(',', Enumerable.Range(0, 150).Select(arm => $"\"a{arm}\""));
        var parts = Enumerable.Range(0, 300).Select(part => $"x{part}").ToList();
        var scenario = _rig.Files.Write("large.json", $$"""
            {"objectives": [{"name": "p"}], "arms": [{{arms}}], "actions": {"kind": "choose", "count": 150}, "feedback": {"default": 0},
             "context": { {{string.Join(',', parts.Select(part => $"\"{part}\": \"number\""))}} } }
            """);
        await _rig.JsonAsync("start", scenario, "--id", "r");
        await _rig.JsonAsync(["decide", "r", .. parts.SelectMany(part => new[] { "--context", $"{part}=1" })]);
        const string SmallHeap = "export DOTNET_GCHeapHardLimit=0x2000000;";

        Assert.NotEqual(0, (await _rig.ShellAsync($"{SmallHeap} comomab decide r")).Code);
        Assert.Equal(1, (int)(await _rig.ShellAsync($"{SmallHeap} comomab runs --json")).Done().Json["runs"]![0]!["rounds"]!);
        (await _rig.ShellAsync($"{SmallHeap} comomab close r")).Done();
        await _rig.JsonAsync("verify", "r");
        (await _rig.ShellAsync($"{SmallHeap} comomab delete r --yes")).Done();
    }
}
