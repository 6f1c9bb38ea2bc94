using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class RecommendCommand : ToolCommand
{
    private readonly Argument<string> _run;

    public RecommendCommand()
        : base("recommend", "Shows what to settle on now, and records nothing.", "recommend site") => _run = AddRun();

    public override async Task<int> RunAsync(Invocation call) => call.Print(
        await call.Live(_run).RecommendAsync(call.Cancellation).UnwrapAsync(),
        () => AnswerJson.Default.Recommendation,
        LiveViews.Show);
}
