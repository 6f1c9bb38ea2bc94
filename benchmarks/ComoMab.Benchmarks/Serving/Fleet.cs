using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.Json;

namespace ComoMab.Benchmarks;

/// <summary>What servers do with rivals, with many runs, and with large ones.</summary>
internal static class Fleet
{
    private const int Clients = 32;

    private static readonly object s_small = new
    {
        objectives = new[] { new { name = "x" }, new { name = "y" } },
        arms = "abcdef".Select(name => $"{name}"),
        actions = new { kind = "choose", count = 2 },
    };

    /// <summary>Two servers on one run with no proxy, on SQLite and on the PostgreSQL that the tests' variable names.</summary>
    public static async Task RivalsAsync(Bench bench)
    {
        Bench.Header("Store", "Servers", "Requests a second", "The lesser server's share", "99th percentile", "Longest");
        foreach (var (name, store) in new[] { ("SQLite", bench.PathOf("rivals.db")), ("PostgreSQL", Postgres()) }.Where(
            s => s.Item2 is not null))
        {
            using ServerProcess first = await ServerProcess.StartAsync(bench.Tool, store!), second =
                await ServerProcess.StartAsync(bench.Tool, store!);
            var run = $"rivals-{Guid.NewGuid():N}";
            var warm = $"warm-{Guid.NewGuid():N}";
            await Task.WhenAll(StartAsync(first, run, s_small), StartAsync(second, warm, s_small));
            await RaceAsync([first, second], warm, TimeSpan.FromSeconds(3));
            foreach (var servers in new[] { [first], new[] { first, second } })
            {
                var times = await RaceAsync(servers, run, TimeSpan.FromSeconds(10));
                var all = times.SelectMany(each => each).ToList();
                Bench.Row(
                    name,
                    $"{servers.Length}",
                    $"{all.Count / 10:N0}",
                    $"{(double)times.Min(each => each.Count) / all.Count:P0}",
                    $"{Bench.Quantile(all, 0.99):F0} ms",
                    $"{all.Max():F0} ms");
            }
        }

        static string? Postgres() => Environment.GetEnvironmentVariable("COMOMAB_TEST_POSTGRES");
    }

    public static async Task ManyRunsAsync(Bench bench)
    {
        const int Decisions = 20_000;
        Bench.Header("Small runs in turn", "A decision", "Server's processor time for it", "Loaded", "Resident");
        using var server = await ServerProcess.StartAsync(bench.Tool, bench.PathOf("many.db"));
        foreach (var runs in new[] { 100, 10_000 })
        {
            await InTurnAsync(runs, 4, run => StartAsync(server, $"r{run}", s_small));
            await DecideAsync();
            var began = Stopwatch.GetTimestamp();
            var spent = server.Process.TotalProcessorTime;
            await DecideAsync();
            server.Process.Refresh();
            Bench.Row(
                $"{runs:N0}",
                $"{Stopwatch.GetElapsedTime(began).TotalMicroseconds / Decisions:F0} µs",
                $"{(server.Process.TotalProcessorTime - spent).TotalMicroseconds / Decisions:F0} µs",
                await LoadedAsync(server),
                $"{server.Process.WorkingSet64 / 1e6:F0} MB");

            Task DecideAsync() => InTurnAsync(Decisions, 4, turn => server.SendAsync($"runs/r{turn % runs}/decisions", "{}"));
        }
    }

    /// <summary>Each run picks among 200 arms with prices in cents under a budget, which compiles to a large diagram.</summary>
    public static async Task LargeRunsAsync(Bench bench)
    {
        const int Runs = 200;
        using var server = await ServerProcess.StartAsync(bench.Tool, bench.PathOf("large.db"), heapBytes: 768 << 20);
        var began = Stopwatch.GetTimestamp();
        await InTurnAsync(Runs, 4, async run =>
        {
            var random = new Random(run);
            await StartAsync(server, $"r{run}", new
            {
                objectives = new[] { new { name = "x" }, new { name = "y" } },
                arms = Enumerable.Range(0, 200).Select(name => new { name, price = random.Next(100, 2_000) / 100m }).ToList(),
                actions = new { kind = "choose", limits = new[] { new { sum = "price", max = 50 } } },
            });
            await server.SendAsync($"runs/r{run}/decisions", "{}");
        });

        // All at once, the clients then ask for runs that have long been dropped: half for a decision, and half for a summary.
        await InTurnAsync(
            Clients, Clients, run => run % 2 == 0 ? server.SendAsync($"runs/r{run}/decisions", "{}") : server.SendAsync($"runs/r{run}"));
        server.Process.Refresh();
        Bench.Header("Large runs in a heap of 768 MB", "Starts, decisions and summaries", "Processor time", "Loaded", "Peak resident");
        Bench.Row(
            $"{Runs}",
            $"{Stopwatch.GetElapsedTime(began).TotalSeconds:F0} s",
            $"{server.Process.TotalProcessorTime.TotalSeconds:F0} s",
            await LoadedAsync(server),
            $"{server.Process.PeakWorkingSet64 / 1e6:F0} MB");
    }

    private static Task<string> StartAsync(ServerProcess server, string id, object scenario) =>
        server.SendAsync("runs", JsonSerializer.Serialize(new { id, policy = "como-ts", seed = 0, scenario }));

    private static Task InTurnAsync(int count, int clients, Func<int, Task> work) =>
        Parallel.ForAsync(0, count, new ParallelOptions { MaxDegreeOfParallelism = clients }, async (index, _) => await work(index));

    private static async Task<string> LoadedAsync(ServerProcess server) =>
        (await server.SendAsync("metrics")).Split('\n').Single(line => line.StartsWith("comomab_loaded_runs", StringComparison.Ordinal))
            .Split(' ')[1];

    /// <returns>For each server, the milliseconds of its requests.</returns>
    private static async Task<List<ConcurrentBag<double>>> RaceAsync(ServerProcess[] servers, string run, TimeSpan length)
    {
        var times = servers.Select(_ => new ConcurrentBag<double>()).ToList();
        var began = Stopwatch.GetTimestamp();
        await InTurnAsync(Clients, Clients, async client =>
        {
            while (Stopwatch.GetElapsedTime(began) < length)
            {
                var decision = JsonElement.Parse(await TimeAsync("decisions", "{}"));
                var rewards =
                    decision.GetProperty("arms").EnumerateArray().ToDictionary(arm => arm.GetString()!, _ => new[] { client % 2, 1 });
                await TimeAsync("observations", JsonSerializer.Serialize(new { round = decision.GetProperty("round"), rewards }));
            }

            async Task<string> TimeAsync(string route, string body)
            {
                var asked = Stopwatch.GetTimestamp();
                var answer = await servers[client % servers.Length].SendAsync($"runs/{run}/{route}", body);
                times[client % servers.Length].Add(Stopwatch.GetElapsedTime(asked).TotalMilliseconds);
                return answer;
            }
        });
        return times;
    }
}
