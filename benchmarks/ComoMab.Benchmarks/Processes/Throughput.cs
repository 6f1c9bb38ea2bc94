namespace ComoMab.Benchmarks;

/// <summary>
/// Rounds a second of whole commands on the paper's scenario, beside the baseline. Each is timed on a short and on a long run, and the
/// difference leaves out its start-up.
/// </summary>
internal static class Throughput
{
    private const int Short = 200_000, Long = 1_400_000;
    private const int Repeats = 3;

    public static Task RunAsync(Bench bench)
    {
        (string Name, Func<string, int, Measured> Measure)[] works =
        [
            ("`compare`, one run", (_, rounds) => Compare(bench, rounds, runs: 1, threads: 1)),
            ("`run`, stored in SQLite", (store, rounds) =>
                bench.Call(store, "run", Bench.Wireless, "--id", "r", "--rounds", rounds, "--json")),
            ("`replay --no-snapshots`", (store, _) => bench.Call(store, "replay", "r", "--no-snapshots", "--json")),
            ("`verify`", (store, _) => bench.Call(store, "verify", "r", "--json")),
        ];
        works = bench.Baseline is { } baseline ? [("Baseline", (_, rounds) => Measured.Run(baseline, [rounds, 0])), .. works] : works;
        var both = Measured.Medians(Repeats, [.. works.SelectMany(work => new[] { At(work.Measure, Short), At(work.Measure, Long) })]);
        var seconds = both.Chunk(2).Select(pair => pair[1] - pair[0]).ToList();
        Bench.Header("Work", "Rounds a second", "× the baseline");
        foreach (var (work, time) in works.Zip(seconds))
        {
            Bench.Row(work.Name, $"{(Long - Short) / time:N0}", bench.Baseline is null ? "" : $"{seconds[0] / time:F2}");
        }

        Console.WriteLine($"\nStored: {(double)new FileInfo(bench.PathOf($"t0-{Long}.db")).Length / Long:F1} bytes a round.");
        Array.ForEach(Directory.GetFiles(bench.Folder, "t?-*.db*"), File.Delete);
        return Task.CompletedTask;

        static Func<int, Measured> At(Func<string, int, Measured> measure, int rounds) => turn => measure($"t{turn}-{rounds}.db", rounds);
    }

    public static Task ThreadsAsync(Bench bench)
    {
        var seconds = Measured.Medians(
            Repeats, _ => Compare(bench, 2 * Long, runs: 4, threads: 1), _ => Compare(bench, 2 * Long, runs: 4, threads: 2));
        Console.WriteLine($"`compare` on two threads: {seconds[0] / seconds[1]:F2} × one.");
        return Task.CompletedTask;
    }

    private static Measured Compare(Bench bench, int rounds, int runs, int threads) => Measured.Run(
        bench.Tool, ["compare", Bench.Wireless, "--policies", "como-ucb", "--runs", runs, "--rounds", rounds, "--threads", threads]);
}
