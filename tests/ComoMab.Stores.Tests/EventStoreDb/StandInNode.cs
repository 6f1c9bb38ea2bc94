using System.Buffers.Binary;
using System.Globalization;
using System.Net;
using System.Security.Cryptography.X509Certificates;
using ComoMab.Stores.EventStoreDb.Wire;
using Google.Protobuf;
using Grpc.Core;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace ComoMab.Stores.Tests;

/// <summary>What a <see cref="StandInNode"/> does to one call.</summary>
internal enum Fault
{
    None,
    Unavailable,
    Silence,
    DroppedRequest,
    DroppedReply,
    TimeOutAfterWriting,
}

/// <summary>A test double for an EventStoreDB node: real gRPC on loopback, with faults on demand.</summary>
internal sealed class StandInNode : IAsyncDisposable
{
    private readonly WebApplication _server;

    public StandInNode(StandInStreams? streams = null, X509Certificate2? certificate = null)
    {
        Streams = streams ?? new();
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => kestrel.Listen(IPAddress.Loopback, 0, listener =>
        {
            listener.Protocols = HttpProtocols.Http2;
            if (certificate is not null)
            {
                listener.UseHttps(certificate);
            }
        }));
        builder.WebHost.UseKestrelHttpsConfiguration();
        _server = builder.Build();
        ((IApplicationBuilder)_server).Run(AnswerAsync);
    }

    public StandInStreams Streams { get; }

    public int Port => new Uri(_server.Urls.Single()).Port;

    public string Address => $"esdb://127.0.0.1:{Port}?tls=false";

    /// <summary>Set on a follower.</summary>
    public int? LeaderPort { get; set; }

    /// <summary>The header that a call must carry, if any.</summary>
    public string? Authorization { get; set; }

    /// <summary>Chooses the fault for a call, from its method's name.</summary>
    public Func<string, Fault> Faults { get; set; } = _ => Fault.None;

    public static RpcException Failure(StatusCode code, string reason) =>
        new(new Status(code, ""), new Metadata { { "exception", reason } });

    public async Task<StandInNode> StartAsync()
    {
        await _server.StartAsync();
        return this;
    }

    public ValueTask DisposeAsync() => _server.DisposeAsync();

    private static async Task<List<byte[]>> ReceiveAsync(HttpRequest request)
    {
        var (messages, prefix) = (new List<byte[]>(), new byte[5]);
        while (await request.Body.ReadAtLeastAsync(prefix, prefix.Length, throwOnEndOfStream: false) > 0)
        {
            messages.Add(new byte[BinaryPrimitives.ReadInt32BigEndian(prefix.AsSpan(1))]);
            await request.Body.ReadExactlyAsync(messages[^1]);
        }

        return messages;
    }

    private static async Task SendAsync(HttpResponse response, IEnumerable<IMessage> messages)
    {
        using var frames = new MemoryStream();
        var prefix = new byte[5];
        foreach (var message in messages)
        {
            BinaryPrimitives.WriteInt32BigEndian(prefix.AsSpan(1), message.CalculateSize());
            frames.Write(prefix);
            frames.Write(message.ToByteArray());
        }

        await response.Body.WriteAsync(frames.ToArray());
        response.AppendTrailer("grpc-status", "0");
    }

    private async Task AnswerAsync(HttpContext context)
    {
        var method = context.Request.Path.Value!
            .Replace("/event_store.client.streams.Streams/", "", StringComparison.Ordinal);
        var fault = Faults(method);
        context.Response.ContentType = "application/grpc";
        try
        {
            Admit(context.Request, fault);
            var requests = await ReceiveAsync(context.Request);
            var replies = fault is Fault.Silence or Fault.DroppedRequest ? [] : Carry(method, requests);
            switch (fault)
            {
                case Fault.Silence:
                    await Task.Delay(Timeout.Infinite, context.RequestAborted);
                    break;
                case Fault.DroppedRequest or Fault.DroppedReply:
                    context.Abort();
                    break;
                case Fault.TimeOutAfterWriting:
                    throw Failure(StatusCode.Aborted, "timeout");
                default:
                    await SendAsync(context.Response, replies);
                    break;
            }
        }
        catch (RpcException failure)
        {
            context.Response.Headers["grpc-status"] = failure.StatusCode.ToString("D");
            foreach (var trailer in failure.Trailers)
            {
                context.Response.Headers[trailer.Key] = trailer.Value;
            }
        }
    }

    private void Admit(HttpRequest request, Fault fault)
    {
        if (fault == Fault.Unavailable)
        {
            throw Failure(StatusCode.Unavailable, "not-ready");
        }

        if (Authorization is not null && request.Headers.Authorization != Authorization)
        {
            throw Failure(StatusCode.Unauthenticated, "");
        }

        if (LeaderPort is { } port && request.Headers["requires-leader"] == "true")
        {
            var failure = Failure(StatusCode.NotFound, "not-leader");
            failure.Trailers.Add("leader-endpoint-host", "127.0.0.1");
            failure.Trailers.Add("leader-endpoint-port", port.ToString(CultureInfo.InvariantCulture));
            throw failure;
        }
    }

    private IEnumerable<IMessage> Carry(string method, List<byte[]> requests) => method switch
    {
        "Read" => Streams.Read(ReadRequest.Parser.ParseFrom(requests[0]).Options),
        "Delete" => [Streams.Delete(DeleteRequest.Parser.ParseFrom(requests[0]).Header.Stream.Name)],
        "Append" =>
        [
            Streams.Append(
                AppendRequest.Parser.ParseFrom(requests[0]).Header,
                [.. requests.Skip(1).Select(request => AppendRequest.Parser.ParseFrom(request).Record)]),
        ],
        _ => throw Failure(StatusCode.Unimplemented, method),
    };
}
