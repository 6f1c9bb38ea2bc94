namespace ComoMab.Stores.EventStoreDb;

/// <summary>
/// Keeps each run in the stream <c>comomab-ID</c> of an EventStoreDB (KurrentDB) node or cluster, one JSON record an
/// event. Any number of processes may share it. A call to the server is tried for 10 seconds, or for the connection
/// string's <c>defaultDeadline</c>.
/// </summary>
public sealed class EventStoreDbStore : IEventStore, ISnapshotStore
{
    private readonly EventStoreDbAddress _address;
    private readonly StreamClient _client;

    /// <summary>Names the store, without connecting to it.</summary>
    /// <param name="connectionString">Such as <c>esdb://user:password@node1,node2,node3?tlsCaFile=ca.crt</c>.</param>
    /// <exception cref="RefusalException">The text is not such a connection string.</exception>
    public EventStoreDbStore(string connectionString)
    {
        ArgumentNullException.ThrowIfNull(connectionString);
        _address = new EventStoreDbAddress(connectionString);
        _client = new StreamClient(_address);
    }

    /// <inheritdoc/>
    public string? StepAfterDeletion =>
        "Its bytes remain until a scavenge on each node, once the chunk that is being written is full.";

    /// <inheritdoc/>
    public Task<bool> AppendAsync(
        string run, long expectedCount, IAsyncEnumerable<EventBlock> blocks, CancellationToken cancellation) =>
        new RunAppend(_client, _address, run, expectedCount, cancellation)
            .WriteAsync(StoreRules.Checked(run, expectedCount, blocks, cancellation));

    /// <inheritdoc/>
    public IAsyncEnumerable<EventBlock> ReadAsync(string run, long fromPosition, CancellationToken cancellation) =>
        RunId.IsValid(run)
            ? RunReader.ReadAsync(_client, run, Math.Max(fromPosition, 0), cancellation)
            : AsyncEnumerable.Empty<EventBlock>();

    /// <inheritdoc/>
    public Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation) =>
        RunCatalogue.ListAsync(_client, cancellation);

    /// <inheritdoc/>
    public Task SaveSnapshotAsync(string run, Snapshot snapshot, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(snapshot);
        RunId.Check(run);
        return new SnapshotStreams(_client, run, cancellation).SaveAsync(snapshot);
    }

    /// <inheritdoc/>
    public Task<Snapshot?> FindSnapshotAsync(string run, long maxRounds, CancellationToken cancellation) =>
        RunId.IsValid(run)
            ? new SnapshotStreams(_client, run, cancellation).FindAsync(maxRounds)
            : Task.FromResult<Snapshot?>(null);

    /// <inheritdoc/>
    public Task<bool> DeleteAsync(string run, EventHash? head, CancellationToken cancellation)
    {
        RunId.Check(run);
        return RunDeletion.DeleteAsync(_client, run, head, cancellation);
    }

    /// <summary>Closes the connections.</summary>
    public ValueTask DisposeAsync()
    {
        _client.Dispose();
        return ValueTask.CompletedTask;
    }

    /// <summary>The hosts, without the user, the password or the options.</summary>
    public override string ToString() => _address.Name;
}
