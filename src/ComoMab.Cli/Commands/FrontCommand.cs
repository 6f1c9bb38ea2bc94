using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class FrontCommand : ToolCommand
{
    private readonly Argument<string> _scenario;
    private readonly Option<bool> _pareto;

    public FrontCommand()
        : base(
            "front",
            "Computes the exact front of a scenario's true means.",
            "front wireless.json",
            "front wireless.json --pareto --json")
    {
        _scenario = AddScenario();
        _pareto = AddOption<bool>("--pareto", null, "The ordinary Pareto front in place of the super Pareto front.");
    }

    public override async Task<int> RunAsync(Invocation call)
    {
        var isPareto = call.Get(_pareto);
        var front = await call.Interruptibly(() =>
            (isPareto ? FrontSummary.Pareto(call.Scenario(_scenario)) : FrontSummary.Super(call.Scenario(_scenario)))
                .Unwrap());
        call.NoticeUnused(front.UnusedArms);
        return call.Print(front, () => AnswerJson.Default.FrontSummary, (page, _) =>
        {
            page.Facts(
                ("Arms", $"{Page.Count(front.ArmCount)}, at most {front.MaxArmsPerAction} in an action"),
                ("Actions", Page.Count(front.ActionCount)),
                ("On the front", Page.Count(front.FrontSize)),
                ("Smallest gap", front.MaxGap == 0
                    ? "none, since every action is on the super Pareto front"
                    : Gap(front.MinGap)),
                ("Largest gap", Gap(front.MaxGap)));
            page.Points(isPareto ? "The Pareto front" : "The super Pareto front", front.Objectives, front.Points);
            front.Notes.ToList().ForEach(page.Line);
        });
    }

    private static string Gap(double? gap) =>
        gap is null ? "unknown, since it is out of reach among so many actions" : $"{Page.Figure(gap)} of the range";
}
