using System.Diagnostics;

namespace ComoMab.Benchmarks;

/// <summary>The time of each decision of a simulation, for every policy, without a store or the true front.</summary>
internal static class DecisionTimes
{
    private static readonly string[] s_shown = ["como-ucb", "como-ts"];

    public static Task RunAsync(Bench bench)
    {
        Bench.Header(
            "Scenario", "`como-ucb` mean", "weighted", "`como-ts` median", "weighted", "Worst 99th percentile", "of", "Most weighted");
        var scenarios = bench.Scenarios.Select(found => (found.Name, Scenario: ScenarioFile.Read(found.File).Unwrap()));
        foreach (var (name, scenario) in scenarios.Where(found => found.Scenario.Environment is not null)
            .Concat(Oversized.All))
        {
            var problem = Starting.Simulated(Decider.Default.Registry, scenario);
            var runs = Decider.Default.PolicyNames
                .Where(policy => !BuiltInPolicies.IsPerAction(policy) || problem.Listed is not null)
                .ToDictionary(
                    policy => policy,
                    policy => Time(scenario.WithPolicy(policy), problem, RoundsOf(policy, problem)));
            var worst = runs.MaxBy(run => Bench.Quantile(run.Value.Milliseconds, 0.99));
            Bench.Row(
                name,
                $"{runs["como-ucb"].Milliseconds.Average():F3} ms",
                $"{runs["como-ucb"].Weighted:P0}",
                $"{Bench.Quantile(runs["como-ts"].Milliseconds, 0.5):F3} ms",
                $"{runs["como-ts"].Weighted:P0}",
                $"{Bench.Quantile(worst.Value.Milliseconds, 0.99):F2} ms",
                $"`{worst.Key}`",
                $"{runs.Values.Max(run => run.Weighted):P0}");
        }

        return Task.CompletedTask;
    }

    /// <summary>The other policies get 300 rounds, after their opening rounds where those are few enough.</summary>
    private static int RoundsOf(string policy, Problem problem) =>
        s_shown.Contains(policy) ? 2_000 : 300 + (problem.Arms.Count <= 1_000 ? problem.Arms.Count : 0);

    private static (List<double> Milliseconds, double Weighted) Time(Scenario scenario, Problem problem, int rounds)
    {
        var start = new StartRun { Run = "timed", Scenario = scenario, Problem = problem };
        var fold = Decider.Default.BeginFold(Decider.Default.Handle(RunState.Initial, start).Unwrap().State);
        using var bench = RoundScratch.Of(fold.View!, Decider.Default.Registry);
        var milliseconds = new List<double>();
        while (fold.View is { } run && RunRules.IsShortOf(run, rounds))
        {
            var began = Stopwatch.GetTimestamp();
            var happened = RunRules.NextSimulated(bench, run);
            if (happened is ActionSelected)
            {
                milliseconds.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
            }

            fold.Evolve(happened);
        }

        return (milliseconds, (double)fold.View!.Counts.WeightedRounds / rounds);
    }
}
