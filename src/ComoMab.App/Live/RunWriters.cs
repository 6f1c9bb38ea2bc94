using System.Diagnostics;
using Microsoft.Extensions.Logging;

namespace ComoMab.App;

/// <summary>
/// An LRU cache of writers, as many as fit a budget of memory by the sizes that their states report. One that is dropped costs only a
/// load when it is needed again. It is our own because its entries grow in place, which MemoryCache and BitFaster cannot weigh.
/// </summary>
internal sealed class RunWriters(
    IEventStore store, Decider decider, RunLoader loader, SnapshotCache snapshots, TimeProvider clock, ILogger logger)
{
    private static readonly TimeSpan s_longIdle = TimeSpan.FromMinutes(1);

    private readonly Lock _lock = new();
    private readonly Dictionary<string, LinkedListNode<Entry>> _byRun = new(StringComparer.Ordinal);
    private readonly LinkedList<Entry> _latestFirst = [];
    private Task _closing = Task.CompletedTask;
    private long _bytes;
    private int _loadsSinceSweep;

    /// <summary>The bytes that loaded runs may take. The rest of the heap is for the work on them, and for garbage.</summary>
    public long Budget { get; set; } = Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 3, 4L << 30);

    /// <summary>Carries out a command, and answers once its events are durable. A null command only reads.</summary>
    public Task<Served> ServeAsync(string run, RunCommand? command, CancellationToken cancellation)
    {
        var request = new WriteRequest(command, cancellation);
        lock (_lock)
        {
            Use(run).Queue.Add(request);
        }

        return request.Answer;
    }

    /// <summary>The run with all that was stored before the call. Nobody may change it.</summary>
    public async Task<FoldedRun> ReadAsync(string run, CancellationToken cancellation) =>
        (await ServeAsync(run, null, cancellation).ConfigureAwait(false)).After;

    /// <summary>Keeps a run that was just started, and so compiled, unless a request for it has come first.</summary>
    public void Adopt(FoldedRun started)
    {
        lock (_lock)
        {
            if (!_byRun.ContainsKey(started.Id))
            {
                var writer = Use(started.Id).Writer;
                writer.Folded = started;
                Weigh(writer);
            }
        }
    }

    /// <summary>The loaded runs as they were last seen, from the one that was used last.</summary>
    public List<FoldedRun> Loaded()
    {
        lock (_lock)
        {
            return [.. _latestFirst.Select(entry => entry.Writer.Folded).OfType<FoldedRun>()];
        }
    }

    /// <summary>Drops a loaded run if it has been deleted, or if it has long been idle here while another process wrote to it.</summary>
    public async Task DropIfStaleAsync(FoldedRun loaded, CancellationToken cancellation)
    {
        if (await store.EndsAsAsync(loaded, cancellation).ConfigureAwait(false))
        {
            return;
        }

        var isGone = !await store.StillHasAsync(loaded, cancellation).ConfigureAwait(false);
        lock (_lock)
        {
            if (_byRun.GetValueOrDefault(loaded.Id) is { Value.Queue.IsIdle: true } node
                && (isGone || Stopwatch.GetElapsedTime(node.Value.UsedAt) > s_longIdle))
            {
                Drop(node);
            }
        }
    }

    /// <summary>Waits for the requests so far, and for the snapshots that the runs leave.</summary>
    public Task CloseAsync()
    {
        lock (_lock)
        {
            while (_latestFirst.First is { } node)
            {
                Drop(node);
            }

            return _closing;
        }
    }

    /// <summary>One run at a time, since each may write a snapshot.</summary>
    private static async Task CloseAfterAsync(Task earlier, Entry entry)
    {
        await Task.WhenAll(earlier, entry.Queue.Drained).ConfigureAwait(ConfigureAwaitOptions.ForceYielding);
        await entry.Writer.CloseAsync().ConfigureAwait(false);
    }

    private Entry Use(string run)
    {
        if (_byRun.TryGetValue(run, out var node))
        {
            _latestFirst.Remove(node);
        }
        else
        {
            var writer = new RunWriter(run, store, decider, loader, snapshots, clock);
            node = new(new Entry(writer, new WriteQueue(writer, logger, afterBatch: () => Weigh(writer))));
            _byRun.Add(run, node);
        }

        _latestFirst.AddFirst(node);
        node.Value.UsedAt = Stopwatch.GetTimestamp();
        return node.Value;
    }

    /// <summary>Takes in a run's size, and drops idle runs until the rest fit. The one that was used last always stays.</summary>
    private void Weigh(RunWriter writer)
    {
        // A run that is alone stays whatever its size. It is weighed when a second comes.
        var bytes = _latestFirst.Count > 1 ? SizeOf(writer) : (long?)null;
        lock (_lock)
        {
            if (_byRun.GetValueOrDefault(writer.Run) is not { } node || node.Value.Writer != writer)
            {
                return;
            }

            if (node.Value is { Writer.Folded: null, Queue.IsIdle: true })
            {
                // Asking for unknown IDs must push no real run out.
                Drop(node);
                return;
            }

            if (bytes is null)
            {
                return;
            }

            // A reader may compile a run unseen by its writer, so all are weighed again whenever an eighth of them are new.
            if (node.Value.Bytes == 0 && 8 * ++_loadsSinceSweep >= _byRun.Count)
            {
                _loadsSinceSweep = 0;
                _latestFirst.ToList().ForEach(entry => Resize(entry, SizeOf(entry.Writer)));
            }

            Resize(node.Value, bytes.Value);
            for (var oldest = _latestFirst.Last; _bytes > Budget && oldest?.Previous is { } newer; oldest = newer)
            {
                if (oldest.Value.Queue.IsIdle)
                {
                    Drop(oldest);
                }
            }
        }

        static long SizeOf(RunWriter writer) => writer.Folded?.Run.EstimatedBytes ?? 0;
    }

    private void Resize(Entry entry, long bytes)
    {
        _bytes += bytes - entry.Bytes;
        entry.Bytes = bytes;
    }

    private void Drop(LinkedListNode<Entry> node)
    {
        _byRun.Remove(node.Value.Writer.Run);
        _latestFirst.Remove(node);
        _bytes -= node.Value.Bytes;
        _closing = CloseAfterAsync(_closing, node.Value);
    }

    private sealed record Entry(RunWriter Writer, WriteQueue Queue)
    {
        public long Bytes { get; set; }

        public long UsedAt { get; set; }
    }
}
