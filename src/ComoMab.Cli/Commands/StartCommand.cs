using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class StartCommand : ToolCommand
{
    private readonly Argument<string> _scenario;
    private readonly Option<string?> _id, _policy, _seed, _from;

    public StartCommand()
        : base(
            "start", "Opens a live run, whose rewards come from you.", "start wireless.json --id site")
    {
        _scenario = AddScenario();
        _id = AddOption<string?>("--id", "ID", "The run's ID.", required: true);
        _policy = AddPolicy();
        _seed = AddWhole("--seed", "S", "What every random draw derives from. The default is from a secure source.");
        _from = AddOption<string?>("--from", "RUN", "Starts with all that this run has learned about arms of the same names.");
    }

    public override async Task<int> RunAsync(Invocation call)
    {
        var seed = call.Whole(_seed, 0UL);
        var scenario = await call.Interruptibly(() => call.Scenario(_scenario, _policy));
        var id = call.Get(_id)!;
        var run = await call.Runs.StartAsync(id, scenario, seed, call.Get(_from), call.Cancellation).UnwrapAsync();
        call.Terminal.Stored = $"The run {Refuse.Quote(id)} was stored.";
        if (!run.IsNew)
        {
            call.Terminal.Notice("notice: The run exists with this set-up, and stays as it is.");
        }
        else if (BuiltInPolicies.Find(scenario.AsLive().Policy.Name) is { Name: not BuiltInPolicies.Recommended } policy)
        {
            call.Terminal.Notice(
                $"notice: The policy is {policy.Name}. For live use we recommend {BuiltInPolicies.Recommended}, "
                + "which \"comomab change\" can move a run to.");
        }

        foreach (var notice in run.Notices)
        {
            call.Terminal.Notice($"notice: {notice}");
        }

        return call.Print(await run.SummariseAsync(call.Cancellation).UnwrapAsync());
    }
}
