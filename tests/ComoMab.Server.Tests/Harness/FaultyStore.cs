using System.Runtime.CompilerServices;

namespace ComoMab.Server.Tests;

/// <summary>A store in memory, with a hook before each read and each append, which may throw or wait.</summary>
internal sealed class FaultyStore : IEventStore, ISnapshotStore
{
    private readonly InMemoryStore _kept = new();
    private long _eventsRead;

    public Action<string>? BeforeRead { get; set; }

    public Action<string>? BeforeAppend { get; set; }

    public long EventsRead => Interlocked.Read(ref _eventsRead);

    public static Action<string> Failing(RefusalKind kind) => _ => throw new RefusalException(
        new Refusal { Kind = kind, Place = "db.internal", Problem = "It failed.", Remedy = "Mend it." });

    public Task<bool> AppendAsync(
        string run, long expectedCount, IAsyncEnumerable<EventBlock> blocks, CancellationToken cancellation)
    {
        BeforeAppend?.Invoke(run);
        return _kept.AppendAsync(run, expectedCount, blocks, cancellation);
    }

    public async IAsyncEnumerable<EventBlock> ReadAsync(
        string run, long fromPosition, [EnumeratorCancellation] CancellationToken cancellation)
    {
        BeforeRead?.Invoke(run);
        await foreach (var block in _kept.ReadAsync(run, fromPosition, cancellation))
        {
            Interlocked.Add(ref _eventsRead, block.Count);
            yield return block;
        }
    }

    public Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation) => _kept.ListAsync(cancellation);

    public Task SaveSnapshotAsync(string run, Snapshot snapshot, CancellationToken cancellation) =>
        _kept.SaveSnapshotAsync(run, snapshot, cancellation);

    public Task<Snapshot?> FindSnapshotAsync(string run, long maxRounds, CancellationToken cancellation) =>
        _kept.FindSnapshotAsync(run, maxRounds, cancellation);

    public Task<bool> DeleteAsync(string run, EventHash? head, CancellationToken cancellation) =>
        _kept.DeleteAsync(run, head, cancellation);

    public ValueTask DisposeAsync() => _kept.DisposeAsync();
}
