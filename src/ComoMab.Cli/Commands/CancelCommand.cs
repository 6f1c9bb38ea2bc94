using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class CancelCommand : ToolCommand
{
    private readonly Argument<string> _run;
    private readonly Option<string?> _round;

    public CancelCommand()
        : base("cancel", "Says that a decision was never carried out.", "cancel site --round 2")
    {
        _run = AddRun();
        _round = AddWhole("--round", "N", "The decision's round.", required: true);
    }

    public override async Task<int> RunAsync(Invocation call) =>
        call.Print(await call.Live(_run).CancelAsync(call.Whole(_round, 1L) ?? 0, call.Cancellation).UnwrapAsync());
}
