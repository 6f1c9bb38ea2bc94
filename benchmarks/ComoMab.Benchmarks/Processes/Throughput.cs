namespace ComoMab.Benchmarks;

/// <summary>
/// Rounds a second of whole commands on the paper's scenario, start-up included, beside the baseline.
/// </summary>
internal static class Throughput
{
    private const int Rounds = 3_000_000;
    private const int Repeats = 3;

    public static Task RunAsync(Bench bench)
    {
        (string Name, Func<int, Measured> Measure)[] works =
        [
            ("`compare`, one run", _ => Compare(runs: 1, threads: 1)),
            ("`run`, stored in SQLite", turn =>
                bench.Call($"t{turn}.db", "run", Bench.Wireless, "--id", "r", "--rounds", Rounds, "--json")),
            ("`replay --no-snapshots`", turn => bench.Call($"t{turn}.db", "replay", "r", "--no-snapshots", "--json")),
            ("`verify`", turn => bench.Call($"t{turn}.db", "verify", "r", "--json")),
        ];
        works = bench.Baseline is { } baseline
            ? [("Baseline", _ => Measured.Run(baseline, [Rounds, 0])), .. works]
            : works;
        var seconds = Measured.Medians(Repeats, [.. works.Select(work => work.Measure)]);
        Bench.Header("Work", "Rounds a second", "× the baseline");
        foreach (var (work, time) in works.Zip(seconds))
        {
            Bench.Row(work.Name, $"{Rounds / time:N0}", bench.Baseline is null ? "" : $"{seconds[0] / time:F2}");
        }

        var cores = Measured.Medians(Repeats, _ => Compare(runs: 4, threads: 1), _ => Compare(runs: 4, threads: 2));
        Console.WriteLine($"\nStored: {(double)new FileInfo(bench.PathOf("t0.db")).Length / Rounds:F1} bytes a round.");
        Console.WriteLine($"`compare` on two threads: {cores[0] / cores[1]:F2} × one.");
        Array.ForEach(Directory.GetFiles(bench.Folder, "t?.db*"), File.Delete);
        return Task.CompletedTask;

        Measured Compare(int runs, int threads) => Measured.Run(
            bench.Tool,
            ["compare", Bench.Wireless, "--policies", "como-ucb", "--runs", runs, "--rounds", Rounds, "--threads", threads]);
    }
}
