namespace ComoMab.Cli;

internal sealed class RunsCommand()
    : ToolCommand("runs", "Lists the stored runs.", "runs", "runs --store other.db --json")
{
    public override async Task<int> RunAsync(Invocation call)
    {
        var runs = await call.Runs.ListAsync(call.Cancellation).UnwrapAsync();
        foreach (var unreadable in runs.Where(run => run.Problem is not null))
        {
            call.Terminal.Notice($"notice: {unreadable.Problem}");
        }

        return call.Print(new RunList(runs), () => AnswerJson.Default.RunList, Show);
    }

    private static void Show(Page page, RunList list)
    {
        if (list.Runs.Count == 0)
        {
            page.Line("The store has no runs. \"comomab run\" or \"comomab start\" makes one.");
            return;
        }

        page.Table(
            null,
            ["run", "policy", "rounds", "kind"],
            list.Runs.Select(IEnumerable<string> (run) =>
                [run.Run, run.Policy ?? Page.Unknown, Page.Count(run.Rounds), KindOf(run)]),
            mostRows: 1_000);
    }

    private static string KindOf(StoredRun run) =>
        run.Problem is not null ? "unreadable" : run.Closed ? "closed" : run.Live ? "live" : "simulated";
}
