using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class ImportCommand : ToolCommand
{
    private readonly Argument<string> _file;

    public ImportCommand()
        : base("import", "Verifies an exported history and stores its run.", "import quick.jsonl --store other.db") =>
        _file = AddArgument<string>("FILE", "What \"export\" wrote.");

    public override async Task<int> RunAsync(Invocation call) => call.Print(
        await call.Runs.ImportAsync(call.Get(_file), call.Cancellation).UnwrapAsync(),
        () => AnswerJson.Default.Verification,
        (page, result) =>
            page.Line($"Verified and imported {result.Run}: {Page.Count(result.Rounds)} rounds, head {result.Head}"));
}
