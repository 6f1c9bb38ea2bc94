using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class ArmsCommand : ToolCommand
{
    private readonly Argument<string> _run;
    private readonly Option<string?> _add;
    private readonly Option<string[]> _disable, _enable;

    public ArmsCommand()
        : base(
            "arms",
            "Adds, disables or enables the arms of a live run.",
            "arms site --disable channel=c3",
            "arms site --add new-arms.csv")
    {
        _run = AddRun();
        _add = AddOption<string?>("--add", "FILE", "New arms, as CSV or JSON.");
        _disable = AddArms("--disable", "Arms to stop using");
        _enable = AddArms("--enable", "Arms to use again");
    }

    public override async Task<int> RunAsync(Invocation call)
    {
        var change = new ChangeArms { Disable = call.Get(_disable), Enable = call.Get(_enable) };
        if (call.Get(_add) is { } file)
        {
            var problem = await ProblemAsync(call);
            change = change with { Add = ArmsFile.Read(file, problem.Objectives, problem.Scenario.Actions) };
        }

        var receipt = await call.Live(_run).ChangeArmsAsync(change, call.Cancellation).UnwrapAsync();
        call.NoticeUnused([.. change.Add.Select(arm => arm.Name).Intersect((await ProblemAsync(call)).UnusedArms)]);
        return call.Print(receipt);
    }

    private async Task<Problem> ProblemAsync(Invocation call) =>
        (await call.Runs.SendAsync(new ReadRun(call.Get(_run)), call.Cancellation).UnwrapAsync()).Run.Lineup.Problem;
}
