using System.Net.ServerSentEvents;
using System.Net.Sockets;
using System.Text;

namespace ComoMab.Server.Tests;

/// <summary>Streams of events that go on, and readers that do not.</summary>
public sealed class FollowTests : IDisposable
{
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false });
    private readonly CancellationTokenSource _patience = new(TimeSpan.FromMinutes(2));

    public void Dispose()
    {
        _http.Dispose();
        _patience.Dispose();
    }

    [Fact]
    public async Task A_follower_gets_what_another_server_writes_and_resumes_after_its_last_ID()
    {
        await using var writer = await TestServer.WithRunAsync();
        var reader = await TestServer.StartAsync(new ServerSettings(), writer.Store);
        await using var first = await FollowAsync(reader, "from=1");
        var seen = await TakeAsync(first, 2);
        await writer.Api.DecideNorthAsync("second");
        seen.AddRange(await TakeAsync(first, 1));
        await reader.DisposeAsync();
        Assert.False(await first.MoveNextAsync());

        await writer.Api.DecideNorthAsync("third");
        await using var resumed = await FollowAsync(writer, "from=1&limit=2", ("Last-Event-ID", seen[^1].EventId!));
        await writer.Api.DecideNorthAsync("fourth");
        seen.AddRange(await TakeAsync(resumed, 2));

        Assert.False(await resumed.MoveNextAsync());
        Assert.Equal((await writer.Api.SendAsync("GET /runs/r/events?from=1")).Lines, seen.Select(each => each.Data));
        Assert.Equal(["1", "2", "3", "4", "5"], seen.Select(each => each.EventId));
        (await writer.Api.SendAsync("GET /runs/nobody/events?follow=true")).IsProblem(404, "notFound");
        (await writer.Api.SendAsync("GET /runs/r/events?follow=yes")).IsProblem(400, "invalid", "true or false");
    }

    [Fact]
    public async Task A_stream_ends_when_its_key_is_removed()
    {
        using var scratch = new Scratch();
        var key = KeyFile.Add(scratch.PathOf("keys"), "watcher", "read", "");
        await using var server = await TestServer.StartAsync(new ServerSettings { ApiKey = "master", KeysFile = scratch.PathOf("keys") });
        await server.Api.StartAsync();
        await using var events = await FollowAsync(server, "", ("Authorization", $"Bearer {key}"));
        await TakeAsync(events, 1);

        KeyFile.Remove(scratch.PathOf("keys"), "watcher");
        Assert.False(await events.MoveNextAsync());
    }

    [Fact]
    public async Task Readers_that_stall_are_dropped_and_keep_no_other_waiting()
    {
        await using var server = await TestServer.StartAsync(new ServerSettings { Stall = TimeSpan.FromMilliseconds(500) });
        await server.SimulateAsync("long", rounds: 20_000);
        var stalled = new List<Socket>();
        for (var reader = 0; reader < ConcurrencyLimits.ExportsAtOnce; reader++)
        {
            stalled.Add(new Socket(SocketType.Stream, ProtocolType.Tcp) { ReceiveBufferSize = 4096 });
            await stalled[^1].ConnectAsync("127.0.0.1", new Uri(server.Api.Url).Port);
            await stalled[^1].SendAsync(Encoding.ASCII.GetBytes("GET /runs/long/events?limit=1000000 HTTP/1.1\r\nHost: localhost\r\n\r\n"));
            await stalled[^1].ReceiveAsync(new byte[1]);
        }

        Assert.Single((await server.Api.SendAsync("GET /runs/long/events?limit=1")).Ok().Lines);
        await Waiting.UntilAsync(async () => (await server.Api.SendAsync("GET /metrics")).Lines
            .Contains($"comomab_requests_total{{route=\"events\",status=\"200\"}} {stalled.Count + 1}"));
        stalled.ForEach(socket => socket.Dispose());
    }

    [Fact]
    public async Task A_slow_but_steady_reader_gets_every_event()
    {
        await using var server = await TestServer.StartAsync(new ServerSettings { Stall = TimeSpan.FromSeconds(4) });
        await server.SimulateAsync("long", rounds: 20_000);
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
        await using var events = await http.GetStreamAsync(new Uri($"{server.Api.Url}/runs/long/events?limit=1000000"));
        using var read = new MemoryStream();

        // At 200 KB a second, a third of the largest buffer that a socket grows to would take longer than the server waits.
        for (var piece = new byte[20_000]; read.Length < 1_200_000; read.Write(piece))
        {
            await Task.WhenAll(events.ReadExactlyAsync(piece).AsTask(), Task.Delay(100));
        }

        await events.CopyToAsync(read);
        Assert.Equal(40_001, read.ToArray().Count(each => each == '\n'));
    }

    private static async Task<List<SseItem<string>>> TakeAsync(IAsyncEnumerator<SseItem<string>> events, int count)
    {
        var taken = new List<SseItem<string>>();
        while (taken.Count < count)
        {
            Assert.True(await events.MoveNextAsync());
            taken.Add(events.Current);
        }

        return taken;
    }

    private async Task<IAsyncEnumerator<SseItem<string>>> FollowAsync(TestServer server, string query, params (string, string)[] headers)
    {
        using var request = new HttpRequestMessage(HttpMethod.Get, $"{server.Api.Url}/runs/r/events?follow=true&{query}");
        Array.ForEach(headers, header => request.Headers.Add(header.Item1, header.Item2));
        var reply = await _http.SendAsync(request, HttpCompletionOption.ResponseHeadersRead);
        Assert.Equal("text/event-stream", reply.Content.Headers.ContentType?.MediaType);
        return SseParser.Create(await reply.Content.ReadAsStreamAsync()).EnumerateAsync(_patience.Token).GetAsyncEnumerator();
    }
}
