using System.Buffers.Text;
using System.Diagnostics;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;

namespace ComoMab.Benchmarks;

/// <summary>What a server did under load, after its warm-up.</summary>
/// <param name="RequestsPerSecond">Decisions and reports that were acknowledged as durable.</param>
/// <param name="Median">The median time of a request, in milliseconds.</param>
/// <param name="Percentile99">Its 99th percentile.</param>
/// <param name="ServerMicroseconds">The server's processor time for one request.</param>
/// <param name="Memory">The server's resident megabytes after each tenth of the decisions.</param>
internal sealed record ServeFigures(
    double RequestsPerSecond,
    double Median,
    double Percentile99,
    double ServerMicroseconds,
    IReadOnlyList<double> Memory);

/// <summary>Clients that each decide and then report, as fast as <c>serve</c> answers, on one run.</summary>
internal static class ServeLoad
{
    private const int Clients = 32;
    private const int WarmUpDecisions = 50_000;
    private const int Stages = 10;

    public static async Task RunAsync(Bench bench)
    {
        Bench.Header("Run", "Requests a second", "Decisions", "Median", "99th percentile", "Server's processor time", "Resident MB");
        foreach (var (name, traffic, decisions) in new[]
        {
            ("`wireless`", Traffic.Wireless, 500_000), ("10 context features, 20 arms", Traffic.Contexts, 200_000),
            ("The same in batches of 100", Traffic.Contexts with { Batch = 100 }, 640_000),
        })
        {
            var figures = await MeasureAsync(bench.Tool, bench.PathOf("serve.db"), traffic, decisions);
            Bench.Row(
                name,
                $"{figures.RequestsPerSecond:N0}",
                $"{figures.RequestsPerSecond * traffic.Batch / 2:N0}",
                $"{figures.Median:F1} ms",
                $"{figures.Percentile99:F1} ms",
                $"{figures.ServerMicroseconds:F0} µs",
                $"{figures.Memory.Min():F0} to {figures.Memory.Max():F0}");
        }
    }

    private static async Task<ServeFigures> MeasureAsync(string tool, string store, Traffic traffic, int decisions)
    {
        using var server = await ServerProcess.StartAsync(tool, store);
        var url = server.Url;
        var run = $"load-{Guid.NewGuid():N}";
        var clients = new List<Client>();
        try
        {
            clients.AddRange(Enumerable.Range(0, Clients).Select(seed => new Client(url, run, traffic, new Random(seed))));
            await clients[0].PostAsync(
                "/runs", $$"""{"id":"{{run}}","policy":"{{traffic.Policy}}","seed":0,"scenario":{{traffic.Scenario}}}""");
            await Task.WhenAll(clients.Select(client => client.PlayAsync(WarmUpDecisions / Clients)));
            return await TimeAsync(server.Process, clients, decisions);
        }
        finally
        {
            clients.ForEach(client => client.Dispose());
        }
    }

    private static async Task<ServeFigures> TimeAsync(Process server, List<Client> clients, int decisions)
    {
        clients.ForEach(client => client.Milliseconds.Clear());
        var began = Stopwatch.GetTimestamp();
        var spent = server.TotalProcessorTime;
        var memory = new List<double>();
        for (var stage = 0; stage < Stages; stage++)
        {
            await Task.WhenAll(clients.Select(client => client.PlayAsync(decisions / Stages / Clients)));
            server.Refresh();
            memory.Add(server.WorkingSet64 / 1e6);
        }

        var seconds = Stopwatch.GetElapsedTime(began).TotalSeconds;
        var times = clients.SelectMany(client => client.Milliseconds).ToList();
        return new ServeFigures(
            times.Count / seconds,
            Bench.Quantile(times, 0.5),
            Bench.Quantile(times, 0.99),
            (server.TotalProcessorTime - spent).TotalMicroseconds / times.Count,
            memory);
    }

    /// <summary>
    /// One kept-alive connection. It shares the cores with the server, so it speaks only the HTTP that it must.
    /// </summary>
    private sealed class Client(Uri url, string run, Traffic traffic, Random random) : IDisposable
    {
        private readonly Socket _socket = new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
        private readonly byte[] _buffer = new byte[1 << 18];

        public List<double> Milliseconds { get; } = [];

        public async Task PlayAsync(int decisions)
        {
            for (var made = 0; made < decisions; made += traffic.Batch)
            {
                var requests = Enumerable.Range(0, traffic.Batch).Select(_ => traffic.Request(random));
                using var answer = JsonDocument.Parse(await PostAsync($"/runs/{run}/decisions", Listed(requests)));
                IEnumerable<JsonElement> taken =
                    traffic.Batch == 1 ? [answer.RootElement] : answer.RootElement.GetProperty("decisions").EnumerateArray();
                await PostAsync($"/runs/{run}/observations", Listed(taken.Select(ReportOn)));
            }

            string Listed(IEnumerable<string> bodies) => traffic.Batch == 1 ? bodies.First() : $"[{string.Join(',', bodies)}]";
        }

        /// <returns>The body of the reply, which lasts until the next call.</returns>
        public async ValueTask<ReadOnlyMemory<byte>> PostAsync(string path, string body)
        {
            if (!_socket.Connected)
            {
                await _socket.ConnectAsync(url.Host, url.Port);
            }

            var began = Stopwatch.GetTimestamp();
            var request = $"POST {path} HTTP/1.1\r\nHost: {url.Authority}\r\n"
                + $"Content-Length: {Encoding.UTF8.GetByteCount(body)}\r\n\r\n{body}";
            await _socket.SendAsync(_buffer.AsMemory(0, Encoding.UTF8.GetBytes(request, _buffer)));
            var received = 0;
            var reply = (ReadOnlyMemory<byte>?)null;
            while (reply is null)
            {
                var more = await _socket.ReceiveAsync(_buffer.AsMemory(received));
                reply = more > 0
                    ? BodyOf(_buffer.AsMemory(0, received += more))
                    : throw new IOException("The server hung up.");
            }

            Milliseconds.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
            return _buffer.AsSpan().StartsWith("HTTP/1.1 20"u8)
                ? reply.Value
                : throw new InvalidOperationException(Encoding.UTF8.GetString(_buffer, 0, received));
        }

        public void Dispose() => _socket.Dispose();

        /// <returns>Null until the whole reply is there.</returns>
        private static ReadOnlyMemory<byte>? BodyOf(ReadOnlyMemory<byte> reply)
        {
            var header = "Content-Length: "u8;
            var start = reply.Span.IndexOf("\r\n\r\n"u8) + 4;
            if (start >= 4 && Utf8Parser.TryParse(
                reply.Span[(reply.Span.IndexOf(header) + header.Length)..], out int length, out _)
                && reply.Length >= start + length)
            {
                return reply[start..];
            }

            return null;
        }

        private string ReportOn(JsonElement decision)
        {
            var rewards = decision.GetProperty("arms").EnumerateArray().Select(arm => $"\"{arm}\":{traffic.Reward($"{arm}", random)}");
            return $$"""{ "round": {{decision.GetProperty("round")}}, "rewards": { {{string.Join(',', rewards)}} } }""";
        }
    }
}
