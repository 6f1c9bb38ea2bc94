using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class ReplayCommand : ToolCommand
{
    private readonly Argument<string> _run;
    private readonly Option<string?> _to;
    private readonly Option<bool> _noSnapshots;

    public ReplayCommand()
        : base(
            "replay", "Folds a run's stored events into its summary.", "replay quick", "replay quick --to 500 --json")
    {
        _run = AddRun();
        _to = AddWhole("--to", "ROUND", "The round to stop at. The default is the last.");
        _noSnapshots = AddOption<bool>(
            "--no-snapshots", null, "Fold every event from the first. The answer is the same.");
    }

    public override async Task<int> RunAsync(Invocation call) => call.Print(
        await call.Runs.ReplayAsync(call.Get(_run), call.Whole(_to, 0L), !call.Get(_noSnapshots), call.Cancellation)
            .UnwrapAsync());
}
