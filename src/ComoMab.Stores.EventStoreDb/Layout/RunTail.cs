namespace ComoMab.Stores.EventStoreDb;

/// <summary>
/// What a run's stream holds up to some record. A large append goes in parts, whose records count only once the last
/// is written. If it never is, they stay in the stream as a gap, and the next append follows them.
/// </summary>
/// <param name="Version">The version of the layout.</param>
/// <param name="Events">How many events the run has.</param>
/// <param name="SinceGap">How many of those lie after the latest gap, in consecutive records.</param>
/// <param name="Uncounted">How many records follow the run's last event.</param>
internal sealed record Tally(int Version, long Events, long SinceGap, long Uncounted)
{
    public const int CurrentVersion = 1;
}

/// <summary>The last record of a part, and its tally.</summary>
internal sealed record RunTail(long Revision, Tally Tally, ReadOnlyMemory<byte> Payload = default)
{
    /// <summary>The first event after the latest gap.</summary>
    public long FirstPosition => Tally.Events - Tally.SinceGap;

    /// <summary>The revision of an event from <see cref="FirstPosition"/> on.</summary>
    public long RevisionOf(long position) => Revision + 1 - Tally.Uncounted - (Tally.Events - position);

    public static async Task<RunTail> LastAsync(StreamClient client, string run, CancellationToken cancellation) =>
        await client.LastAsync(EventRecords.StreamOf(run), cancellation).ConfigureAwait(false) is { } last
            ? Of(run, last)
            : new RunTail(StreamClient.NoStream, new Tally(Tally.CurrentVersion, 0, 0, 0));

    /// <summary>The hash of the run's last event, which lies before a gap if the stream ends in one.</summary>
    public async ValueTask<EventHash> HeadAsync(StreamClient client, string run, CancellationToken cancellation)
    {
        if (Tally.Events == 0)
        {
            return default;
        }

        var payload = Tally.Uncounted == 0 ? Payload
            : (await client.PageAsync(EventRecords.StreamOf(run), RevisionOf(Tally.Events - 1), 1, cancellation).ConfigureAwait(false))
                .FirstOrDefault()?.Payload ?? default;
        return EventRecords.TrySplit(payload, out _, out var head)
            ? head
            : throw StoreRules.Damaged(run, Tally.Events - 1, "The stored record is not one of ComoMab's.");
    }

    /// <summary>The end of the latest gap, whose tally describes the events before it.</summary>
    public async Task<RunTail> EarlierAsync(StreamClient client, string run, CancellationToken cancellation)
    {
        var revision = RevisionOf(FirstPosition) - 1;
        var page = await client.PageAsync(EventRecords.StreamOf(run), Math.Max(revision, 0), 1, cancellation)
            .ConfigureAwait(false);
        return page is [var record] && record.Revision == revision && Of(run, record) is var earlier
            && earlier.Tally.Uncounted > 0 && earlier.Tally.Events == FirstPosition
            ? earlier
            : throw StoreRules.Damaged(run, FirstPosition - 1, "The stream has lost this event.");
    }

    private static RunTail Of(string run, StreamRecord record)
    {
        var tally = EventNote.Of(record.Metadata)?.Tally;
        if (tally is { Version: > Tally.CurrentVersion })
        {
            throw Refuse.Invalid(
                $"run {Refuse.Quote(run)}",
                $"The stream has layout version {tally.Version}, and this ComoMab reads {Tally.CurrentVersion}.",
                "Use a newer ComoMab.");
        }

        return tally is { Version: Tally.CurrentVersion, SinceGap: >= 0, Uncounted: >= 0 }
            && tally.SinceGap <= tally.Events && tally.Uncounted <= record.Revision + 1
            && tally.Events <= record.Revision + 1 - tally.Uncounted
            ? new RunTail(record.Revision, tally, record.Payload)
            : throw StoreRules.Damaged(run, record.Revision, "The stream holds a record that ComoMab did not write.");
    }
}
