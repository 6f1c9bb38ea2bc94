using System.Buffers.Text;
using System.Diagnostics;
using System.Net.Sockets;
using System.Text;
using System.Text.Json;

namespace ComoMab.Benchmarks;

/// <summary>
/// One kept-alive connection. It shares the cores with the server, so it speaks only the HTTP that it must.
/// </summary>
internal sealed class LoadClient(Uri url, string run, Traffic traffic, Random random) : IDisposable
{
    private readonly Socket _socket = new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
    private readonly byte[] _buffer = new byte[1 << 20];

    public List<double> Milliseconds { get; } = [];

    /// <summary>Decides and reports, a batch at a time, for as long as it is told to go on.</summary>
    public async Task PlayAsync(Func<bool> goesOn)
    {
        while (goesOn())
        {
            var requests = Enumerable.Range(0, traffic.Batch).Select(_ => traffic.Next(random)).ToList();
            using var answer = JsonDocument.Parse(
                await PostAsync($"/runs/{run}/decisions", Listed(requests.Select(request => traffic.BodyOf(request.Members)))));
            IEnumerable<JsonElement> taken =
                traffic.Batch == 1 ? [answer.RootElement] : answer.RootElement.GetProperty("decisions").EnumerateArray();
            await PostAsync($"/runs/{run}/observations", Listed(taken.Zip(requests, ReportOn)));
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

    private string ReportOn(JsonElement decision, Asked request)
    {
        var rewards = decision.GetProperty("arms").EnumerateArray().Select(arm => $"\"{arm}\":{request.Reward($"{arm}", random)}");
        return $$"""{ "round": {{decision.GetProperty("round")}}, "rewards": { {{string.Join(',', rewards)}} } }""";
    }
}
