namespace ComoMab.Benchmarks;

/// <summary>What contexts gain on tables of cases, over 10 seeds. A table that is not found is passed over.</summary>
internal static class ContextQuality
{
    private static readonly ComparisonOptions s_options = new() { Policies = ["como-bayes"], Runs = 10, Rounds = 5_000 };

    public static async Task RunAsync(Bench bench)
    {
        Bench.Header("Solvers", "Score without contexts", "With them", "With them shuffled among the cases");
        foreach (var name in new[] { "qbf", "bnsl", "maxsat" })
        {
            if (bench.Find(name) is { Environment: CaseRewards cases } scenario)
            {
                RequestContext[] shuffled = [.. cases.Contexts!];
                new Random(1).Shuffle(shuffled);
                Bench.Row(
                    name,
                    await ScoreAsync(Blind(scenario)),
                    await ScoreAsync(scenario),
                    await ScoreAsync(scenario with { Environment = cases with { Contexts = shuffled } }));
            }
        }

        Console.WriteLine();
        Bench.Header("Language models, 20,000 rounds", "Correct without contexts", "With them", "Its cost ÷ the limit");
        foreach (var (name, limit) in new[] { ("llm", 0.06), ("llm", 0.03), ("models", 0.15) })
        {
            if (bench.Find(name) is { } scenario)
            {
                scenario =
                    scenario with { Prefer = scenario.Prefer with { MeanAtMost = new Dictionary<string, double> { ["cents"] = limit } } };
                var blind = await MeansAsync(Blind(scenario), 20_000);
                var seeing = await MeansAsync(scenario, 20_000);
                Bench.Row($"{name} at {limit} cents", $"{blind[0]:F3}", $"{seeing[0]:F3}", $"{seeing[1] / limit:F3}");
            }
        }
    }

    private static Scenario Blind(Scenario scenario) => scenario with
    {
        Context = new Dictionary<string, FeatureKind>(),
        Environment = scenario.Environment is CaseRewards cases
            ? cases with { Contexts = [.. cases.Contexts!.Select(_ => RequestContext.Empty)] } : null,
    };

    /// <summary>(solved + 1 − seconds / limit) / 2.</summary>
    private static async Task<string> ScoreAsync(Scenario scenario) =>
        $"{(await MeansAsync(scenario, 5_000)).Zip(scenario.Objectives, (mean, objective) => objective.ToScore(mean)).Average():F3}";

    private static async Task<List<double>> MeansAsync(Scenario scenario, int rounds) =>
        (await LearningQuality.CompareAsync(scenario, s_options with { Rounds = rounds }))[0].MeanReward
            .Select(spread => spread!.Mean).ToList();
}
