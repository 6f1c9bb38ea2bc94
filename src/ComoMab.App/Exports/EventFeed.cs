using System.Runtime.CompilerServices;
using System.Text;

namespace ComoMab.App;

/// <summary>An event as <c>export</c> writes it, without the line feed.</summary>
internal readonly record struct ExportedLine(long Position, byte[] Text);

/// <summary>Follows a run's events by asking the store, so that it sees those of every process.</summary>
internal static class EventFeed
{
    private static readonly TimeSpan s_pause = TimeSpan.FromMilliseconds(150);

    /// <summary>The events from a position on, a block at a time, and an empty list whenever there is none yet. It never ends.</summary>
    /// <exception cref="RefusalException">The run is not there, its chain is broken, or it was deleted or restored meanwhile.</exception>
    public static async IAsyncEnumerable<IReadOnlyList<ExportedLine>> FollowAsync(
        IEventStore store, string run, long from, [EnumeratorCancellation] CancellationToken cancellation)
    {
        EventBlock? last = null;
        while (true)
        {
            // The last event is read again, which shows that the store still has it.
            var known = last;
            var isFound = false;
            var start = Math.Max(0, (known?.EndPosition ?? from) - 1);
            await foreach (var block in store.ReadAsync(run, start, cancellation).ConfigureAwait(false))
            {
                if (known is not null && !isFound)
                {
                    isFound = block.EndPosition == known.EndPosition && block.Head == known.Head ? true : throw Replaced(run);
                    continue;
                }

                var check = last is null
                    ? new ChainCheck(block.FirstPosition, block.FirstPosition == 0 ? default : block.Previous)
                    : new ChainCheck(last.EndPosition, last.Head);
                if (check.FaultOf(block) is { } bad)
                {
                    throw new RefusalException(bad.AsRefusal(StoreReading.PlaceOf(run)), bad);
                }

                last = block;
                isFound = true;
                yield return [.. Lines(block).Where(line => line.Position >= from)];
            }

            if (!isFound)
            {
                await store.RequireRunAsync(run, cancellation).ConfigureAwait(false);
                if (known is not null)
                {
                    throw Replaced(run);
                }
            }

            yield return [];
            await Task.Delay(s_pause, cancellation).ConfigureAwait(false);
        }
    }

    private static IEnumerable<ExportedLine> Lines(EventBlock block) => block.Events().Select((each, index) => new ExportedLine(
        block.FirstPosition + index,
        [.. each.Body.Span, .. EventFormat.BeforeHash, .. Encoding.ASCII.GetBytes(each.Hash.ToString()), .. EventFormat.AfterHash]));

    private static RefusalException Replaced(string run) => Refuse.Conflict(
        StoreReading.PlaceOf(run),
        "The store no longer has the events that were read: the run was restored from a backup, or made again.",
        "Read it from its start.");
}
