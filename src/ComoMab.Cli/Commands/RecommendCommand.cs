using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class RecommendCommand : ToolCommand
{
    private readonly Argument<string> _run;
    private readonly Option<string[]> _context;

    public RecommendCommand()
        : base("recommend", "Shows what to settle on now, and records nothing.", "recommend site", "recommend site --context device=phone")
    {
        _run = AddRun();
        _context = AddContext();
    }

    public override async Task<int> RunAsync(Invocation call) => call.Print(
        await call.Live(_run).RecommendAsync(call.Context(_context), call.Cancellation).UnwrapAsync(),
        () => AnswerJson.Default.Recommendation,
        RecommendationView.Show);
}
