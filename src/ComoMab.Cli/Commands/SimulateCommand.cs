using System.CommandLine;

namespace ComoMab.Cli;

internal sealed class SimulateCommand : ToolCommand
{
    private readonly Argument<string> _scenario;
    private readonly Option<string?> _id, _policy, _rounds, _seed, _delay;

    public SimulateCommand()
        : base(
            "run",
            "Simulates a scenario and stores the run.",
            "run wireless.json --rounds 100000",
            "run wireless.json --id quick --policy como-bayes --seed 7 --delay 100")
    {
        _scenario = AddScenario();
        _id = AddOption<string?>(
            "--id", "ID", "The run's ID; a fresh one by default. A run with the same set-up is continued.");
        _policy = AddPolicy();
        _rounds = AddWhole("--rounds", "T", "The round to play up to. The default is 10000.");
        _seed = AddWhole("--seed", "S", "What every random draw derives from. The default is 0.");
        _delay = AddWhole("--delay", "K", "How many rounds late the rewards come. The default is 0.");
    }

    public override async Task<int> RunAsync(Invocation call)
    {
        var id = call.Get(_id) ?? Simulation.FreshId();
        var simulation =
            new Simulation { Id = id, Seed = call.Whole(_seed, 0UL) ?? 0, Delay = call.Whole(_delay, 0) ?? 0 };
        var rounds = call.Whole(_rounds, 1L) ?? simulation.Rounds;
        var scenario = await call.SimulatedAsync(_scenario, _policy);
        try
        {
            var summary = await call.Terminal.WithProgressAsync(id, rounds, progress => call.Runs
                .SimulateAsync(scenario, simulation with { Rounds = rounds, Progress = progress }, call.Cancellation)
                .UnwrapAsync());
            if (summary.Rounds > rounds)
            {
                call.Terminal.Notice(
                    $"notice: The run is past that round already. \"replay {id} --to {rounds}\" shows it as it was.");
            }

            call.Terminal.Stored = $"The run {Refuse.Quote(id)} was stored.";
            return call.Print(summary);
        }
        catch (OperationCanceledException)
        {
            call.Terminal.Notice($"The rounds so far are stored. The same command with --id {id} continues the run.");
            throw;
        }
    }
}
