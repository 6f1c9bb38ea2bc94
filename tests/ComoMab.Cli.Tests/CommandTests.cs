using System.Text.Json.Nodes;

namespace ComoMab.Cli.Tests;

public sealed class CommandTests : IDisposable
{
    private const string Shop = """
        {
          "objectives": [{"name": "liked"}, {"name": "latency", "goal": "min", "range": [0, 250]}],
          "arms": [{"name": "a", "liked": 0.9, "latency": 200}, {"name": "[red]b=1", "liked": 0.8, "latency": 210}],
          "actions": {"kind": "choose", "count": 1},
          "environment": {"kind": "constant"}, "policy": "como-ucb"
        }
        """;

    private readonly Rig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task The_paper_s_experiment_gives_the_measured_figures_and_replays_in_a_new_process_without_its_file()
    {
        var file = (await _rig.JsonAsync("example", "wireless", "--out", _rig.Files.Folder))
            .Json["files"]![0]!.ToString();
        var front = await _rig.JsonAsync("front", file);
        var run = await _rig.JsonAsync("run", file, "--id", "paper", "--rounds", "1e5");
        File.Delete(file);

        Assert.Equal(
            ("\"108\"", "\"9\""), (front.Json["actionCount"]!.ToJsonString(), front.Json["frontSize"]!.ToJsonString()));
        Assert.InRange((double)run.Json["regret"]!, 2_870 - (3 * 45), 2_870 + (3 * 45));
        Assert.InRange((double)run.Json["frontShare"]!, 0.323 - (3 * 0.008), 0.323 + (3 * 0.008));
        Assert.InRange((double)run.Json["regretBound"]!, 3.85e7, 3.95e7);
        Assert.Equal(
            run.Output,
            (await Rig.FinishAsync(_rig.Start("replay", "paper", "--json", "--no-snapshots"))).Done().Output);
        Assert.InRange(new FileInfo(_rig.Store).Length, 1, 300 * 100_000);
    }

    [SkippableFact]
    public async Task Measured_links_give_the_reference_regret_and_verify_without_their_rows()
    {
        var file = Folders.Reference("grenoble/grenoble-3.json");
        var runs = await _rig.JsonAsync("compare", file, "--policies", "como-ucb", "--runs", "10");
        await _rig.JsonAsync("run", file, "--id", "links", "--rounds", "300");

        // Single runs spread by about 80, so this is two standard errors of their mean.
        Assert.InRange((double)runs.Json["policies"]![0]!["regret"]!["mean"]!, 690 - 50, 690 + 50);
        Assert.Equal("false", (await _rig.JsonAsync("verify", "links")).Text("rewardsChecked"));
    }

    [SkippableFact]
    public async Task The_front_of_cosine_diversity_is_per_action_and_has_no_bound()
    {
        var expected = JsonNode.Parse(
            await File.ReadAllTextAsync(Folders.Reference("movielens/cosine.expected.json")))!;

        var front = await _rig.JsonAsync("front", Folders.Reference("movielens/cosine.json"));
        var run = await _rig.JsonAsync("run", Folders.Reference("movielens/cosine.json"), "--rounds", "50");

        Assert.Equal(expected["frontSize"]!.ToString(), front.Text("frontSize"));
        Assert.Equal(
            expected["points"]!.AsArray().SelectMany(point => point!.AsArray()).Select(value => (double)value!).Order(),
            front.Json["points"]!.AsArray().SelectMany(point => point!["value"]!.AsArray())
                .Select(value => (double)value!).Order(),
            (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.True(run.Json["regretBound"] is null && (double)run.Json["regret"]! > 0);
    }

    [Fact]
    public async Task Every_answer_has_its_fixed_fields_and_a_form_for_people()
    {
        var file = _rig.Files.Write("shop.json", Shop);
        const string Summary =
            "run policy seed rounds pending regret regretBound frontShare fairness meanReward weightedRounds head arms learnedFront";
        (string[] Args, string Fields, string Shown)[] calls =
        [
            (["front", file], "armCount maxArmsPerAction actionCount frontSize minGap maxGap points", "latency (min)"),
            (["run", file, "--id", "sim", "--rounds", "9", "--delay", "2"], Summary, "9, 2 pending"),
            (["replay", "sim", "--to", "5"], Summary, "[red]b=1"),
            (["start", file, "--id", "live"], Summary, "live (live)"),
            (["runs"], "runs", "simulated"),
            (["decide", "live", "--key", "k", "--without", "a"], "round arms frontSize sampling probability without key position hash",
                "[red]b=1"),
            (["observe", "live", "--key", "k", "[red]b=1=1,"], "position hash", "position 2"),
            (["observe", "live", "--file", _rig.Files.Write(
                "r.csv", "round;arm;liked;latency\n1;[red]b=1;;12,5")], "position hash", "position 3"),
            (["decide", "live", "--key", "l"], "round", "uniformly among 1"),
            (["cancel", "live", "--round", "2"], "position hash", "position 5"),
            (["arms", "live", "--add", _rig.Files.Write("a.csv", "name\nc"), "--disable", "a"], "position hash", "position 6"),
            (["prefer", "live", _rig.Files.Write(
                "p.json", """{"weights": {"liked": 1}}""")], "position hash", "position 7"),
            (["recommend", "live"], "points settled advice notes", "12.5 ["),
            (["explain", "sim", "--round", "9", "--why-not", "a,[red]b=1"], "round arms frontSize probability estimates", "is infeasible"),
            (["verify", "live"], "ok rounds head firstBadPosition reason decisionsChecked rewardsChecked seed "
                + "restrictedRounds unobservedRounds cancelledRounds", "Verified."),
        ];

        foreach (var (args, fields, shown) in calls)
        {
            Assert.Subset(
                (await _rig.JsonAsync(args)).Json.AsObject().Select(field => field.Key).ToHashSet(),
                fields.Split(' ').ToHashSet());
            Assert.Contains(shown, (await _rig.CallAsync(args)).Done().Output, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void The_rehearsal_of_a_live_command_gets_as_far_as_a_decision() => Assert.Single(Rehearsal.Play(wantsJson: true).Arms);

    [Theory]
    [InlineData("\"count\": 1}", "\"count\": 1", "line 6")]
    [InlineData("\"actions\"", "\"action\"", "Did you mean \"actions\"")]
    [InlineData("[red]b=1", "a", "arm \"a\": The name is repeated")]
    [InlineData("210", "251", "latency")]
    [InlineData("\"count\": 1", "\"count\": 3", "actions")]
    [InlineData("\"choose\", \"count\": 1", "\"list\", \"items\": [[\"q\"]]", "\"q\"")]
    [InlineData("\"choose\", \"count\": 1", "\"assign\", \"each\": \"user\", \"to\": \"name\"", "\"user\"")]
    [InlineData("\"environment\": {\"kind\": \"constant\"}", "\"sampling\": \"auto\"", "environment")]
    [InlineData("\"constant\"", "\"trace\", \"file\": \"absent.csv\"", "absent.csv")]
    public async Task A_bad_scenario_gives_one_message_and_stores_nothing(string sound, string broken, string named)
    {
        var outcome = await _rig.CallAsync(
            "run", _rig.Files.Write("bad.json", Shop.Replace(sound, broken, StringComparison.Ordinal)));

        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
        Assert.Contains(named, Assert.Single(Forgery.Lines(outcome.Error)), StringComparison.Ordinal);
        Assert.False(File.Exists(_rig.Store));
    }

    [Theory]
    [InlineData("run absent.json", "absent.json")]
    [InlineData("rnu", "Did you mean \"run\"")]
    [InlineData("run WIRELESS --round 5", "Did you mean \"--rounds\"")]
    [InlineData("run WIRELESS --rounds 0", "--rounds")]
    [InlineData("run WIRELESS --rounds 1.5", "--rounds")]
    [InlineData("run WIRELESS --seed 18446744073709551616", "--seed")]
    [InlineData("run WIRELESS --delay 200000", "delay")]
    [InlineData("run WIRELESS --policy greedy", "\"como-ts\"")]
    [InlineData("run WIRELESS --id ../up", "../up")]
    [InlineData("start WIRELESS", "--id")]
    [InlineData("start WIRELESS --id p --policy pareto-ucb1", "frontSize")]
    [InlineData("replay absent", "\"absent\"")]
    [InlineData("export absent", "\"absent\"")]
    [InlineData("decide absent", "\"absent\"")]
    [InlineData("verify absent.jsonl", "no such file")]
    [InlineData("verify absent --head 12", "\"12\" is not a hash")]
    [InlineData("observe absent --round 1 a=one", "\"one\"")]
    [InlineData("observe absent a=1", "--round")]
    [InlineData("runs --store mysql://me:secret@host", "unknown kind")]
    [InlineData("run WIRELESS --store postgres:/me:secret@host", "unknown kind")]
    [InlineData("run WIRELESS --store Host=db;Password=secret", "unknown kind")]
    [InlineData("runs postgres://me:secret@host", "--store")]
    [InlineData("runs --stor=postgres://me:secret@host", "Did you mean \"--store\"")]
    public async Task A_bad_command_gives_one_message_and_stores_nothing(string line, string named)
    {
        var outcome = await _rig.CallAsync(
            [.. line.Split(' ').Select(word => word == "WIRELESS" ? Rig.Wireless : word)]);

        Assert.Equal((2, ""), (outcome.Code, outcome.Output));
        Assert.Contains(named, Assert.Single(Forgery.Lines(outcome.Error)), StringComparison.Ordinal);
        Assert.DoesNotContain("secret", outcome.Error, StringComparison.Ordinal);
        Assert.False(File.Exists(_rig.Store));
    }

    [Fact]
    public async Task A_file_of_observations_is_taken_whole_or_not_at_all()
    {
        await _rig.JsonAsync("start", _rig.Files.Write("shop.json", Shop), "--id", "live");
        var decision = await _rig.JsonAsync("decide", "live");

        var outcome = await _rig.CallAsync(
            "observe", "live", "--file", _rig.Files.Write("r.csv", "round,arm,liked,latency\n1,a,1,9\n2,a,1,9"));

        Assert.Equal(2, outcome.Code);
        Assert.Contains("r.csv, line 3, round 2", outcome.Error, StringComparison.Ordinal);
        Assert.Equal(decision.Text("hash"), (await _rig.JsonAsync("replay", "live")).Text("head"));
    }

    [Fact]
    public async Task An_arm_in_no_action_is_named_and_the_run_goes_on()
    {
        var file = _rig.Files.Write(
            "one.json",
            Shop.Replace("\"choose\", \"count\": 1", "\"list\", \"items\": [[\"a\"]]", StringComparison.Ordinal));

        Assert.Contains(
            "\"[red]b=1\"", (await _rig.JsonAsync("run", file, "--rounds", "3")).Error, StringComparison.Ordinal);
        Assert.Equal("1", (await _rig.JsonAsync("front", file)).Text("armCount"));
    }

    [Fact]
    public async Task An_output_file_never_replaces_a_store_and_survives_a_failed_export()
    {
        await _rig.JsonAsync("run", Rig.Wireless, "--id", "r", "--rounds", "3");
        var kept = _rig.Files.Write("kept.jsonl", "earlier");

        Assert.Equal(2, (await _rig.CallAsync("export", "r", "--out", _rig.Store)).Code);
        Assert.Equal(2, (await _rig.CallAsync("export", "absent", "--out", kept)).Code);
        var link = File.CreateSymbolicLink(_rig.Files.PathOf("link"), kept).FullName;
        Assert.Equal(2, (await _rig.CallAsync("export", "absent", "--out", link)).Code);

        Assert.Equal("earlier", await File.ReadAllTextAsync(kept));
        Assert.Equal("true", (await _rig.JsonAsync("verify", "r")).Text("ok"));
    }

    [Theory]
    [InlineData("""{"kind": "choose", "limits": [{"per": "from", "max": 1}]}""", "Hub", "hub", "\"from\"")]
    [InlineData("""{"kind": "assign", "each": "from", "to": "to"}""", "Hub", "hub", "\"from\"")]
    [InlineData("""{"kind": "path", "source": "Hub", "target": "x"}""", "Hub", "hub", "\"from\", \"to\"")]
    [InlineData("""{"kind": "choose"}""", "a", "A", "\"name\"")]
    public async Task Labels_that_differ_only_in_case_get_a_notice(string actions, string first, string second, string under)
    {
        var json = $$"""
            {"objectives": [{"name": "p"}], "actions": {{actions}},
             "arms": [{"name": "a", "from": "Hub", "to": "x", "p": 1}, {"name": "A", "from": "hub", "to": "y", "p": 0}]}
            """;

        var slipped = await _rig.JsonAsync("front", _rig.Files.Write("s.json", json));
        var distinct = await _rig.JsonAsync("front", _rig.Files.Write("t.json", json.Replace("\"A\"", "\"b\"").Replace("hub", "far")));

        Assert.Contains($"\"{first}\" and \"{second}\" under {under} differ only", slipped.Error, StringComparison.Ordinal);
        Assert.DoesNotContain("letter case", distinct.Error, StringComparison.Ordinal);
    }

    [Fact]
    public async Task The_help_s_examples_of_leaving_arms_out_fit_the_run_that_it_starts()
    {
        var examples = Tool.Root().Subcommands.Cast<ToolCommand>().SelectMany(command => command.Examples)
            .Where(example => example.StartsWith("start ", StringComparison.Ordinal) || example.Contains("channel=")).ToList();

        Assert.Equal(3, examples.Count);
        foreach (var example in examples)
        {
            (await _rig.CallAsync([.. example.Split(' ').Select(word => word == "wireless.json" ? Rig.Wireless : word)])).Done();
        }
    }

    [Fact]
    public async Task Every_command_s_help_has_examples_that_parse()
    {
        foreach (var command in Tool.Root().Subcommands.Cast<ToolCommand>())
        {
            Assert.Contains($"Examples:\n  comomab {command.Name}", (await _rig.CallAsync(command.Name, "--help"))
                .Done().Output.ReplaceLineEndings("\n"), StringComparison.Ordinal);
            Assert.All(command.Examples, example => Assert.Empty(Tool.Root().Parse(example).Errors));
        }
    }
}
