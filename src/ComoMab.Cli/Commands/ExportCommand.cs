using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class ExportCommand : ToolCommand
{
    private readonly Argument<string> _run;
    private readonly Option<string?> _format, _out;
    private readonly Option<bool> _follow;

    public ExportCommand()
        : base(
            "export",
            "Writes a run's events, or its observations, out.",
            "export quick --out quick.jsonl",
            "export quick --format csv")
    {
        _run = AddRun();
        _format = AddOption<string?>(
            "--format", "jsonl|csv", "The events with their hashes (the default), or a row for each observation.");
        _out = AddOption<string?>("--out", "FILE", "The file to write, in place of the standard output.");
        _follow = AddOption<bool>("--follow", null, "Go on with new events as they are stored, until interrupted.");
    }

    public override async Task<int> RunAsync(Invocation call)
    {
        var format = call.Get(_format) switch
        {
            null or "jsonl" => ExportFormat.Jsonl,
            "csv" => ExportFormat.Csv,
            var other => throw Refuse.Invalid("--format", $"{Refuse.Quote(other)} is unknown.", "Use jsonl or csv."),
        };
        if (call.Get(_follow))
        {
            return format == ExportFormat.Jsonl && call.Get(_out) is null
                ? await EventFollower.RunAsync(call, call.Get(_run))
                : throw Refuse.Invalid("--follow", "It writes JSON lines to the standard output.", "Leave out --format and --out.");
        }

        using var file = call.Get(_out) is { } path ? new OutputFile(path) : null;
        await call.Runs.ExportAsync(call.Get(_run), file?.Stream ?? call.Terminal.Output, format, call.Cancellation)
            .UnwrapAsync();
        file?.Commit();
        return ExitCode.Done;
    }
}
