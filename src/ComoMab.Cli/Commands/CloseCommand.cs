using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class CloseCommand : ToolCommand
{
    private readonly Argument<string> _run;

    public CloseCommand()
        : base("close", "Ends a live run's decisions. Pending ones still take reports.", "close site") => _run = AddRun();

    public override async Task<int> RunAsync(Invocation call) =>
        call.Print(await call.Live(_run).CloseAsync(call.Cancellation).UnwrapAsync());
}
