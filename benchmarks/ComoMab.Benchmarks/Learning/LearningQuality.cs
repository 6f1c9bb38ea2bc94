namespace ComoMab.Benchmarks;

/// <summary>How well the policies learn. These figures are the same on every machine.</summary>
internal static class LearningQuality
{
    private static readonly string[] s_duel = ["como-ucb", "como-ts"];

    /// <summary>
    /// A scenario that is not among those given is passed over. The last three are slow, and get fewer seeds.
    /// </summary>
    private static readonly (string Scenario, ComparisonOptions Options)[] s_trials =
    [
        ("wireless", new() { Runs = 20, Rounds = 100_000 }),
        ("clicks", new() { Policies = s_duel, Runs = 20, Rounds = 100_000 }),
        ("grenoble-3", new() { Policies = s_duel, Runs = 20, Rounds = 10_000 }),
        ("variance", new() { Policies = s_duel, Runs = 3, Rounds = 5_000 }),
        ("germany50", new() { Policies = s_duel, Runs = 3, Rounds = 5_000 }),
        ("ten-of-1000", new() { Policies = s_duel, Runs = 3, Rounds = 5_000 }),
    ];

    public static async Task RunAsync(Bench bench)
    {
        var clicks = Path.Combine(Bench.Repository, "benchmarks", "scenarios", "clicks.json");
        var files = bench.Scenarios.Append((Name: "clicks", File: clicks)).DistinctBy(scenario => scenario.Name);
        await using var runs = new RunService(new InMemoryStore());
        Bench.Header("Scenario", "Policy", "Regret", "Worst seed", "Front share", "Fairness");
        foreach (var (name, file, options) in s_trials.Join(
            files, t => t.Scenario, f => f.Name, (t, f) => (f.Name, f.File, t.Options)))
        {
            foreach (var result in (await runs.CompareAsync(ScenarioFile.Read(file).Unwrap(), options).UnwrapAsync())
                .Policies)
            {
                Bench.Row(
                    name,
                    result.Policy,
                    SpreadText.Of(result.Regret),
                    SpreadText.Of(result.Runs.Max(run => run.Regret)),
                    SpreadText.Of(result.FrontShare),
                    SpreadText.Of(result.Fairness));
            }
        }
    }
}
