using System.Diagnostics;

namespace ComoMab.Benchmarks;

/// <summary>The speed of <c>como-bayes</c>: whole commands beside the baseline, and single decisions among many arms.</summary>
internal static class BayesSpeed
{
    private const int BaselineRounds = 2_000_000;

    public static Task RunAsync(Bench bench)
    {
        Decisions(bench);
        var cases = bench.Scenarios.FirstOrDefault(found => found.Name == "qbf").File
            ?? Path.Combine(Path.GetDirectoryName(Bench.Wireless)!, "models.json");
        var name = Path.GetFileNameWithoutExtension(cases);
        List<(string Name, int Rounds, Func<int, Measured> Measure)> works =
        [
            ("`compare` on `wireless`", 2_000_000, _ => Compare(Bench.Wireless, 2_000_000)),
            ($"`compare` on `{name}`", 400_000, _ => Compare(cases, 400_000)),
            ($"`run` of `{name}`, stored", 100_000, turn => bench.Call($"b{turn}.db", "run", cases, "--id", "r", "--rounds", 100_000)),
            ("`verify` of that", 100_000, turn => bench.Call($"b{turn}.db", "verify", "r")),
        ];
        if (bench.Baseline is { } baseline)
        {
            works.Insert(0, ("Baseline", BaselineRounds, _ => Measured.Run(baseline, [BaselineRounds, 0])));
        }

        var rates = works.Zip(Measured.Medians(3, [.. works.Select(work => work.Measure)]), (work, time) => work.Rounds / time).ToList();
        Bench.Header("Work", "Rounds a second", "× the baseline");
        foreach (var (work, rate) in works.Zip(rates))
        {
            Bench.Row(work.Name, $"{rate:N0}", bench.Baseline is null ? "" : $"{rate / rates[0]:F3}");
        }

        return Task.CompletedTask;

        Measured Compare(string file, int rounds) =>
            Measured.Run(bench.Tool, ["compare", file, "--policies", "como-bayes", "--runs", 1, "--rounds", rounds, "--threads", 1]);
    }

    private static void Decisions(Bench bench)
    {
        Bench.Header("A live decision on", "Median", "99th percentile", "Its report, mean");
        var books = bench.Find("ten-of-1000") ?? Oversized.Choose(10, 1_000);
        var context = Enumerable.Range(0, 20).ToDictionary(part => $"c{part}", _ => FeatureKind.Number);
        foreach (var (name, scenario) in new[]
        {
            ("10 of 1,000, with 20 context features", books with { Context = context }), ("20 of 100,000", Oversized.Choose(20, 100_000)),
        })
        {
            var (deciding, reporting) = Time(scenario.WithPolicy("como-bayes"));
            Bench.Row(name, $"{Bench.Quantile(deciding, 0.5):F2} ms", $"{Bench.Quantile(deciding, 0.99):F2} ms", $"{reporting:F2} ms");
        }

        Console.WriteLine();
    }

    /// <summary>The milliseconds of each of 2,000 decisions with random contexts, and the mean of their reports, fits included.</summary>
    private static (List<double> Deciding, double Reporting) Time(Scenario scenario)
    {
        var random = new Random(1);
        var deciding = new List<double>();
        var reporting = new List<double>();
        var state =
            Decider.Default.Handle(RunState.Initial, new StartRun { Run = "timed", Scenario = scenario, IsLive = true }).Unwrap().State;
        for (var round = 1; round <= 2_000; round++)
        {
            var context = scenario.Context.Keys.ToDictionary(name => name, _ => (ContextValue)random.NextDouble());
            var arms = ((ActionSelected)Handle(new SelectAction { Context = context }, deciding)).Arms.Select(arm => scenario.Arms[arm]);
            var rewards = arms.Select(arm => Reward.Of(arm.Name, [.. arm.Means!.Select(mean => random.NextDouble() < mean ? 1.0 : 0)]));
            Handle(new ObserveRewards { Reports = [new RewardReport { Round = round, Rewards = [.. rewards] }] }, reporting);
        }

        return (deciding, reporting.Average());

        RunEvent Handle(RunCommand command, List<double> milliseconds)
        {
            var began = Stopwatch.GetTimestamp();
            var transition = Decider.Default.Handle(state, command).Unwrap();
            milliseconds.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
            state = transition.State;
            return transition.Events[^1];
        }
    }
}
