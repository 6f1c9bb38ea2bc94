using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class ExportCommand : ToolCommand
{
    private readonly Argument<string> _run;
    private readonly Option<string?> _format, _out;
    private readonly Option<bool> _follow, _bom;
    private readonly Option<bool?> _defaults;

    public ExportCommand()
        : base(
            "export",
            "Writes a run's events, or its observations, out.",
            "export quick --out quick.jsonl",
            "export quick --format csv --bom --out quick.csv",
            "export site --format parquet --out site.parquet")
    {
        _run = AddRun();
        _format = AddOption<string?>(
            "--format", "jsonl|csv|parquet", "The events with their hashes (the default), or a row for each observation.");
        _out = AddOption<string?>("--out", "FILE", "The file to write, in place of the standard output.");
        _defaults = AddOption<bool?>("--defaults", "false", "Leave out the rewards that never came, and count as their default.");
        _bom = AddOption<bool>("--bom", null, "Begin CSV with a byte-order mark, which Excel needs for all but ASCII.");
        _follow = AddOption<bool>("--follow", null, "Go on with new events as they are stored, until interrupted.");
    }

    public override async Task<int> RunAsync(Invocation call)
    {
        var format = call.Get(_format) switch
        {
            null or "jsonl" => ExportFormat.Jsonl,
            "csv" => ExportFormat.Csv,
            "parquet" => ExportFormat.Parquet,
            var other => throw Refuse.Invalid("--format", $"{Refuse.Quote(other)} is unknown.", "Use jsonl, csv or parquet."),
        };
        if ((format == ExportFormat.Jsonl && call.Get(_defaults) is not null) || (format != ExportFormat.Csv && call.Get(_bom)))
        {
            throw Refuse.Invalid(call.Get(_bom) ? "--bom" : "--defaults", "It does not fit this format.", "Give --format csv.");
        }

        if (format == ExportFormat.Parquet && call.Get(_out) is null && call.Terminal.OutputIsScreen)
        {
            throw Refuse.Invalid("--format", "Parquet is not for a screen.", "Name a file with --out.");
        }

        if (call.Get(_follow))
        {
            return format == ExportFormat.Jsonl && call.Get(_out) is null
                ? await EventFollower.RunAsync(call, call.Get(_run))
                : throw Refuse.Invalid("--follow", "It writes JSON lines to the standard output.", "Leave out --format and --out.");
        }

        using var file = call.Get(_out) is { } path ? new OutputFile(path, isPrivate: true) : null;
        var output = file?.Stream ?? call.Terminal.Output;
        var options = new ExportOptions { Format = format, Defaults = call.Get(_defaults) ?? true, ByteOrderMark = call.Get(_bom) };
        await call.Runs.ExportAsync(call.Get(_run), output, options, call.Cancellation).UnwrapAsync();
        file?.Commit();
        return ExitCode.Done;
    }
}
