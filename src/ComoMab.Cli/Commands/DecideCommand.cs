using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class DecideCommand : ToolCommand
{
    private readonly Argument<string> _run;
    private readonly Option<string[]> _without;
    private readonly Option<string?> _key;

    public DecideCommand()
        : base(
            "decide",
            "Gives a live run's next action.",
            "decide site --json",
            "decide site --without channel=c2 --key request-17")
    {
        _run = AddRun();
        _without = AddArms("--without", "Arms to leave out this once");
        _key = AddOption<string?>("--key", "KEY", "Makes a retry safe: the same key gives the same decision again.");
    }

    public override async Task<int> RunAsync(Invocation call) => call.Print(
        await call.Live(_run).DecideAsync(call.Get(_key), call.Get(_without), call.Cancellation).UnwrapAsync(),
        () => AnswerJson.Default.Decision,
        LiveViews.Show);
}
