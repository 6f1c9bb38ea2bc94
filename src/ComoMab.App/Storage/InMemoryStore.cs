using System.Runtime.CompilerServices;

namespace ComoMab.App;

/// <summary>Keeps runs in this process, for tests and for experiments that need not outlive it.</summary>
public sealed class InMemoryStore : IEventStore, ISnapshotStore
{
    private readonly Lock _lock = new();
    private readonly Dictionary<string, List<EventBlock>> _runs = [];
    private readonly Dictionary<string, List<Snapshot>> _snapshots = [];

    /// <inheritdoc/>
    public async Task<bool> AppendAsync(
        string run, long expectedCount, IAsyncEnumerable<EventBlock> blocks, CancellationToken cancellation)
    {
        var added = new List<EventBlock>();
        await foreach (var block in StoreRules.Checked(run, expectedCount, blocks, cancellation).ConfigureAwait(false))
        {
            added.Add(Copy(block));
        }

        lock (_lock)
        {
            var stored = _runs.GetValueOrDefault(run) ?? [];
            if ((stored is [.., var last] ? (last.EndPosition, last.Head) : default) != (expectedCount, added[0].Previous))
            {
                return false;
            }

            stored.AddRange(added);
            _runs[run] = stored;
            return true;
        }
    }

    /// <inheritdoc/>
    public async IAsyncEnumerable<EventBlock> ReadAsync(
        string run, long fromPosition, [EnumeratorCancellation] CancellationToken cancellation)
    {
        cancellation.ThrowIfCancellationRequested();
        while (BlockAt(run, fromPosition) is { } block)
        {
            fromPosition = block.EndPosition;
            yield return block;
            cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <inheritdoc/>
    public Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation)
    {
        lock (_lock)
        {
            return Task.FromResult<IReadOnlyList<string>>([.. _runs.Keys.Order(StringComparer.Ordinal)]);
        }
    }

    /// <inheritdoc/>
    public Task SaveSnapshotAsync(string run, Snapshot snapshot, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(snapshot);
        RunId.Check(run);
        lock (_lock)
        {
            var kept = _snapshots[run] = _snapshots.GetValueOrDefault(run) ?? [];
            kept.RemoveAll(old =>
                old.EventCount == snapshot.EventCount || (old.EventCount < snapshot.EventCount && !old.IsMilestone));
            kept.Add(Copy(snapshot));
            return Task.CompletedTask;
        }
    }

    /// <inheritdoc/>
    public Task<Snapshot?> FindSnapshotAsync(string run, long maxRounds, CancellationToken cancellation)
    {
        lock (_lock)
        {
            var kept = _snapshots.GetValueOrDefault(run) ?? [];
            return Task.FromResult(kept.Where(each => each.Rounds <= maxRounds).MaxBy(each => each.EventCount));
        }
    }

    /// <inheritdoc/>
    public Task<bool> DeleteAsync(string run, EventHash? head, CancellationToken cancellation)
    {
        RunId.Check(run);
        lock (_lock)
        {
            var isExpected = head is null || head == (_runs.GetValueOrDefault(run)?[^1].Head ?? default);
            if (isExpected)
            {
                _runs.Remove(run);
                _snapshots.Remove(run);
            }

            return Task.FromResult(isExpected);
        }
    }

    /// <summary>Does nothing: the runs last as long as this object.</summary>
    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    /// <summary>Names the store.</summary>
    public override string ToString() => "memory";

    private EventBlock? BlockAt(string run, long position)
    {
        lock (_lock)
        {
            var stored = _runs.GetValueOrDefault(run) ?? [];
            var low = 0;
            var high = stored.Count;
            while (low < high)
            {
                var middle = low + ((high - low) / 2);
                (low, high) = stored[middle].EndPosition > position ? (low, middle) : (middle + 1, high);
            }

            return low < stored.Count ? stored[low] : null;
        }
    }

    // Callers may use their buffers again.
    private static EventBlock Copy(EventBlock block) => new()
    {
        FirstPosition = block.FirstPosition,
        Count = block.Count,
        Bodies = block.Bodies.ToArray(),
        Previous = block.Previous,
        Head = block.Head,
    };

    private static Snapshot Copy(Snapshot snapshot) => new()
    {
        EventCount = snapshot.EventCount,
        Rounds = snapshot.Rounds,
        IsMilestone = snapshot.IsMilestone,
        Data = snapshot.Data.ToArray(),
    };
}
