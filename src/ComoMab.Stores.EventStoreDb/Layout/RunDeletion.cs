namespace ComoMab.Stores.EventStoreDb;

/// <summary>
/// Deletes a run's streams. The server lets an append at the old revision bring a deleted stream back, so a last record
/// first takes that revision, with a tally of no events. The run is gone from that record on.
/// </summary>
internal static class RunDeletion
{
    private static readonly Draft Last =
        new("RunDeleted", "{}"u8.ToArray(), new EventNote { Tally = new Tally(Tally.CurrentVersion, 0, 0, Uncounted: 1) }.ToJson());

    public static async Task<bool> DeleteAsync(StreamClient client, string run, EventHash? head, CancellationToken cancellation)
    {
        var stream = EventRecords.StreamOf(run);
        var revision = StreamClient.AnyRevision;
        if (head is not null)
        {
            var tail = await RunTail.LastAsync(client, run, cancellation).ConfigureAwait(false);
            revision = tail.Revision;
            if (await tail.HeadAsync(client, run, cancellation).ConfigureAwait(false) != head)
            {
                return false;
            }
        }

        if (revision != StreamClient.NoStream)
        {
            if (await client.AppendAsync(stream, revision, [Last], cancellation).ConfigureAwait(false) is not { } end)
            {
                return false;
            }

            await foreach (var record in client.AllAsync(stream, cancellation).TakeWhile(each => each.Revision < end).ConfigureAwait(false))
            {
                await (EventNote.Of(record.Metadata)?.Body?.DeleteAsync(client, cancellation) ?? Task.CompletedTask).ConfigureAwait(false);
            }

            await client.DeleteAsync(stream, end, cancellation).ConfigureAwait(false);
        }

        await new SnapshotStreams(client, run, cancellation).DeleteAsync().ConfigureAwait(false);
        return true;
    }
}
