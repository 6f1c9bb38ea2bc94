using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class ImportCommand : ToolCommand
{
    private readonly Argument<string> _file;

    public ImportCommand()
        : base("import", "Verifies an exported history and stores its run.", "import quick.jsonl --store other.db") =>
        _file = AddArgument<string>("FILE", "What \"export\" wrote.");

    public override async Task<int> RunAsync(Invocation call)
    {
        var result = await call.Runs.ImportAsync(call.Get(_file), call.Cancellation).UnwrapAsync();
        call.Terminal.Stored = $"The run {Refuse.Quote(result.Run ?? "")} was stored.";
        return call.Print(result, () => AnswerJson.Default.Verification, AuditViews.Show);
    }
}
