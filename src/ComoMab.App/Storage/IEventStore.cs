namespace ComoMab.App;

/// <summary>
/// Where runs are kept. Every member is safe to call from many threads, and reports a failure as a
/// <see cref="RefusalException"/>, of the kind <see cref="RefusalKind.StoreUnavailable"/> when trying again may help.
/// </summary>
public interface IEventStore : IAsyncDisposable
{
    /// <summary>A sentence on the step that is left to the store's owner before a deleted run's bytes are gone; null for none.</summary>
    string? StepAfterDeletion => null;

    /// <summary>
    /// Appends all the blocks or none, at any size and in bounded memory. Once it has returned true they survive a
    /// crash. If enumerating the blocks throws, nothing is appended and that exception comes out unchanged.
    /// </summary>
    /// <param name="run">The run's ID: 1 to 100 of the ASCII letters, digits, <c>.</c>, <c>_</c> and <c>-</c>.</param>
    /// <param name="expectedCount">How many events the run must have now; 0 creates it.</param>
    /// <param name="blocks">One or more consecutive blocks from that position on, enumerated at most once.</param>
    /// <param name="cancellation">Stops the append, which has then happened whole or not at all.</param>
    /// <returns>
    /// False, with nothing appended, if the run has another number of events, or ends in another hash than the first
    /// block's <see cref="EventBlock.Previous"/>, as it may after a restore from a backup.
    /// </returns>
    Task<bool> AppendAsync(
        string run, long expectedCount, IAsyncEnumerable<EventBlock> blocks, CancellationToken cancellation);

    /// <summary>
    /// Streams a run from the block that holds <paramref name="fromPosition"/>, which may start earlier, to at least
    /// the last append acknowledged before the call. Gives nothing for an unknown run, or past the end. The blocks
    /// belong to the caller, who may stop early or call the store while reading.
    /// </summary>
    IAsyncEnumerable<EventBlock> ReadAsync(string run, long fromPosition, CancellationToken cancellation);

    /// <summary>The IDs of all runs, in ordinal order.</summary>
    Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation);

    /// <summary>
    /// Removes a run's events and snapshots, after which its ID is free. An append that races with it either comes first
    /// or returns false: it never leaves a part of the run behind. A store that does not implement it refuses.
    /// </summary>
    /// <param name="run">The run's ID.</param>
    /// <param name="head">The hash that the run must end in now, all zeros if it has no event; null for any.</param>
    /// <param name="cancellation">Stops the deletion, after which the run's events are all there or all gone.</param>
    /// <returns>False, with nothing removed, if the run ends in another hash.</returns>
    Task<bool> DeleteAsync(string run, EventHash? head, CancellationToken cancellation) => throw Refuse.Invalid(
        "store", "It cannot delete runs.", $"Implement {nameof(DeleteAsync)} in it, or remove the run by its own means.");
}
