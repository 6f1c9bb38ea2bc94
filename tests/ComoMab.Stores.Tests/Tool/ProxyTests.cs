using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using ComoMab.Client;
using ComoMab.Stores.Postgres;

namespace ComoMab.Stores.Tests;

/// <summary>Two real servers on PostgreSQL, behind nginx, used through the client.</summary>
public sealed class ProxyTests
{
    private const int Clients = 32;
    private const int Runs = 100;
    private const int RoundsOfClient = 25;

    private readonly ConcurrentQueue<(string Run, Receipt Receipt)> _acknowledged = new();

    [SkippableFact]
    public async Task A_killed_server_loses_and_doubles_nothing_and_no_client_sees_an_error()
    {
        using var database = new TestDatabase();
        using ServerProcess doomed = new(database.Url), survivor = new(database.Url);
        var servers = await Task.WhenAll(doomed.Address, survivor.Address).WaitAsync(TimeSpan.FromMinutes(2));
        using var proxy = await Daemon.NginxAsync(servers[0], servers[1]);
        using var network = new SocketsHttpHandler { UseProxy = false };
        using var client = new RunClient(
            new Uri($"http://127.0.0.1:{proxy.Port}"), new RunClientOptions { Handler = network, Patience = TimeSpan.FromMinutes(2) });
        var scenario = Sketch.Equal(1, of: 4).WithPolicy("como-ts");
        await Parallel.ForAsync(0, Runs, async (run, stop) =>
        {
            await client.StartAsync($"r{run}", scenario, cancellation: stop).UnwrapAsync();
            await PlayAsync(client.Run($"r{run}"));
        });

        // A run's decisions are all made by one server, and each server has some runs.
        using var http = new HttpClient(network, disposeHandler: false);
        var metrics = await Task.WhenAll(servers.Select(server => http.GetStringAsync(new Uri(server, "metrics"))));
        await Task.WhenAll(Enumerable.Range(0, Runs).Select(run => PlayAsync(client.Run($"r{run}"))));
        var later = await Task.WhenAll(servers.Select(server => http.GetStringAsync(new Uri(server, "metrics"))));
        Assert.All(metrics, text => Assert.InRange(RunsWith(1, text).Count(), 20, 80));
        Assert.Equal(metrics.Select(text => RunsWith(1, text)), later.Select(text => RunsWith(2, text)));

        var playing = Task.WhenAll(Enumerable.Range(0, Clients).Select(async seed =>
        {
            var random = new Random(seed);
            for (var round = 0; round < RoundsOfClient; round++)
            {
                await PlayAsync(client.Run($"r{random.Next(Runs)}"));
            }
        }));
        await Waiting.UntilAsync(() => Task.FromResult(playing.IsCompleted || _acknowledged.Count > (4 * Runs) + 200));
        doomed.Kill();
        Assert.False(playing.IsCompletedSuccessfully, "The kill came too late.");
        await playing;

        await using var stored = new RunService(new PostgresStore(database.Url));
        foreach (var run in _acknowledged.GroupBy(each => each.Run, each => each.Receipt))
        {
            var verification = await stored.VerifyAsync(run.Key, run.Select(receipt => receipt.Hash)).UnwrapAsync();
            Assert.Equal((true, run.Count() / 2, 0), (verification.Ok, verification.Rounds, verification.UnobservedRounds));
            Assert.Equal(Enumerable.Range(1, run.Count()), run.Select(receipt => (int)receipt.Position).Order());
        }
    }

    private static IEnumerable<string> RunsWith(int decisions, string metrics) =>
        Regex.Matches(metrics, $@"comomab_run_decisions_total(\S+) {decisions}\n").Select(match => match.Groups[1].Value).Order();

    private async Task PlayAsync(RemoteRun run)
    {
        var decision = await run.DecideAsync().UnwrapAsync();
        _acknowledged.Enqueue((run.Id, decision));
        _acknowledged.Enqueue((run.Id, await run.ObserveAsync(decision.Round, [Reward.Of(decision.Arms[0], 1, 0)]).UnwrapAsync()));
    }
}
