namespace ComoMab.App;

/// <summary>Small reads of a store, and the refusals that go with them.</summary>
internal static class StoreReading
{
    public static string PlaceOf(string run) => RunId.PlaceOf(run);

    /// <summary>The hash of one event; null if the run has no such position.</summary>
    public static async Task<EventHash?> HashAtAsync(
        this IEventStore store, string run, long position, CancellationToken cancellation)
    {
        var block = await store.ReadAsync(run, position, cancellation).FirstOrDefaultAsync(cancellation)
            .ConfigureAwait(false);
        return block?.HashAt(position);
    }

    public static EventHash? HashAt(this EventBlock block, long position) => position < block.FirstPosition ? null
        : block.Events().Skip((int)(position - block.FirstPosition)).Select(e => (EventHash?)e.Hash).FirstOrDefault();

    /// <summary>Whether the stored run ends where the folded one does, and in the same hash.</summary>
    public static async Task<bool> EndsAsAsync(this IEventStore store, FoldedRun folded, CancellationToken cancellation) =>
        await store.ReadAsync(folded.Id, folded.Run.EventCount - 1, cancellation).Take(2).ToListAsync(cancellation).ConfigureAwait(false)
            is [var last] && last.EndPosition == folded.Run.EventCount && last.Head == folded.Head;

    /// <summary>Whether the stored run goes through the folded one's last event, and so was neither deleted nor restored since.</summary>
    public static async Task<bool> StillHasAsync(this IEventStore store, FoldedRun folded, CancellationToken cancellation) =>
        await store.HashAtAsync(folded.Id, folded.Run.EventCount - 1, cancellation).ConfigureAwait(false) == folded.Head;

    public static async Task<bool> HasRunAsync(this IEventStore store, string run, CancellationToken cancellation) =>
        RunId.IsValid(run) && await store.ReadAsync(run, 0, cancellation).AnyAsync(cancellation).ConfigureAwait(false);

    public static async Task RequireRunAsync(this IEventStore store, string run, CancellationToken cancellation)
    {
        if (!await store.HasRunAsync(run, cancellation).ConfigureAwait(false))
        {
            throw NoSuchRun(run);
        }
    }

    public static RefusalException NoSuchRun(string run) => Refuse.As(
        RefusalKind.UnknownRun, PlaceOf(run), "The store has no such run.", "List the runs, and check that it is the right store.")
        .At(new Location { Run = RunId.IsValid(run) ? run : null });

    public static RefusalException DeletedMeanwhile(string run) =>
        Refuse.As(RefusalKind.UnknownRun, PlaceOf(run), "It was deleted while it was read.", "Ask again, if a new run has its ID.")
            .At(new Location { Run = run });

    public static RefusalException BeingWritten(string run) => Busy(run, "Another process is writing it.");

    public static RefusalException Busy(string run, string problem) =>
        Refuse.As(RefusalKind.Busy, PlaceOf(run), problem, "Try again in a moment.");
}
