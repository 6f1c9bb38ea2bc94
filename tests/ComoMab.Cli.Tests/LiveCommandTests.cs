using System.Text.Json.Nodes;

namespace ComoMab.Cli.Tests;

public sealed class LiveCommandTests : IDisposable
{
    private const string Shop = """
        {
          "objectives": [{"name": "click"}],
          "arms": [{"name": "a", "region": "eu"}, {"name": "e", "region": "us"},
                   {"name": "s", "region": "us"}, {"name": "t", "region": "us"}],
          "actions": {"kind": "choose", "count": 1},
          "context": {"size": "number"},
          "policy": {"name": "como-ts", "horizon": 5},
          "feedback": {"wait": ["1h"], "default": 0}
        }
        """;

    private readonly Rig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task A_keyed_decision_and_a_keyed_change_get_their_first_answers_whatever_came_between()
    {
        await StartAsync();
        string[][] writes =
            [["decide", "r", "--key", "k", "--without", "region=eu", "--context", "size=2"], ["arms", "r", "--disable", "e", "--key", "c"]];
        string[] first = [(await _rig.JsonAsync(writes[0])).Output, (await _rig.JsonAsync(writes[1])).Output];
        await _rig.JsonAsync(
            "arms", "r", "--update", _rig.Files.Write("u.csv", "name,region\na,us\ns,eu\n"), "--enable", "e", "--disable", "t");

        Assert.Equal(first, (string[])[(await _rig.JsonAsync(writes[0])).Output, (await _rig.JsonAsync(writes[1])).Output]);
        Assert.Contains("\"without\":[\"a\"]", first[0], StringComparison.Ordinal);
        Assert.Contains(
            "another change", (await _rig.CallAsync("arms", "r", "--disable", "s", "--key", "c")).Error, StringComparison.Ordinal);
        Assert.Contains("\"without\":[\"region=eu\"]", (await _rig.CallAsync("export", "r")).Output, StringComparison.Ordinal);
        Assert.Equal("2", (await _rig.JsonAsync("verify", "r")).Text("changes"));
    }

    [Fact]
    public async Task A_run_is_corrected_changed_and_inherited_from()
    {
        var file = await StartAsync();
        var decisions = await _rig.JsonAsync("decide", "r", "--count", "4", "--only", "a", "--key", "page");
        await _rig.JsonAsync("observe", "r", "--key", "page/2", "a=1");
        await _rig.JsonAsync(
            "change", "r", _rig.Files.Write("c.json", """{"policy": "como-kl", "objectives": [{"name": "click", "range": [0, 2]}]}"""));
        await _rig.JsonAsync("observe", "r", "--round", "2", "--correct", "a=2");
        var skipped =
            await _rig.JsonAsync("observe", "r", "--skip-bad", "--file", _rig.Files.Write("o.csv", "round,arm,click\n1,a,1\n9,a,1\n"));

        var narrow = await _rig.CallAsync("start", file, "--id", "heir", "--from", "r");
        file = _rig.Files.Write("wider.json", Shop.Replace("\"click\"", "\"click\", \"range\": [0, 2]", StringComparison.Ordinal));
        var heir = await _rig.JsonAsync("start", file, "--id", "heir", "--from", "r");
        await _rig.JsonAsync("decide", "r");

        Assert.Contains("excludes values that the run has recorded", narrow.Error, StringComparison.Ordinal);
        Assert.Equal([1, 2, 3, 4], decisions.Json["decisions"]!.AsArray().Select(decision => (int)decision!["round"]!));
        Assert.Equal((1, "unknownDecision"), ((int)skipped.Json["skipped"]![0]!["index"]!, (string?)skipped.Json["skipped"]![0]!["code"]));
        Assert.Equal((4, 0.75), ((int)heir.Json["arms"]![0]!["count"]!, (double)heir.Json["arms"]![0]!["mean"]![0]!));
        Assert.Contains(
            "stays as it is", (await _rig.JsonAsync("start", file, "--id", "heir", "--from", "r")).Error, StringComparison.Ordinal);
        await _rig.JsonAsync("verify", "r");
        await _rig.JsonAsync("verify", "heir");
    }

    [Fact]
    public async Task Settings_and_values_without_effect_get_a_notice()
    {
        var started = await _rig.JsonAsync("start", _rig.Files.Write("shop.json", Shop), "--id", "r");
        var added = await _rig.JsonAsync("arms", "r", "--add", _rig.Files.Write("new.csv", "name,click\nn,0.9\n"));

        Assert.Contains(started.Json["notes"]!.AsArray(), (JsonNode? note) =>
            $"{note}".StartsWith("The setting \"horizon\" has no effect", StringComparison.Ordinal));
        Assert.Contains("notice: The values of \"n\" in the objectives' columns are not used", added.Error, StringComparison.Ordinal);
    }

    [SkippableFact]
    public async Task A_decision_that_cannot_be_printed_says_that_it_was_stored()
    {
        Skip.IfNot(File.Exists("/dev/full"), "It needs /dev/full.");
        await StartAsync();

        var decided = await _rig.ShellAsync("comomab decide r >/dev/full");

        Assert.Equal(4, decided.Code);
        Assert.Contains("Round 1 was decided and stored", decided.Error, StringComparison.Ordinal);
        Assert.Equal(2, (await _rig.ShellAsync("comomab replay r >/dev/full")).Code);
    }

    private async Task<string> StartAsync()
    {
        var file = _rig.Files.Write("shop.json", Shop);
        await _rig.JsonAsync("start", file, "--id", "r");
        return file;
    }

    [Fact]
    public async Task A_live_run_is_silent_on_regret_and_a_closed_one_asks_for_no_more_rounds()
    {
        await StartAsync();
        await _rig.JsonAsync("decide", "r", "--only", "a");
        await _rig.JsonAsync("observe", "r", "--round", "1", "a=1");
        var summary = (await _rig.CallAsync("replay", "r")).Done().Output;

        await _rig.JsonAsync("close", "r");

        Assert.DoesNotMatch("(?i)regret|fairness|front share", summary);
        Assert.StartsWith("The run is closed", (await _rig.JsonAsync("recommend", "r")).Text("advice"), StringComparison.Ordinal);
        Assert.True((bool)(await _rig.JsonAsync("runs")).Json["runs"]![0]!["closed"]!);
        Assert.DoesNotContain("live", (await _rig.CallAsync("runs")).Done().Output, StringComparison.Ordinal);
    }
}
