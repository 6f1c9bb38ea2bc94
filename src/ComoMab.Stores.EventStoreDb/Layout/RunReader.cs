using System.Runtime.CompilerServices;

namespace ComoMab.Stores.EventStoreDb;

/// <summary>Reads the events of a run, and steps over the gaps that unfinished appends have left.</summary>
internal static class RunReader
{
    private const int UsualRecordBytes = 256;

    public static async IAsyncEnumerable<EventBlock> ReadAsync(
        StreamClient client, string run, long position, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var stretches = new Stack<RunTail>([await RunTail.LastAsync(client, run, cancellation).ConfigureAwait(false)]);
        while (stretches.Peek().FirstPosition > position)
        {
            stretches.Push(await stretches.Peek().EarlierAsync(client, run, cancellation).ConfigureAwait(false));
        }

        var bytes = StoreRules.FirstPageBytes;
        foreach (var stretch in stretches)
        {
            for (; position < stretch.Tally.Events; bytes = StoreRules.NextPageBytes(bytes))
            {
                var revision = stretch.RevisionOf(position);
                var most = Math.Min(bytes / UsualRecordBytes, stretch.Tally.Events - position);
                var page = await client.PageAsync(EventRecords.StreamOf(run), revision, most, cancellation)
                    .ConfigureAwait(false);
                if (page.Count == 0 || page[^1].Revision != revision + page.Count - 1)
                {
                    throw StoreRules.Damaged(run, position, "The stream has lost this event.");
                }

                foreach (var record in page)
                {
                    yield return await EventRecords.BlockAsync(client, run, position++, record, cancellation)
                        .ConfigureAwait(false);
                    cancellation.ThrowIfCancellationRequested();
                }
            }
        }
    }
}
