using System.Collections.Concurrent;
using System.Net;
using System.Net.Http.Json;
using System.Text.Json;

namespace ComoMab.Stores.Tests;

public sealed class TwoServersTests : IDisposable
{
    private const int Clients = 8;
    private const string NewRun = """
        {"id": "shared", "policy": "como-ts", "scenario": {"name": "s", "objectives": [{"name": "x"}, {"name": "y"}],
         "arms": ["a", "b", "c", "d"], "actions": {"kind": "choose", "count": 1}}}
        """;

    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
    private readonly CancellationTokenSource _timeout = new(TimeSpan.FromMinutes(3));
    private readonly ConcurrentQueue<(int Position, string Hash)> _receipts = new();
    private readonly ConcurrentDictionary<(Uri Server, HttpStatusCode Status), int> _replies = new();
    private volatile bool _isOver;

    public void Dispose()
    {
        _http.Dispose();
        _timeout.Dispose();
    }

    [SkippableFact]
    public async Task A_crash_of_PostgreSQL_under_two_servers_loses_and_doubles_nothing()
    {
        await using var database = new CrashablePostgres();
        using ServerProcess first = new(database.Url), second = new(database.Url);
        var servers = await Task.WhenAll(first.Address, second.Address).WaitAsync(_timeout.Token);
        await PostAsync(servers, 0, "runs", JsonElement.Parse(NewRun));

        var clients = Task.WhenAll(Enumerable.Range(0, Clients).Select(client => PlayAsync(servers, client)));
        for (var crash = 0; crash < 2; crash++)
        {
            await UntilEachRepliesAsync(servers, HttpStatusCode.OK, 40, clients);
            await database.CrashAsync();
            await UntilEachRepliesAsync(servers, HttpStatusCode.ServiceUnavailable, Clients, clients);
            await database.RestartAsync();
        }

        await UntilEachRepliesAsync(servers, HttpStatusCode.OK, 40, clients);
        _isOver = true;
        await clients;

        // After the start, the history is exactly the acknowledged writes.
        var lines = (await ToolProcess.OutputAsync(database.Url, "export", "shared")).TrimEnd().Split('\n');
        Assert.Equal(lines.Skip(1).Select(line => ReceiptIn(JsonElement.Parse(line))), _receipts.Order());
        var verified = await ToolProcess.JsonAsync(database.Url, "verify", "shared");
        Assert.Equal(_receipts.Count / 2, verified.GetProperty("rounds").GetInt32());
        var password = new Uri(database.Url).UserInfo.Split(':')[1];
        Assert.DoesNotContain(password, first.Log + second.Log, StringComparison.Ordinal);
    }

    private static (int, string) ReceiptIn(JsonElement json) =>
        (json.GetProperty("position").GetInt32(), json.GetProperty("hash").GetString()!);

    /// <summary>Asks one server for each decision, and reports its reward to the other.</summary>
    private async Task PlayAsync(Uri[] servers, int client)
    {
        for (var turn = client; !_isOver; turn++)
        {
            var key = $"{client}-{turn}";
            var decision = await PostAsync(servers, turn, "runs/shared/decisions", new { key });
            var arm = decision.GetProperty("arms")[0].GetString()!;
            var rewards = new Dictionary<string, int[]> { [arm] = [turn % 2, client % 2] };
            var observed = await PostAsync(servers, turn + 1, "runs/shared/observations", new { key, rewards });
            _receipts.Enqueue(ReceiptIn(decision));
            _receipts.Enqueue(ReceiptIn(observed));
        }
    }

    /// <summary>Repeats a request, on each server in turn, until one acknowledges it.</summary>
    private async Task<JsonElement> PostAsync(Uri[] servers, int turn, string path, object body)
    {
        for (; ; turn++)
        {
            var server = servers[turn % servers.Length];
            using var reply = await _http.PostAsJsonAsync(new Uri(server, path), body, _timeout.Token);
            var text = await reply.Content.ReadAsStringAsync(_timeout.Token);
            var status = reply.IsSuccessStatusCode ? HttpStatusCode.OK : reply.StatusCode;
            _replies.AddOrUpdate((server, status), 1, (_, count) => count + 1);
            if (reply.IsSuccessStatusCode)
            {
                return JsonElement.Parse(text);
            }

            Assert.True(status is HttpStatusCode.ServiceUnavailable or HttpStatusCode.TooManyRequests, text);
            await Task.Delay(20, _timeout.Token);
        }
    }

    private async Task UntilEachRepliesAsync(Uri[] servers, HttpStatusCode status, int times, Task clients)
    {
        _replies.Clear();
        while (servers.Any(server => _replies.GetValueOrDefault((server, status)) < times))
        {
            await await Task.WhenAny(clients, Task.Delay(10, _timeout.Token));
        }
    }
}
