using System.Text.Json;

namespace ComoMab.Stores.EventStoreDb;

/// <summary>A snapshot, and where its bytes are.</summary>
internal sealed record KeptSnapshot(long EventCount, long Rounds, bool IsMilestone, Pieces? Data);

/// <summary>The payload of a record in either of a run's two streams of snapshots.</summary>
internal sealed record KeptSnapshots(KeptSnapshot?[]? Snapshots);

/// <summary>
/// A run's snapshots. One stream has a record for each milestone. In another, the last record lists the other
/// snapshots that are still kept. They are a cache, so whatever cannot be read counts as absent.
/// </summary>
internal sealed class SnapshotStreams(StreamClient client, string run, CancellationToken cancellation)
{
    private readonly string _milestones = $"comomab_milestones-{run}";
    private readonly string _recent = $"comomab_snapshots-{run}";

    public async Task SaveAsync(Snapshot snapshot)
    {
        var data = await Pieces.WriteAsync(client, snapshot.Data, cancellation).ConfigureAwait(false);
        KeptSnapshot[] added = [new(snapshot.EventCount, snapshot.Rounds, snapshot.IsMilestone, data)];
        if (snapshot.IsMilestone)
        {
            await TryListAsync(_milestones, StreamClient.AnyRevision, added).ConfigureAwait(false);
            added = [];
        }

        var last = await client.LastAsync(_recent, cancellation).ConfigureAwait(false);
        var isLater = Listed(last).ToLookup(kept => kept.EventCount > snapshot.EventCount);
        var revision = last?.Revision ?? StreamClient.NoStream;

        // If a rival has just saved one, its snapshot serves as well as ours.
        var isListed = await TryListAsync(_recent, revision, [.. isLater[true], .. added]).ConfigureAwait(false);
        foreach (var dropped in isListed ? isLater[false] : added)
        {
            await dropped.Data!.DeleteAsync(client, cancellation).ConfigureAwait(false);
        }
    }

    public async Task<Snapshot?> FindAsync(long maxRounds)
    {
        var kept = new List<KeptSnapshot>();
        await foreach (var record in client.AllAsync(_milestones, cancellation).ConfigureAwait(false))
        {
            kept.AddRange(Listed(record));
        }

        // At one position, the snapshot that was saved last comes last.
        kept.AddRange(Listed(await client.LastAsync(_recent, cancellation).ConfigureAwait(false)));
        foreach (var best in kept.Where(each => each.Rounds <= maxRounds).OrderBy(each => each.EventCount).Reverse())
        {
            if (await best.Data!.ReadAsync(client, cancellation).ConfigureAwait(false) is { } data)
            {
                return new Snapshot
                {
                    EventCount = best.EventCount,
                    Rounds = best.Rounds,
                    IsMilestone = best.IsMilestone,
                    Data = data,
                };
            }
        }

        return null;
    }

    public async Task DeleteAsync()
    {
        foreach (var stream in new[] { _milestones, _recent })
        {
            // The pieces of all but the last record of recent snapshots were deleted when they were replaced.
            var records = stream == _milestones
                ? await client.AllAsync(stream, cancellation).ToListAsync(cancellation).ConfigureAwait(false)
                : await client.LastAsync(stream, cancellation).ConfigureAwait(false) is { } last ? [last] : [];
            foreach (var kept in records.SelectMany(Listed))
            {
                await kept.Data!.DeleteAsync(client, cancellation).ConfigureAwait(false);
            }

            if (records.Count > 0)
            {
                await client.DeleteAsync(stream, StreamClient.AnyRevision, cancellation).ConfigureAwait(false);
            }
        }
    }

    private static IEnumerable<KeptSnapshot> Listed(StreamRecord? record)
    {
        var listed = record is null ? null : LayoutJson.Read(record.Payload, LayoutJson.Default.KeptSnapshots);
        return (listed?.Snapshots ?? []).OfType<KeptSnapshot>().Where(kept => kept.Data is not null);
    }

    private async Task<bool> TryListAsync(string stream, long revision, KeptSnapshot[] snapshots)
    {
        var payload = JsonSerializer.SerializeToUtf8Bytes(
            new KeptSnapshots(snapshots), LayoutJson.Default.KeptSnapshots);
        return await client.AppendAsync(stream, revision, [new Draft("SnapshotsKept", payload, [])], cancellation)
            .ConfigureAwait(false) is not null;
    }
}
