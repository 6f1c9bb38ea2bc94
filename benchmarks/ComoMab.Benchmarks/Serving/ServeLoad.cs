using System.Diagnostics;

namespace ComoMab.Benchmarks;

/// <summary>Clients that each decide and then report, as fast as <c>serve</c> answers, on one run.</summary>
internal static class ServeLoad
{
    private const int Clients = 32;

    private static readonly TimeSpan s_warmUp = TimeSpan.FromSeconds(25), s_timed = TimeSpan.FromSeconds(15);

    public static Task RunAsync(Bench bench) => TableAsync(bench, ("`wireless`", Traffic.Wireless));

    public static Task BatchesAsync(Bench bench) => TableAsync(
        bench, ("10 context features, 20 arms", Traffic.Contexts), ("The same in batches of 100", Traffic.Contexts with { Batch = 100 }));

    public static Task RankingAsync(Bench bench) => TableAsync(bench, ("10 of 100 candidates", Traffic.Ranking(places: 10, offered: 100)));

    private static async Task TableAsync(Bench bench, params (string Name, Traffic Traffic)[] loads)
    {
        Bench.Header("Run", "Decisions a second, each with its report", "Median", "99th percentile", "Server's time for each", "Resident");
        foreach (var (name, traffic) in loads)
        {
            using var server = await ServerProcess.StartAsync(bench.Tool, bench.PathOf($"{Guid.NewGuid():N}.db"));
            await server.SendAsync("/runs", traffic.Start("load"));
            await PlayAsync(server, traffic, s_warmUp, firstSeed: 0);
            var spent = server.Process.TotalProcessorTime;
            var began = Stopwatch.GetTimestamp();
            var times = await PlayAsync(server, traffic, s_timed, firstSeed: Clients);
            var seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
            var decisions = times.Count * traffic.Batch / 2;
            server.Process.Refresh();
            Bench.Row(
                name,
                $"{decisions / seconds:N0}",
                $"{Bench.Quantile(times, 0.5):F1} ms",
                $"{Bench.Quantile(times, 0.99):F1} ms",
                $"{(server.Process.TotalProcessorTime - spent).TotalMicroseconds / decisions:F0} µs",
                $"{server.Process.WorkingSet64 / 1e6:F0} MB");
        }
    }

    /// <returns>The milliseconds of each request.</returns>
    private static async Task<List<double>> PlayAsync(ServerProcess server, Traffic traffic, TimeSpan duration, int firstSeed)
    {
        var began = Stopwatch.GetTimestamp();
        var times = await Task.WhenAll(Enumerable.Range(firstSeed, Clients).Select(async seed =>
        {
            using var client = new LoadClient(server.Url, "load", traffic, new Random(seed));
            await client.PlayAsync(() => Stopwatch.GetElapsedTime(began) < duration);
            return client.Milliseconds;
        }));
        return [.. times.SelectMany(client => client)];
    }
}
