using System.Collections.Concurrent;
using ComoMab.Stores.Sqlite;

namespace ComoMab.Server.Tests;

/// <summary>
/// Many clients on one run, with late, shuffled, partial and repeated reports, while the server is killed.
/// </summary>
public sealed class CrashTests : IDisposable
{
    private const int Clients = 32;
    private const int Decisions = 20_000;
    private const int Kills = 3;
    private const int MostHeldBack = 20;

    private readonly Scratch _scratch = new();

    /// <summary>The answer to each body. No two writes have the same.</summary>
    private readonly ConcurrentDictionary<string, Reply> _acknowledged = new();
    private TaskCompletionSource<ApiClient> _current = NextServer();
    private int _decided;
    private int _retries;

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Every_acknowledged_event_is_there_exactly_once()
    {
        var clients = Task.WhenAll(Enumerable.Range(0, Clients).Select(PlayAsync));
        for (var life = 1; life <= Kills + 1; life++)
        {
            var server = new Child(_scratch.Folder, Child.Serve);
            try
            {
                var api = await server.ListeningAsync();
                await api.StartAsync();
                _current.SetResult(api);
                while (!clients.IsCompleted && (life > Kills || Volatile.Read(
                    ref _decided) < Decisions * life / (Kills + 1)))
                {
                    await Task.Delay(5);
                }
            }
            finally
            {
                Volatile.Write(ref _current, NextServer());
                server.Dispose();
            }
        }

        await clients;
        Assert.True(_retries > 0, "No kill met a request.");
        await CheckStoreAsync();
    }

    private static TaskCompletionSource<ApiClient> NextServer() =>
        new(TaskCreationOptions.RunContinuationsAsynchronously);

    private async Task CheckStoreAsync()
    {
        var answers = _acknowledged.Select(pair => (Sent: JsonElement.Parse(pair.Key), Got: pair.Value.Json))
            .OrderBy(answer => answer.Got.GetProperty("position").GetInt32()).ToList();
        var rounds = answers.Where(answer => answer.Got.TryGetProperty("round", out _))
            .Select(a => a.Got.GetProperty("round").GetInt32());
        Assert.Equal(Enumerable.Range(1, Decisions), rounds);

        await using var runs = new RunService(new SqliteStore(_scratch.PathOf("comomab.db")));
        var verification =
            await runs.VerifyAsync("r", answers.Select(a => a.Got.GetProperty("hash").GetString()!)).UnwrapAsync();
        Assert.Equal((true, true, null), (verification.Ok, verification.DecisionsChecked, verification.Reason));
        Assert.Equal((Decisions, 0L), (verification.Rounds, verification.UnobservedRounds));

        using var exported = new MemoryStream();
        Assert.Equal(answers.Count + 1, (await runs.ExportAsync("r", exported).UnwrapAsync()).Rows);
        var events = System.Text.Encoding.UTF8.GetString(exported.ToArray())
            .Split('\n')[1..^1].Select(line => JsonElement.Parse(line));
        foreach (var ((sent, got), stored) in answers.Zip(events))
        {
            var (told, key) = sent.TryGetProperty("rewards", out _) ? (sent, "rewards") : (got, "arms");
            Assert.Equal(got.GetProperty("hash").GetString(), stored.GetProperty("hash").GetString());
            Assert.True(JsonElement.DeepEquals(told.GetProperty(key), stored.GetProperty("data").GetProperty(key)));
            Assert.Equal(
                told.GetProperty("round").GetInt32(), stored.GetProperty("data").GetProperty("round").GetInt32());
        }
    }

    private async Task PlayAsync(int client)
    {
        var (random, held) = (new Random(client), new List<string>());
        for (var left = Decisions / Clients; left > 0 || held.Count > 0; left--)
        {
            if (left > 0)
            {
                var decision = await SendAsync("decisions", $$"""{ "key": "{{client}}-{{left}}" }""");
                Interlocked.Increment(ref _decided);
                var rewards =
                    decision.Arms.Select(arm => $"\"{arm}\": [{random.Next(2)}, {random.Next(200)}]").ToList();
                var parts = random.Next(5) == 0 ? rewards : [string.Join(", ", rewards)];
                var reports =
                    parts.Select(part => $$"""{ "round": {{decision["round"]}}, "rewards": { {{part}} } }""").ToList();
                held.AddRange(random.Next(5) == 0 ? [.. reports, .. reports] : reports);
            }

            while (held.Count > (left > 0 ? MostHeldBack : 0))
            {
                var index = random.Next(held.Count);
                await SendAsync("observations", held[index]);
                held.RemoveAt(index);
            }
        }
    }

    /// <summary>Repeats a write until some server answers it. An answer never differs from an earlier one.</summary>
    private async Task<Reply> SendAsync(string route, string body)
    {
        while (true)
        {
            var server = Volatile.Read(ref _current);
            try
            {
                var reply = (await (await server.Task).SendAsync($"POST /runs/r/{route}", body)).Ok();
                Assert.Equal(_acknowledged.GetOrAdd(body, reply).Text, reply.Text);
                return reply;
            }
            catch (HttpRequestException) when (server != Volatile.Read(ref _current))
            {
                Interlocked.Increment(ref _retries);
            }
        }
    }
}
