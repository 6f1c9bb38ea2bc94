namespace ComoMab.App;

/// <summary>What an <see cref="IEventStore"/> also is if runs can be deleted from it. It fails as the event store does.</summary>
public interface IRunDeleter
{
    /// <summary>
    /// Removes a run's events and snapshots, after which its ID is free. An append that races with it either comes first
    /// or returns false: it never leaves a part of the run behind.
    /// </summary>
    /// <param name="run">The run's ID.</param>
    /// <param name="head">The hash that the run must end in now, all zeros if it has no event; null for any.</param>
    /// <param name="cancellation">Stops the deletion, after which the run's events are all there or all gone.</param>
    /// <returns>False, with nothing removed, if the run ends in another hash.</returns>
    Task<bool> DeleteAsync(string run, EventHash? head, CancellationToken cancellation);
}
