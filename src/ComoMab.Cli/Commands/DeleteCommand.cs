using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class DeleteCommand : ToolCommand
{
    private readonly Argument<string> _run;
    private readonly Option<bool> _yes;

    public DeleteCommand()
        : base("delete", "Removes a closed or simulated run for good.", "delete site --yes")
    {
        _run = AddRun();
        _yes = AddOption<bool>("--yes", null, "Confirms that its events and snapshots are to go.");
    }

    public override async Task<int> RunAsync(Invocation call) => call.Get(_yes)
        ? call.Print(
            await call.Runs.DeleteAsync(call.Get(_run), call.Cancellation).UnwrapAsync(),
            () => AnswerJson.Default.DeletedRun,
            (page, deleted) => page.Line($"Deleted {deleted.Run}."))
        : throw Refuse.Invalid(
            "comomab delete", "A deleted run cannot be brought back.", "Add --yes, after \"export\" if you want a copy.");
}
