// Run with: dotnet run --project examples/OwnPolicy [REPORT.html]
using ComoMab.App;
using ComoMab.Model;
using ComoMab.Reports;

var scenario = new Scenario
{
    Name = "mirrors",
    Objectives = [new() { Name = "success" }, new() { Name = "latency", Goal = Goal.Min, High = 200, Unit = "ms" }],
    Arms =
    [
        new() { Name = "north", Means = [0.95, 120] },
        new() { Name = "east", Means = [0.80, 40] },
        new() { Name = "south", Means = [0.90, 70] },
        new() { Name = "west", Means = [0.60, 150] },
        new() { Name = "far", Means = [0.70, 130] },
    ],
    Actions = ChooseActions.Exactly(2),
    Environment = new CustomRewards { Name = "shared-load" },
};

var decider = Decider.Default.WithPolicy(new EpsilonGreedy()).WithEnvironment(new SharedLoad());
await using var runs = new RunService(new InMemoryStore(), decider);
var comparison = await runs.CompareAsync(scenario, new ComparisonOptions { Rounds = 2_000 }).UnwrapAsync();
foreach (var result in comparison.Policies)
{
    Console.WriteLine($"{result.Policy,-18} regret {result.Regret?.Mean,6:F1}   fairness {result.Fairness?.Mean:F2}");
}

if (args is [var report])
{
    await File.WriteAllTextAsync(report, HtmlReport.Of(comparison));
}

/// <summary>Plays the front of the observed means, and with the chance 3 / √t the front of random numbers.</summary>
internal sealed class EpsilonGreedy : IPolicy
{
    public string Name => "epsilon-greedy";

    public Proposal Propose(PolicyView view)
    {
        var random = view.RandomFor(0);
        return random.NextDouble() < 3 / Math.Sqrt(view.Round)
            ? view.Indices((_, _) => random.NextDouble())
            : view.Indices((arm, objective) => view.EstimateOf(arm, objective).Mean);
    }
}

/// <summary>Each mirror fails alone, but one load moves all their latencies by up to 30 %.</summary>
internal sealed class SharedLoad : IEnvironment
{
    public string Name => "shared-load";

    public void Draw(Trial trial, int arm, Span<double> rewards)
    {
        var means = trial.Scenario.Arms[arm].Means!;
        rewards[0] = trial.RandomFor(arm).NextDouble() < means[0] ? 1 : 0;
        rewards[1] = means[1] * (0.7 + (0.6 * trial.SharedRandom().NextDouble()));
    }
}
