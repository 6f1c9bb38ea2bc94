using System.Diagnostics;

namespace ComoMab.Stores.EventStoreDb;

/// <summary>
/// One append to a run, sent in as many parts as the server's limit needs. Each part expects the revision of the one
/// before, so the parts of an append that finishes are consecutive, and no rival's record lies among them.
/// </summary>
internal sealed class RunAppend(
    StreamClient client, EventStoreDbAddress address, string run, long expectedCount, CancellationToken cancellation)
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(25);

    private readonly List<Draft> _part = [];
    private EventHash? _previous;
    private RunTail? _start;
    private long _revision;
    private long _sent;

    public async Task<bool> WriteAsync(IAsyncEnumerable<EventBlock> blocks)
    {
        var bytes = 0;
        await foreach (var block in blocks.ConfigureAwait(false))
        {
            _previous ??= block.Previous;
            foreach (var draft in await EventRecords.DraftsAsync(client, block, cancellation).ConfigureAwait(false))
            {
                bytes += StreamClient.SizeOf(draft);
                if (bytes > StreamClient.AppendBytes)
                {
                    if (!await SendAsync(isLast: false).ConfigureAwait(false))
                    {
                        return false;
                    }

                    bytes = StreamClient.SizeOf(draft);
                }

                _part.Add(draft);
            }
        }

        return await SendAsync(isLast: true).ConfigureAwait(false);
    }

    private async Task<bool> SendAsync(bool isLast)
    {
        var started = Stopwatch.GetTimestamp();
        while (_start is null || !await TrySendAsync(_start.Tally, isLast).ConfigureAwait(false))
        {
            _start = await SettledTailAsync(started).ConfigureAwait(false);
            if (_start.Tally.Events != expectedCount
                || await _start.HeadAsync(client, run, cancellation).ConfigureAwait(false) != _previous)
            {
                return false;
            }

            if (_sent > 0)
            {
                throw Rivalled();
            }

            _revision = _start.Revision;
            if (expectedCount == 0)
            {
                await RunCatalogue.AddAsync(client, run, cancellation).ConfigureAwait(false);
            }
        }

        return true;
    }

    private async Task<bool> TrySendAsync(Tally before, bool isLast)
    {
        var total = _sent + _part.Count;
        var tally = isLast
            ? new Tally(before.Version, before.Events + total, total + (before.Uncounted > 0 ? 0 : before.SinceGap), 0)
            : before with { Uncounted = before.Uncounted + total };
        var note = EventNote.Of(_part[^1].Metadata)! with { Tally = tally };
        _part[^1] = _part[^1] with { Metadata = note.ToJson() };
        if (await client.AppendAsync(EventRecords.StreamOf(run), _revision, _part, cancellation).ConfigureAwait(false)
            is not { } revision)
        {
            return false;
        }

        _revision = revision;
        _sent = total;
        _part.Clear();
        return true;
    }

    /// <summary>
    /// Waits while a rival is sending parts, and takes it for dead once it has been silent for a fifth of our patience.
    /// Being wrong about that costs the rival its append, and harms nothing that is stored.
    /// </summary>
    private async Task<RunTail> SettledTailAsync(long started)
    {
        var seen = StreamClient.NoStream;
        var seenAt = started;
        while (Stopwatch.GetElapsedTime(started) < address.Patience)
        {
            var tail = await RunTail.LastAsync(client, run, cancellation).ConfigureAwait(false);
            if (tail.Revision != seen)
            {
                seen = tail.Revision;
                seenAt = Stopwatch.GetTimestamp();
            }

            if (tail.Tally.Uncounted == 0 || tail.Tally.Events != expectedCount
                || Stopwatch.GetElapsedTime(seenAt) > address.Patience / 5)
            {
                return tail;
            }

            await Task.Delay(Poll, cancellation).ConfigureAwait(false);
        }

        throw Rivalled();
    }

    private RefusalException Rivalled() => StoreRules.Unavailable(
        address.Name,
        $"Another writer is in the middle of an append to the run {Refuse.Quote(run)}.",
        "Try again when it has finished.");
}
