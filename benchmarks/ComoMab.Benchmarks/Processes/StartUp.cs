using ComoMab.Stores.Sqlite;

namespace ComoMab.Benchmarks;

/// <summary>The cost of one <c>decide</c> from the command line, on a live run of a million rounds.</summary>
internal static class StartUp
{
    private const int Rounds = 1_000_000;
    private const int Callers = 100;

    public static async Task RunAsync(Bench bench)
    {
        await using (var runs = new RunService(new SqliteStore(bench.PathOf("live.db"))))
        {
            var run = await runs.StartAsync(
                "r", ScenarioFile.Read(Bench.Wireless).Unwrap().WithPolicy("como-ts"), seed: 0).UnwrapAsync();
            await Task.WhenAll(Enumerable.Range(0, Callers).Select(caller => PlayAsync(run, new Random(caller))));
        }

        var seconds = Measured.Medians(
            21, _ => Measured.Run(bench.Tool, ["--help"]), _ => bench.Call("live.db", "decide", "r"));
        Bench.Header("`--help`", "`decide`", "Ratio");
        Bench.Row($"{seconds[0] * 1000:F0} ms", $"{seconds[1] * 1000:F0} ms", $"{seconds[1] / seconds[0]:F1}");
    }

    private static async Task PlayAsync(LiveRun run, Random random)
    {
        for (var round = 0; round < Rounds / Callers; round++)
        {
            var decision = await run.DecideAsync().UnwrapAsync();
            await run.ObserveAsync(
                decision.Round, decision.Arms.Select(arm => Reward.Of(arm, random.Next(2), random.Next(5) / 4.0)))
                .UnwrapAsync();
        }
    }
}
