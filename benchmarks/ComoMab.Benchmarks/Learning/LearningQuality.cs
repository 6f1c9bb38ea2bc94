namespace ComoMab.Benchmarks;

/// <summary>
/// How well the policies learn. These figures are the same on every machine. A scenario that is not found is passed over.
/// </summary>
internal static class LearningQuality
{
    private static readonly string[] s_learners = ["como-ts", "como-bayes"];

    /// <summary>The slow ones get fewer seeds.</summary>
    private static readonly (string Scenario, int Rounds, int Runs)[] s_trials =
    [
        ("wireless", 100_000, 20), ("clicks", 100_000, 20), ("grenoble-3", 10_000, 20), ("outlier", 10_000, 20), ("wide-range", 5_000, 20),
        ("variance", 5_000, 3), ("germany50", 5_000, 3), ("ten-of-1000", 5_000, 3),
    ];

    /// <summary>Every policy on the paper's scenario.</summary>
    public static async Task OfAllAsync(Bench bench)
    {
        Header();
        await RowsAsync("wireless", ScenarioFile.Read(Bench.Wireless).Unwrap(), new() { Runs = 20, Rounds = 100_000 });
    }

    public static async Task RunAsync(Bench bench)
    {
        Header();
        foreach (var (name, rounds, runs) in s_trials)
        {
            if (bench.Find(name) is { } scenario)
            {
                await RowsAsync(name, scenario, new() { Policies = s_learners, Runs = runs, Rounds = rounds });
            }
        }

        var slots = new ComparisonOptions { Policies = ["como-bayes"], Runs = 20, Rounds = 10_000 };
        await RowsAsync("80 items in 3 slots", Slots() with { Features = new Dictionary<string, FeatureKind>() }, slots);
        await RowsAsync("The same with `features`", Slots(), slots);
    }

    public static async Task<IReadOnlyList<PolicyResult>> CompareAsync(Scenario scenario, ComparisonOptions options)
    {
        await using var runs = new RunService(new InMemoryStore());
        return (await runs.CompareAsync(scenario, options).UnwrapAsync()).Policies;
    }

    private static void Header() => Bench.Header("Scenario", "Policy", "Regret", "Worst seed", "Front share", "Fairness");

    private static async Task RowsAsync(string name, Scenario scenario, ComparisonOptions options)
    {
        foreach (var result in await CompareAsync(scenario, options))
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

    /// <summary>An item's click rate, from 1 to 8 %, times a slot's share of attention.</summary>
    private static Scenario Slots()
    {
        var random = new Random(1);
        return new Scenario
        {
            Objectives = [new Objective { Name = "clicked" }],
            Arms =
            [
                .. from item in Enumerable.Range(1, 80)
                   let rate = 0.01 + (0.07 * random.NextDouble())
                   from slot in new[] { 1, 0.6, 0.35 }.Index()
                   select new Arm { Name = $"{item}/{slot.Index}", Means = [rate * slot.Item] }
                       .WithColumn("item", $"{item}").WithColumn("slot", $"{slot.Index}"),
            ],
            Actions = new AssignActions { Each = "slot", To = "item" },
            Features = new Dictionary<string, FeatureKind> { ["item"] = FeatureKind.Category, ["slot"] = FeatureKind.Category },
            Environment = new BernoulliRewards(),
        };
    }
}
