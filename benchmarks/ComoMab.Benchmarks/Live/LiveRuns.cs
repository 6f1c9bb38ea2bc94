using System.Diagnostics;
using ComoMab.App.Trials;
using ComoMab.Stores.Sqlite;

namespace ComoMab.Benchmarks;

/// <summary>Live runs under late and missing rewards, over a year, and with millions of open decisions.</summary>
internal static class LiveRuns
{
    public static Task ClicksAsync(Bench bench)
    {
        Bench.Header("Policy", "Mean delay", "Least share of the best arm", "Recommends it", "Largest error of its value");
        foreach (var (policy, delay) in from policy in new[] { BuiltInPolicies.Recommended, "como-ts", "como-kl", "como-ucb" }.Distinct()
                                        from delay in (int[])[0, 100, 500]
                                        select (policy, delay))
        {
            var runs = Enumerable.Range(0, 8).Select(seed => Shop.Play(policy, delay, seed)).ToList();
            Bench.Row(
                $"`{policy}`",
                $"{delay}",
                $"{runs.Min(run => run.Share):F3}",
                $"{runs.Count(run => run.Point.Arms is ["4"])} of 8",
                $"{runs.Max(run => Math.Abs(run.Point.Value[0] - 0.1)):F3}");
        }

        return Task.CompletedTask;
    }

    public static async Task YearAsync(Bench bench)
    {
        // A first short run lets the JIT finish, so that the first week is not slow for that reason.
        await new Year(1_000, seed: 1).PlayAsync(40, BuiltInPolicies.Recommended);
        var year = new Year(1_000, seed: 0);
        var (summary, verification) = await year.PlayAsync(365, BuiltInPolicies.Recommended);
        Bench.Header("Decisions", "Arms ever", "Weighted", "Verifies", "First week", "Last week");
        Bench.Row(
            $"{summary.Rounds:N0}",
            $"{summary.Arms.Count}",
            $"{summary.WeightedRounds}",
            $"{verification.Ok}",
            $"{year.Costs.Take(7).Average():F0} µs",
            $"{year.Costs.TakeLast(7).Average():F0} µs");
    }

    /// <summary>Run it alone, since it reads this process's peak of memory.</summary>
    public static async Task OpenAsync(Bench bench)
    {
        var scenario = new Scenario
        {
            Objectives = [new() { Name = "click" }, new() { Name = "sales", High = 100 }],
            Arms = [.. Enumerable.Range(0, 10).Select(arm => new Arm { Name = $"item-{arm}" })],
            Actions = ChooseActions.Exactly(3),
            Policy = new() { Name = "como-ts" },
            Feedback = new() { WaitTime = TimeSpan.FromDays(7), Default = [0, 0] },
        };
        await using (var runs = new RunService(new SqliteStore(bench.PathOf("open.db"))))
        {
            var run = await runs.StartAsync("open", scenario, 0).UnwrapAsync();
            for (var batch = 0; batch < 2_100; batch++)
            {
                await run.DecideAllAsync(Enumerable.Range(0, 1_000).Select(n => new SelectAction { Key = $"{(batch * 1_000) + n:D36}" }))
                    .UnwrapAsync();
            }

            var summary = await run.SummariseAsync().UnwrapAsync();
            Bench.Header("Decisions", "Open", "Expired early", "Heap", "Peak of the process");
            Bench.Row(
                $"{summary.Rounds:N0}",
                $"{summary.Pending:N0}",
                $"{summary.ExpiredEarly:N0}",
                $"{GC.GetTotalMemory(forceFullCollection: true) >> 20} MB",
                $"{Process.GetCurrentProcess().PeakWorkingSet64 >> 20} MB");
        }

        Console.WriteLine($"\nA `decide` in a new process: {bench.Call("open.db", "decide", "open")}");
    }
}
