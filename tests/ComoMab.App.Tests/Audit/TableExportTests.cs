using System.Text;

namespace ComoMab.App.Tests;

public sealed class TableExportTests : IDisposable
{
    private readonly Scratch _scratch = new();
    private readonly Lab _lab = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(ExportFormat.Csv, "20")]
    [InlineData(ExportFormat.Parquet, "[7, 30]")]
    public async Task With_its_defaults_a_table_is_a_history_that_gives_the_run_s_means(ExportFormat format, string wait)
    {
        var (run, random) = (await StartAsync($$""" "feedback": { "wait": {{wait}}, "default": [0, 1] } """), new Random(3));
        for (var turn = 0; turn < 300; turn++)
        {
            var decided = await run.DecideAsync().UnwrapAsync();
            var report = new RewardReport { Round = decided.Round, Rewards = [new Reward { Arm = decided.Arms[0], Values = [1, null] }] };
            var (correction, fate) =
                (report with { Correct = true, Rewards = [report.Rewards[0] with { Values = [0.5, null] }] }, random.Next(9));
            await (fate < 3 ? run.ObserveAllAsync(fate == 0 ? [report, correction] : [report]).UnwrapAsync() : Task.CompletedTask);
            await (fate == 3 && turn > 10 ? run.CancelAsync(decided.Round - 10) : Task.CompletedTask);
        }

        var without = await ExportAsync(new() { Format = format, Defaults = false });
        var with = await ExportAsync(new() { Format = format });
        var (summary, history) = (await run.SummariseAsync().UnwrapAsync(), Read(""" "history": { "file": "t" } """).History!);

        Assert.Equal(
            summary.Arms.Select(arm => (arm.Name, arm.Count, Math.Round(arm.Mean[0]!.Value, 12), arm.Mean[1]!.Value)),
            history.Arms.Select(
                past => (past.Arm, past.Samples.Max(s => s.Count), Math.Round(past.Samples[0].Mean, 12), past.Samples[1].Mean)));
        Assert.Equal(history.Arms.Sum(past => past.Samples.Sum(sample => sample.Count)) - without.Rows, without.DefaultsLeftOut);
        Assert.Equal(0, with.DefaultsLeftOut);
    }

    [Theory]
    [InlineData(ExportFormat.Csv)]
    [InlineData(ExportFormat.Parquet)]
    public async Task Contexts_and_names_come_back_as_they_were(ExportFormat format)
    {
        const string Context = """ "context": { "tier": "category", "size": "number" } """;
        var run = await StartAsync(Context);
        Dictionary<string, ContextValue>[] contexts = [new() { ["tier"] = "=gold", ["size"] = 1.234 }, []];
        foreach (var context in contexts)
        {
            var decided = await run.DecideAsync(new SelectAction { Context = context, With = ["Zürich"] }).UnwrapAsync();
            await run.ObserveAllAsync([new RewardReport { Round = decided.Round, Rewards = [Reward.Of("Zürich", 1, 0)] }]).UnwrapAsync();
        }

        await ExportAsync(new() { Format = format });
        var log = Read($$""" {{Context}}, "history": { "file": "t", "round": "round" } """).History!.Log.Value!;

        Assert.Equal(["1 0 1.234|=gold", "2 0 |"], log.Rows.Select(row => $"{row.Round} {row.Arm} {string.Join('|', row.Context)}"));
    }

    [Fact]
    public async Task A_row_has_its_decision_s_time_key_holdout_and_probability()
    {
        var run = await StartAsync("""
            "holdout": { "share": 0.5, "action": ["Zürich", "b"] }, "feedback": { "default": [0, 0] }, "context": { "time": "number" }
            """);
        var expected = new List<string> { "round,arm,x,y,time,decision.time,key,holdout,probability" };
        for (var turn = 0; turn < 10; turn++)
        {
            _lab.Now = _lab.Now.AddSeconds(1);
            var key = turn > 5 ? $"order-{turn}" : null;
            var decided = await run.DecideAsync(new SelectAction { Key = key }).UnwrapAsync();
            expected.AddRange(decided.Arms.Select(arm => FormattableString.Invariant(
                $"{turn + 1},{arm.Replace("=", "'=")},0,0,,2030-01-01T00:00:{turn + 1:00}.000Z,{key},")
                + (decided.Holdout ? "1,1" : "0,0.3333333333333333")));
        }

        await ExportAsync(new() { Format = ExportFormat.Csv });

        Assert.Equal(expected, await File.ReadAllLinesAsync(_scratch.PathOf("t")));
    }

    [Theory]
    [InlineData(true, "\uFEFFround,arm,x,y\n")]
    [InlineData(false, "round,arm,x,y\n")]
    public async Task A_byte_order_mark_is_written_on_request(bool hasMark, string expected)
    {
        await StartAsync("");
        await ExportAsync(new() { Format = ExportFormat.Csv, ByteOrderMark = hasMark });
        Assert.Equal(Encoding.UTF8.GetBytes(expected), await File.ReadAllBytesAsync(_scratch.PathOf("t")));
    }

    private Scenario Read(string keys) => ScenarioFile.Read(_scratch.Write("s.json", $$"""
        { "objectives": [{ "name": "x" }, { "name": "y" }], "arms": ["Zürich", "b", "=c"], "actions": { "kind": "choose", "count": 2 },
          "policy": "uniform", {{keys}} }
        """)).Unwrap();

    private Task<LiveRun> StartAsync(string keys) => _lab.Runs.StartAsync("r", Read(keys), seed: 1).UnwrapAsync();

    private async Task<Exported> ExportAsync(ExportOptions options)
    {
        await using var file = File.Create(_scratch.PathOf("t"));
        return await _lab.Runs.ExportAsync("r", file, options).UnwrapAsync();
    }
}
