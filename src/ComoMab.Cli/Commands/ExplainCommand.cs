using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class ExplainCommand : ToolCommand
{
    private readonly Argument<string> _run;
    private readonly Option<string?> _round;
    private readonly Option<string[]> _whyNot;

    public ExplainCommand()
        : base(
            "explain",
            "Says why a round chose its action, and why not another.",
            "explain quick --round 500",
            "explain quick --round 500 --why-not u1/c1/r1,u2/c2/r1")
    {
        _run = AddRun();
        _round = AddWhole("--round", "N", "The round.", required: true);
        _whyNot = AddArms("--why-not", "The arms of another action");
    }

    public override async Task<int> RunAsync(Invocation call) => call.Print(
        await call.Runs.ExplainAsync(call.Get(_run), call.Whole(_round, 1L) ?? 0, call.Get(_whyNot), call.Cancellation)
            .UnwrapAsync(),
        () => AnswerJson.Default.Explanation,
        AuditViews.Show);
}
