using System.Text;

namespace ComoMab.App.Tests;

public sealed class ExportTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("utf-8", "\n", false)]
    [InlineData("utf-8", "\r\n", true)]
    [InlineData("utf-8", "\r", false)]
    [InlineData("utf-16", "\r\n", true)]
    [InlineData("utf-16", "\n", false)]
    [InlineData("utf-16BE", " \n\n", true)]
    public async Task Export_import_export_is_the_identity_however_the_file_was_saved(
        string encoding, string ending, bool marked)
    {
        var (source, target, random) = (new Lab(), new Lab(), new Random(3));
        await source.ImproviseAsync(Sketch.Any(random), random, 2_000);
        var export = await source.ExportAsync();
        var saved = (marked ? "\uFEFF" : "") + export.Replace("\n", ending, StringComparison.Ordinal);
        await File.WriteAllBytesAsync(_scratch.PathOf("saved"), Encoding.GetEncoding(encoding).GetBytes(saved));

        await target.Runs.ImportAsync(_scratch.PathOf("saved")).UnwrapAsync();

        Assert.True(export.Length > 200_000, "The file must span several buffers and blocks.");
        Assert.Equal(export, await target.ExportAsync());
        Assert.Equal(
            await source.Runs.ReplayAsync("r").UnwrapAsync(), await target.Runs.ReplayAsync("r").UnwrapAsync());
    }

    [Fact]
    public async Task An_event_larger_than_any_buffer_survives()
    {
        var (source, target) = (new Lab(), new Lab());
        var arms = Enumerable.Range(0, 20_000)
            .Select(arm => new Arm { Name = $"arm {arm}", Means = [0.5, arm / 20_000.0] });
        await source.SimulateAsync(Sketch.Equal(1, of: 1) with { Arms = [.. arms] }, 3);

        await target.Runs.ImportAsync(_scratch.Write("large", await source.ExportAsync())).UnwrapAsync();

        Assert.Equal(await source.ExportAsync(), await target.ExportAsync());
    }

    [Fact]
    public async Task An_import_is_all_or_nothing_and_overwrites_no_run()
    {
        var (source, target) = (new Lab(), new Lab());
        await source.SimulateAsync(Sketch.Equal(1, of: 3), 1_000);
        var export = await source.ExportAsync();

        var cutOff = (await target.Runs.ImportAsync(_scratch.Write("cut", export[..^10]))).ErrorValue;
        Assert.Equal((RefusalKind.BadHistory, $"{_scratch.PathOf("cut")}, position 2000"), (cutOff.Kind, cutOff.Place));
        Assert.Empty(await target.ListAsync(default));

        var kept = await target.SimulateAsync(Sketch.Equal(1, of: 2), 5);
        Assert.Equal(
            RefusalKind.Conflict, (await target.Runs.ImportAsync(_scratch.Write("whole", export))).ErrorValue.Kind);
        Assert.Equal(kept, await target.Runs.ReplayAsync("r").UnwrapAsync());
    }

    [Fact]
    public async Task An_imported_prefix_continues_to_the_same_head()
    {
        var (source, target, scenario) = (new Lab(), new Lab(), Sketch.Equal(2, of: 4));
        var whole = await source.SimulateAsync(scenario, 40);

        await target.Runs.ImportAsync(
            _scratch.Write("prefix", string.Join('\n', Forgery.Lines(await source.ExportAsync()).Take(22))))
            .UnwrapAsync();

        Assert.Equal(whole, await target.SimulateAsync(scenario, 40));
    }

    [Theory]
    [InlineData(0, 3)]
    [InlineData(700, 600)]
    [InlineData(1_999, 50)]
    [InlineData(2_001, 1)]
    public async Task A_range_of_events_is_those_lines_of_the_export(int from, int limit)
    {
        var lab = new Lab();
        await lab.SimulateAsync(Sketch.Equal(1, of: 3), 1_000);
        using var output = new MemoryStream();

        await lab.Runs.SendAsync(new ExportEvents("r", output, from, limit), default).UnwrapAsync();

        Assert.Equal(
            Forgery.Lines(await lab.ExportAsync()).Skip(from).Take(limit),
            Forgery.Lines(Encoding.UTF8.GetString(output.ToArray())));
    }

    [Fact]
    public async Task The_CSV_holds_no_formula_and_reads_back_as_a_trace()
    {
        var lab = new Lab();
        string[] names = ["=1+1", "@a", "b, \"c\""];
        var scenario = Sketch.Equal(2, of: 3) with
        {
            Arms = [.. names.Select(name => new Arm { Name = name, Means = [0.3, 0.6] })],
            Environment = new BetaRewards { Concentration = 4 },
        };
        var summary = await lab.SimulateAsync(scenario, 50);
        var csv = await lab.ExportAsync(ExportFormat.Csv);
        _scratch.Write("trace.csv", csv);

        var read = ScenarioFile.Read(_scratch.Write("trace.json", """
            {"objectives": [{"name": "x"}, {"name": "y"}], "actions": {"kind": "choose"},
             "environment": {"kind": "trace", "file": "trace.csv"}}
            """)).Unwrap();

        Assert.StartsWith("round,arm,x,y,probability\n1,'=1+1,", csv, StringComparison.Ordinal);
        Assert.Equal(101, Forgery.Lines(csv).Count);
        Assert.DoesNotMatch(",\"?[=@]", csv);
        Assert.All(
            summary.Arms,
            arm => Assert.Equal(arm.Mean[1]!.Value, read.Arms.Single(a => a.Name == arm.Name).Means![1], 1e-12));
    }
}
