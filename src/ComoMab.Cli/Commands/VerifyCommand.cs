using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class VerifyCommand : ToolCommand
{
    private readonly Argument<string> _source;
    private readonly Option<string[]> _heads;

    public VerifyCommand()
        : base(
            "verify",
            "Checks a history's hash chain and derives every decision again.",
            "verify quick",
            "verify quick.jsonl --json")
    {
        _source = AddArgument<string>("RUN|FILE", "A stored run, or an exported file. A file that exists comes first.");
        _heads = AddOption<string[]>(
            "--head", "HASH", "A receipt's hash that must occur in the chain. It can be repeated.");
    }

    public override async Task<int> RunAsync(Invocation call)
    {
        var source = call.Get(_source);
        var isFile = await call.IsFileAsync(source, ".jsonl");
        var result = await (isFile
            ? call.Runs.VerifyFileAsync(source, call.Get(_heads), call.Cancellation)
            : call.Runs.VerifyAsync(source, call.Get(_heads), call.Cancellation)).UnwrapAsync();
        call.Print(result, () => AnswerJson.Default.Verification, AuditViews.Show);
        return result.Ok ? ExitCode.Done : result.FirstBadPosition is null ? ExitCode.Refused : ExitCode.BadHistory;
    }
}
