using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class DeleteCommand : ToolCommand
{
    private readonly Argument<string> _run;
    private readonly Option<bool> _yes, _force;

    public DeleteCommand()
        : base("delete", "Removes a closed or simulated run for good.", "delete site --yes")
    {
        _run = AddRun();
        _yes = AddOption<bool>("--yes", null, "Confirms that its events and snapshots are to go.");
        _force = AddOption<bool>("--force", null, "Removes it even if it is open, as when the disk is too full to close it.");
    }

    public override async Task<int> RunAsync(Invocation call) => call.Get(_yes)
        ? call.Print(
            await call.Runs.SendAsync(new DeleteRun(call.Get(_run), call.Get(_force)), call.Cancellation).UnwrapAsync(),
            () => AnswerJson.Default.DeletedRun,
            (page, deleted) => page.Line(string.Join(' ', deleted.Notes.Prepend($"Deleted {deleted.Run}."))))
        : throw Refuse.Invalid(
            "comomab delete", "A deleted run cannot be brought back.", "Add --yes, after \"export\" if you want a copy.");
}
