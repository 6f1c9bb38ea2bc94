using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class StartCommand : ToolCommand
{
    private readonly Argument<string> _scenario;
    private readonly Option<string?> _id, _policy, _seed;

    public StartCommand()
        : base(
            "start", "Opens a live run, whose rewards come from you.", "start wireless.json --id site --policy como-ts")
    {
        _scenario = AddScenario();
        _id = AddOption<string?>("--id", "ID", "The run's ID.", required: true);
        _policy = AddPolicy();
        _seed = AddWhole("--seed", "S", "What every random draw derives from. The default is from a secure source.");
    }

    public override async Task<int> RunAsync(Invocation call)
    {
        var seed = call.Whole(_seed, 0UL);
        var scenario = await call.Interruptibly(() => call.Scenario(_scenario, _policy));
        var run = await call.Runs.StartAsync(call.Get(_id)!, scenario, seed, call.Cancellation).UnwrapAsync();
        if (!run.IsNew)
        {
            call.Terminal.Notice("notice: The run exists with this set-up, and stays as it is.");
        }

        return call.Print(await run.SummariseAsync(call.Cancellation).UnwrapAsync());
    }
}
