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
    public async Task An_open_run_is_deleted_from_a_disk_with_far_less_room_than_it_takes()
    {
        const string OnSmallDisk = "mkdir -p disk; unshare --mount bash -ec 'mount -t tmpfs -o size=8m tmpfs disk";
        Skip.If((await _rig.ShellAsync($"{OnSmallDisk}'")).Code != 0, "It needs the right to mount a small disk.");

        var outcome = await _rig.ShellAsync($"""
            {OnSmallDisk}
            export COMOMAB_STORE=disk/runs.db
            comomab start s.json --id r > /dev/null
            comomab decide r --count 10000 > /dev/null
            cat /dev/zero > disk/other || truncate --size=-100K disk/other
            comomab delete r --yes --force > /dev/null
            comomab runs --json'
            """);

        Assert.Empty(outcome.Done().Json["runs"]!.AsArray());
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
