using System.Diagnostics;

namespace ComoMab.Benchmarks;

/// <summary>
/// The time from the start of <c>serve</c> to its first decision, after <c>kill -9</c>. That depends on where between two snapshots
/// the server was killed, so a young and an old run are each killed several times, after stretches of uneven lengths.
/// </summary>
internal static class Restarts
{
    private const int YoungRounds = 10_000, Batch = 100, Clients = 4, Kills = 5;

    public static async Task RunAsync(Bench bench, Traffic traffic)
    {
        var store = bench.PathOf($"{Guid.NewGuid():N}.db");
        var batches = traffic with { Batch = Batch };
        var random = new Random(0);
        var rounds = 0;
        var young = 0.0;
        Bench.Header("Rounds", "First decision, mean", "Slowest", "Its processor time, mean", "Mean, × that at 10,000");
        foreach (var goal in (int[])[YoungRounds, bench.Rounds])
        {
            var starts = new List<(double Seconds, double Work)>();
            for (var life = 0; life <= Kills; life++)
            {
                var began = Stopwatch.GetTimestamp();
                using var server = await ServerProcess.StartAsync(bench.Tool, store);
                await (rounds == 0
                    ? server.SendAsync("/runs", traffic.Start("r"))
                    : server.SendAsync("/runs/r/decisions", traffic.BodyOf(traffic.Next(random).Members)));
                starts.Add((Stopwatch.GetElapsedTime(began).TotalSeconds, server.Process.TotalProcessorTime.TotalSeconds));
                var more = life == 0 ? goal - rounds : life < Kills ? Batch * random.Next(1, goal == YoungRounds ? 20 : 100) : 0;
                await PlayAsync(server, batches, more / Batch, random);
                rounds += more;
            }

            starts.RemoveAt(0);
            var mean = starts.Average(start => start.Seconds);
            young = goal == YoungRounds ? mean : young;
            Bench.Row(
                $"{goal:N0}",
                $"{mean:F2} s",
                $"{starts.Max(start => start.Seconds):F2} s",
                $"{starts.Average(start => start.Work):F2} s",
                $"{mean / young:F1}");
        }
    }

    private static Task PlayAsync(ServerProcess server, Traffic traffic, int batches, Random random) =>
        Task.WhenAll(Enumerable.Range(0, Clients).Select(async _ =>
        {
            using var client = new LoadClient(server.Url, "r", traffic, new Random(random.Next()));
            await client.PlayAsync(() => Interlocked.Decrement(ref batches) >= 0);
        }));
}
