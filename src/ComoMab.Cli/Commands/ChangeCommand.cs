using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class ChangeCommand : ToolCommand
{
    private readonly Argument<string> _run;
    private readonly Argument<string?> _file;
    private readonly Option<bool> _upgrade;
    private readonly Option<string?> _key, _ifMatch;

    public ChangeCommand()
        : base("change", "Changes the set-up of a live run, and keeps what it has learned.", "change site --upgrade")
    {
        _run = AddRun();
        _file = AddArgument<string?>(
            "FILE", "JSON with any of policy, actions, sampling, feedback, holdout and objectives, as in a scenario.",
            ArgumentArity.ZeroOrOne);
        _upgrade = AddOption<bool>("--upgrade", null, "Moves the run to the newest rules.");
        _key = AddChangeKey();
        _ifMatch = AddIfMatch();
    }

    public override async Task<int> RunAsync(Invocation call)
    {
        var change = new ChangeSetup();
        if (call.Get(_file) is { } file)
        {
            using var document = ScenarioJson.ParseFile(file);
            change = ChangeJson.Read(
                new JsonInput(document.RootElement, Refuse.Printable(file)), (await call.ReadRunAsync(_run)).Objectives.Count);
        }

        change = change with { Upgrade = change.Upgrade || call.Get(_upgrade), Key = call.Get(_key), IfMatch = call.Whole(_ifMatch, 0L) };
        var receipt = await call.Live(_run).ChangeAsync(change, call.Cancellation).UnwrapAsync();
        call.Notices(change.Policy is { } policy ? BuiltInPolicies.NoticesOn(policy) : []);
        return call.Print(receipt);
    }
}
