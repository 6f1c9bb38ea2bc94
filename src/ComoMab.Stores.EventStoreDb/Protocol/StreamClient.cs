using System.Runtime.CompilerServices;
using ComoMab.Stores.EventStoreDb.Wire;
using Google.Protobuf;
using Grpc.Core;

namespace ComoMab.Stores.EventStoreDb;

/// <summary>What EventStoreDB calls an event, on its way in. Here "event" is kept for the events of a run.</summary>
internal sealed record Draft(string Type, ReadOnlyMemory<byte> Payload, byte[] Metadata, bool IsJson = true);

/// <summary>A record of a stream, at its revision.</summary>
internal sealed record StreamRecord(long Revision, ReadOnlyMemory<byte> Payload, ReadOnlyMemory<byte> Metadata);

/// <summary>The server's protocol. Only this folder knows it, so the vendor's client could step in.</summary>
internal sealed class StreamClient(EventStoreDbAddress address) : IDisposable
{
    /// <summary>The last revision of a stream that does not exist.</summary>
    public const long NoStream = -1;

    /// <summary>Expects nothing of the stream.</summary>
    public const long AnyRevision = -2;

    /// <summary>The server takes 1,048,576 bytes in an append by default. The rest is room for our metadata.</summary>
    public const int AppendBytes = 1_000_000;

    private const int PageRecords = 2048;

    private readonly Cluster _cluster = new(address);

    /// <summary>What a record counts towards <see cref="AppendBytes"/>.</summary>
    public static int SizeOf(Draft draft) => draft.Payload.Length + draft.Metadata.Length + (2 * draft.Type.Length);

    /// <returns>The revision of the last record, or null if the stream does not end at the expected one.</returns>
    public Task<long?> AppendAsync(
        string stream, long expected, IEnumerable<Draft> drafts, CancellationToken cancellation)
    {
        // The server takes an append whose IDs it has seen at that revision for a repeat, whatever its payloads. So the
        // IDs are fresh for each append, or two rivals could both win, and are the same in its retries.
        List<AppendRequest> requests = [new() { Header = Header(stream, expected) }, .. drafts.Select(Request)];
        return _cluster.CallAsync(SendAsync, cancellation);

        async Task<long?> SendAsync(Streams.StreamsClient client, CallOptions options)
        {
            using var call = client.Append(options.WithWriteOptions(new WriteOptions(WriteFlags.BufferHint)));
            try
            {
                foreach (var request in requests)
                {
                    await call.RequestStream.WriteAsync(request, CancellationToken.None).ConfigureAwait(false);
                }

                await call.RequestStream.CompleteAsync().ConfigureAwait(false);
            }
            catch (Exception cut) when (cut is RpcException or InvalidOperationException or IOException
                or OperationCanceledException)
            {
                // The call has ended, and its reply says why.
            }

            var reply = await call.ResponseAsync.ConfigureAwait(false);
            return reply.Success is { } success ? (long)success.LastRevision : null;
        }
    }

    public async Task<StreamRecord?> LastAsync(string stream, CancellationToken cancellation) =>
        (await ReadAsync(stream, new() { End = new() }, 1, cancellation).ConfigureAwait(false)).FirstOrDefault();

    /// <summary>One page of the records from a revision on. It is empty only past the end.</summary>
    public Task<List<StreamRecord>> PageAsync(
        string stream, long revision, long most, CancellationToken cancellation) =>
        ReadAsync(stream, new() { Revision = (ulong)revision }, Math.Min(most, PageRecords), cancellation);

    public async IAsyncEnumerable<StreamRecord> AllAsync(
        string stream, [EnumeratorCancellation] CancellationToken cancellation)
    {
        long next = 0;
        while (await PageAsync(stream, next, PageRecords, cancellation).ConfigureAwait(false) is [_, ..] page)
        {
            next = page[^1].Revision + 1;
            foreach (var record in page)
            {
                yield return record;
            }
        }
    }

    /// <summary>Lets the server's next scavenge free the stream, unless it has gone on past the expected revision.</summary>
    public Task DeleteAsync(string stream, long expected, CancellationToken cancellation) => _cluster.CallAsync(
        async (client, options) =>
        {
            try
            {
                return await client.DeleteAsync(new() { Header = Header(stream, expected) }, options).ResponseAsync.ConfigureAwait(false);
            }
            catch (RpcException failure) when (failure.Trailers.GetValue("exception") == "wrong-expected-version")
            {
                return new Marker();
            }
        },
        cancellation);

    public void Dispose() => _cluster.Dispose();

    private static Expectation Header(string stream, long expected) => expected switch
    {
        NoStream => new() { Stream = new() { Name = stream }, NoStream = new() },
        AnyRevision => new() { Stream = new() { Name = stream }, Any = new() },
        _ => new() { Stream = new() { Name = stream }, LastRevision = (ulong)expected },
    };

    private static AppendRequest Request(Draft draft) => new()
    {
        Record = new()
        {
            Id = new() { Text = Guid.NewGuid().ToString() },
            Properties =
            {
                ["type"] = draft.Type,
                ["content-type"] = draft.IsJson ? "application/json" : "application/octet-stream",
            },
            Metadata = UnsafeByteOperations.UnsafeWrap(draft.Metadata),
            Payload = UnsafeByteOperations.UnsafeWrap(draft.Payload),
        },
    };

    private Task<List<StreamRecord>> ReadAsync(
        string stream, ReadRequest.Types.Origin origin, long count, CancellationToken cancellation)
    {
        origin.Stream = new() { Name = stream };
        var request = new ReadRequest
        {
            Options = new()
            {
                Origin = origin,
                Backwards = origin.End is not null,
                Count = (ulong)count,
                NoFilter = new(),
                IdForm = new() { Text = new() },
            },
        };
        return _cluster.CallAsync(ReceiveAsync, cancellation);

        async Task<List<StreamRecord>> ReceiveAsync(Streams.StreamsClient client, CallOptions options)
        {
            using var call = client.Read(request, options);
            var page = new List<StreamRecord>();
            var bytes = 0L;
            while (bytes < StoreRules.LargestPageBytes
                && await call.ResponseStream.MoveNext(CancellationToken.None).ConfigureAwait(false))
            {
                if (call.ResponseStream.Current.Found?.Record is { } record)
                {
                    page.Add(new StreamRecord((long)record.Revision, record.Payload.Memory, record.Metadata.Memory));
                    bytes += record.Payload.Length;
                }
            }

            return page;
        }
    }
}
