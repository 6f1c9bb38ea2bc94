namespace ComoMab.Benchmarks;

/// <summary>
/// A service, and its view of a shared store: writes fail before or after they are stored, and none arrives once it is killed.
/// </summary>
internal sealed class MortalProcess : TimeProvider, IEventStore, ISnapshotStore
{
    private readonly InMemoryStore _store;
    private readonly Func<DateTimeOffset> _clock;
    private bool _isKilled;

    public MortalProcess(InMemoryStore store, Func<DateTimeOffset> clock)
    {
        _store = store;
        _clock = clock;
        Runs = new RunService(this, null, this);
    }

    public enum Fault
    {
        None,
        BeforeWrite,
        AfterWrite,
    }

    public RunService Runs { get; }

    /// <summary>What happens to the next append.</summary>
    public Fault NextFault { get; set; }

    /// <summary>Whether it finds no snapshot, and so folds every run from its start.</summary>
    public bool FoldsAll { get; init; }

    private static RefusalException Outage => Refuse.As(RefusalKind.StoreUnavailable, "store", "It is down.", "Wait.");

    public override DateTimeOffset GetUtcNow() => _clock();

    public async Task EndAsync(bool isKilled)
    {
        _isKilled = isKilled;
        await Runs.DisposeAsync();
    }

    public async Task<bool> AppendAsync(string run, long expectedCount, IAsyncEnumerable<EventBlock> blocks, CancellationToken cancellation)
    {
        var fault = NextFault;
        NextFault = Fault.None;
        var isStored = _isKilled || fault == Fault.BeforeWrite
            ? throw Outage
            : await _store.AppendAsync(run, expectedCount, blocks, cancellation);
        return fault == Fault.AfterWrite ? throw Outage : isStored;
    }

    public IAsyncEnumerable<EventBlock> ReadAsync(string run, long fromPosition, CancellationToken cancellation) =>
        _store.ReadAsync(run, fromPosition, cancellation);

    public Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation) => _store.ListAsync(cancellation);

    public Task SaveSnapshotAsync(string run, Snapshot snapshot, CancellationToken cancellation) =>
        _isKilled || FoldsAll ? Task.CompletedTask : _store.SaveSnapshotAsync(run, snapshot, cancellation);

    public Task<Snapshot?> FindSnapshotAsync(string run, long maxRounds, CancellationToken cancellation) =>
        FoldsAll ? Task.FromResult<Snapshot?>(null) : _store.FindSnapshotAsync(run, maxRounds, cancellation);

    public ValueTask DisposeAsync() => default;
}
