using ComoMab.Stores.EventStoreDb.Wire;
using Grpc.Core;

namespace ComoMab.Stores.Tests;

/// <summary>The streams behind a <see cref="StandInNode"/>, with the server's rules for appends.</summary>
internal sealed class StandInStreams
{
    private const int LargestAppend = 1 << 20;

    private readonly Dictionary<string, List<NewRecord>> _streams = [];

    /// <summary>The last record of each deleted stream, which a server's scavenge keeps.</summary>
    public List<NewRecord> Remains { get; } = [];

    public Dictionary<string, List<NewRecord>> Copy()
    {
        lock (_streams)
        {
            return _streams.ToDictionary(stream => stream.Key, stream => stream.Value.ToList());
        }
    }

    public AppendReply Append(Expectation header, List<NewRecord> records)
    {
        if (records.Sum(each => each.Payload.Length + each.Metadata.Length + (2 * each.Properties["type"].Length))
            > LargestAppend)
        {
            throw StandInNode.Failure(StatusCode.InvalidArgument, "maximum-append-size-exceeded");
        }

        lock (_streams)
        {
            var stored = _streams.GetValueOrDefault(header.Stream.Name) ?? [];
            var start = header.Any is not null ? stored.Count
                : header.NoStream is not null ? 0
                : (int)header.LastRevision + 1;
            if (start == stored.Count)
            {
                stored.AddRange(records);
                _streams[header.Stream.Name] = stored;
            }

            // Only IDs are compared, so a repeat succeeds whatever its payloads are.
            var ids = stored.Skip(start).Take(records.Count).Select(each => each.Id);
            return ids.SequenceEqual(records.Select(each => each.Id))
                ? new() { Success = new() { LastRevision = (ulong)(start + records.Count - 1) } }
                : new() { Conflict = new() };
        }
    }

    public List<ReadReply> Read(ReadRequest.Types.Options options)
    {
        lock (_streams)
        {
            if (!_streams.TryGetValue(options.Origin.Stream.Name, out var stored))
            {
                return [new()];
            }

            var records = stored.Index();
            var wanted = options.Backwards ? records.Reverse() : records.Skip((int)options.Origin.Revision);
            return [.. wanted.Take((int)options.Count).Select(each => Reply(each.Index, each.Item))];
        }
    }

    public Marker Delete(string stream)
    {
        lock (_streams)
        {
            Remains.AddRange(_streams.Remove(stream, out var records) ? records.TakeLast(1) : []);
            return new();
        }
    }

    private static ReadReply Reply(int revision, NewRecord record) => new()
    {
        Found = new()
        {
            Record = new() { Revision = (ulong)revision, Metadata = record.Metadata, Payload = record.Payload },
        },
    };
}
