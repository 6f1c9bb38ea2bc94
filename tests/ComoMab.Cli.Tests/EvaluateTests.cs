namespace ComoMab.Cli.Tests;

public sealed class EvaluateTests : IDisposable
{
    private readonly Rig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Fact]
    public async Task A_history_is_evaluated_without_a_store_and_its_names_stay_text_in_the_report()
    {
        var scenario = Scenario(""" "history": {"file": "log.csv", "key": ["arm"]} """);

        var answer = await _rig.JsonAsync("evaluate", scenario, "--target", "action:<i>", "--report", _rig.Files.PathOf("page.html"));

        var (target, page) = (answer.Json["targets"]![0]!.AsObject(), await File.ReadAllTextAsync(_rig.Files.PathOf("page.html")));
        Assert.Superset(
            new HashSet<string> { "target", "value", "low", "high", "difference", "effectiveRows", "unsupported", "reliable" },
            target.Select(field => field.Key).ToHashSet());
        Assert.Equal((200, "unclear"), (Math.Round((double)target["effectiveRows"]!), (string?)target["finding"]));
        Assert.Contains("action:&lt;i&gt;", page, StringComparison.Ordinal);
        Assert.DoesNotContain("<i>", page, StringComparison.Ordinal);
        Assert.False(File.Exists(_rig.Store));
    }

    [Fact]
    public async Task A_thin_trace_warns_and_its_run_shows_a_lift_and_a_sentence_for_each_target()
    {
        var scenario = Scenario("""
            "environment": {"kind": "trace", "file": "log.csv", "key": ["arm"]}, "holdout": {"share": 0.5, "action": "uniform"}
            """);

        var run = (await _rig.CallAsync("run", scenario, "--id", "r", "--rounds", "300")).Done();
        var compared = (await _rig.CallAsync("compare", scenario, "--rounds", "10", "--runs", "1")).Done();
        var evaluated = (await _rig.CallAsync("evaluate", "r", "--seed", "7")).Done();

        Assert.All(
            [run.Error, compared.Error], error => Assert.Contains("A simulation learns that noise", error, StringComparison.Ordinal));
        Assert.Contains("In click, there is too little data to tell the learner from the holdout", run.Output, StringComparison.Ordinal);
        Assert.Equal(["logged", "holdout", "uniform", "learned"], evaluated.Output.Trim()
            .Split('\n')[^4..].Select(line => line.Split(':')[0]));
    }

    private string Scenario(string source)
    {
        _rig.Files.Write("log.csv", "arm,click\n" + string.Concat(
            Enumerable.Range(0, 400).Select(i => $"{(i % 2 == 0 ? "<i>" : "b")},{(i % 7 == 0 ? 1 : 0)}\n")));
        return _rig.Files.Write(
            "s.json", $$"""{"objectives": [{"name": "click"}], "actions": {"kind": "choose", "count": 1}, {{source}} }""");
    }
}
