namespace ComoMab.Cli.Tests;

public sealed class InitTests : IDisposable
{
    private const string Mail = "channel,segment,\"it's $(x), spent\"\nweb,mail,4\napp,mail,8\nweb,none,3";

    private readonly Rig _rig = new();

    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(Path.GetDirectoryName(Rig.Wireless)!, "*.csv").Select(file => Path.GetFileName(file))];

    private string Draft => _rig.Files.PathOf("draft.json");

    public void Dispose() => _rig.Dispose();

    [Theory]
    [MemberData(nameof(Examples))]
    public Task Every_example_table_starts_without_an_edit(string name) =>
        StartsAsync(Path.Combine(Path.GetDirectoryName(Rig.Wireless)!, name));

    [SkippableFact]
    public Task A_shop_s_log_starts_without_an_edit() => StartsAsync(Folders.Reference("../logs/fashion/random.csv"));

    [Fact]
    public async Task A_campaign_s_export_leads_to_the_right_winner()
    {
        await StartsAsync(_rig.Files.Write("t.csv", "arm,impressions,ctr\nA,10,0.2\nA,2000,0.02\nB,1000,0.05"));
        Assert.Equal("B", (await _rig.JsonAsync("recommend", "r")).Json["points"]![0]!["arms"]![0]!.ToString());
    }

    [SkippableFact]
    public async Task Without_a_terminal_a_doubt_writes_nothing_and_gives_the_command_to_run()
    {
        var asked = await _rig.CallAsync("init", _rig.Files.Write("a b.csv", Mail), "--out", Draft, "--store", "postgres://me:secret@db");

        Assert.Equal((2, "", false), (asked.Code, asked.Output, File.Exists(Draft)));
        Assert.Contains("web | app", asked.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("secret", asked.Error, StringComparison.Ordinal);
        Assert.Matches(@"mail +2 +6\nnone +1 +3\n$", (await _rig.ShellAsync(asked.Error.TrimEnd().Split('\n')[^1])).Done().Output);
    }

    [Fact]
    public async Task At_a_terminal_the_answers_are_typed()
    {
        _rig.Typed = "9\n1\n1\n";

        var written = await _rig.JsonAsync("init", _rig.Files.Write("t.csv", Mail), "--out", Draft);

        Assert.Equal(["web", "app"], written.Json["arms"]!.AsArray().Select(arm => arm!["arm"]!.ToString()));
        Assert.Equal(Model.Goal.Max, App.ScenarioFile.Read(Draft).ResultValue.Objectives[0].Goal);
    }

    [Fact]
    public async Task A_stray_line_is_named_with_the_flag_that_passes_over_it()
    {
        var table = _rig.Files.Write("t.csv", "arm,click\na,1\nconnection lost\na,0");

        Assert.Matches("line 3: .*--skip-bad", (await _rig.CallAsync("init", table, "--out", Draft)).Error);
        Assert.Equal("0.5", (await _rig.JsonAsync("init", table, "--out", Draft, "--skip-bad")).Json["arms"]![0]!["means"]![0]!.ToString());
    }

    [Fact]
    public async Task A_log_of_lists_leads_to_a_run_that_knows_its_items_among_candidates()
    {
        await StartsAsync(
            _rig.Files.Write("t.csv", "item,position,impressions,clicks\ntea,1,900,90\ntea,2,300,15\ncafé,1,300,60\ncafé,2,900,90"));
        var candidates = _rig.Files.Write("c.csv", "name\ncafe\u0301\ntea\ntea.");

        var decided = await _rig.CallAsync("decide", "r", "--candidates", candidates, "--scores");

        Assert.Equal("café", (await _rig.JsonAsync("recommend", "r")).Json["points"]![0]!["arms"]![0]!.ToString());
        Assert.Matches(@"café 0\.(1[5-9]|2)", decided.Output);
        Assert.Contains("a final full stop", decided.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task Flags_settle_the_guesses()
    {
        var table = _rig.Files.Write("t.csv", "who,\"a, b\",n\nx,3,9\ny,4,9");

        var draft = await _rig.JsonAsync(
            "init", table, "--out", Draft, "--trace", "--key", "who", "--objectives", "\"a, b\"", "--min", "\"a, b\"",
            "--range", "a, b=0,5", "--count", "n", "--totals", "none", "--choose", "1");

        Assert.Empty(draft.Json["guesses"]!.AsArray());
        Assert.Equal("3", (await _rig.JsonAsync("front", Draft, "--pareto")).Json["points"]![0]!["value"]![0]!.ToString());
    }

    [Fact]
    public async Task Nothing_is_overwritten_unasked()
    {
        var table = _rig.Files.Write("t.csv", "arm,click\na,1");
        await File.WriteAllTextAsync(Draft, "mine");

        Assert.Equal(2, (await _rig.CallAsync("init", table, "--out", Draft)).Code);
        Assert.Equal(2, (await _rig.CallAsync("init", table, "--out", table, "--force")).Code);
        Assert.Equal(("mine", "arm,click\na,1"), (await File.ReadAllTextAsync(Draft), await File.ReadAllTextAsync(table)));
        Assert.Equal(0, (await _rig.CallAsync("init", table, "--out", Draft, "--force")).Code);
    }

    [Fact]
    public async Task Arms_and_reports_come_from_any_table()
    {
        await StartsAsync(_rig.Files.Write("t.csv", "arm,p\na,1"));
        await _rig.JsonAsync("arms", "r", "--add", _rig.Files.Write("new", "{\"sku\": 7}"), "--name", "sku");
        await _rig.JsonAsync("decide", "r", "--key", "k", "--without", "a");

        var receipt = await _rig.JsonAsync("observe", "r", "--file", _rig.Files.Write("seen", "key,arm,p\nk,7,x\nk,7,0.5"), "--skip-bad");

        Assert.Contains("line 2", Assert.Single(receipt.Json["skipped"]!.AsArray())!.ToJsonString(), StringComparison.Ordinal);
        Assert.Matches(@"\n2,7,0.5,\S+Z,k\n$", (await _rig.CallAsync("export", "r", "--format", "csv")).Output);
    }

    [Fact]
    public async Task An_export_has_the_rewards_that_count_as_the_default()
    {
        var scenario = """{"objectives": [{"name": "p"}], "arms": ["a"], "actions": {"kind": "choose"}, "feedback": {"default": 0}}""";
        await _rig.JsonAsync("start", _rig.Files.Write("s.json", scenario), "--id", "r");
        await _rig.JsonAsync("decide", "r");

        var table = (await _rig.CallAsync("export", "r", "--format", "csv")).Done();

        Assert.Matches(@"^round,arm,p,time\S*\n1,a,0,\S+\n$", table.Output);
        Assert.Equal(table, await _rig.CallAsync("export", "--defaults", "r", "--format", "csv"));
        Assert.Matches(@"^round\S+\n$", (await _rig.CallAsync("export", "r", "--format", "csv", "--defaults", "false")).Output);
    }

    private async Task StartsAsync(string table)
    {
        _rig.Typed = new string('\n', 9);
        await _rig.JsonAsync("init", table, "--out", Draft);
        await _rig.JsonAsync("start", Draft, "--id", "r");
        Assert.Equal("1", (await _rig.JsonAsync("decide", "r")).Text("round"));
    }
}
