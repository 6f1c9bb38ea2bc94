using System.Diagnostics;

namespace ComoMab.App;

/// <summary>
/// The writers of the runs that were used last, as many as fit a budget of memory. One that is dropped costs only a load when it
/// is needed again. Runs cannot have grown by more than the process has allocated, so that says when to measure them.
/// </summary>
internal sealed class RunWriters(IEventStore store, Decider decider, RunLoader loader, SnapshotCache snapshots, TimeProvider clock) : IRoom
{
    /// <summary>What a writer takes beside its run, and the least growth that is worth measuring.</summary>
    private const long WriterBytes = 4 << 10, GrowthBytes = 256 << 10;

    private static readonly TimeSpan s_longIdle = TimeSpan.FromMinutes(1), s_longestReading = TimeSpan.FromMinutes(5);
    private static readonly SemaphoreSlim s_compiling = new(Math.Max(2, Environment.ProcessorCount));

    private readonly Dictionary<string, Entry> _writers = new(StringComparer.Ordinal);
    private readonly List<Task> _closing = [];
    private readonly Lock _tidying = new();
    private long _tidiedAt = GC.GetTotalAllocatedBytes();

    /// <summary>The bytes that loaded runs may take. The rest of the heap is for the work on them, and for garbage.</summary>
    public long Budget { get; set; } = Math.Min(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 3, 4L << 30);

    /// <inheritdoc cref="RunWriter.ServeAsync"/>
    public Task<Served> ServeAsync(string run, RunCommand? command, CancellationToken cancellation)
    {
        lock (_writers)
        {
            if (!_writers.TryGetValue(run, out var entry))
            {
                _writers[run] = entry = new Entry(run, new RunWriter(run, store, decider, loader, snapshots, clock, this));
            }

            entry.UsedAt = Stopwatch.GetTimestamp();
            entry.ReadAt = command is null ? entry.UsedAt : entry.ReadAt;
            return entry.Writer.ServeAsync(command, cancellation);
        }
    }

    /// <summary>Keeps a run that was just started, and so compiled, unless a request for it has come first.</summary>
    public void Adopt(FoldedRun started)
    {
        lock (_writers)
        {
            var writer = new RunWriter(started.Id, store, decider, loader, snapshots, clock, this) { Folded = started };
            _writers.TryAdd(started.Id, new Entry(started.Id, writer) { UsedAt = Stopwatch.GetTimestamp() });
        }

        Tidy(isAfterLoad: true);
    }

    /// <summary>The run with all that was stored before the call. Nobody may change it.</summary>
    public async Task<FoldedRun> ReadAsync(string run, CancellationToken cancellation) =>
        (await ServeAsync(run, null, cancellation).ConfigureAwait(false)).After;

    /// <summary>The loaded runs as they were last seen, from the one that was used last.</summary>
    public List<FoldedRun> Loaded() => [.. Entries().Select(entry => entry.Writer.Folded).OfType<FoldedRun>()];

    /// <summary>Drops a loaded run if it has been deleted, or if it has long been idle here while another process wrote to it.</summary>
    public async Task DropIfStaleAsync(FoldedRun loaded, CancellationToken cancellation)
    {
        if (!await store.EndsAsAsync(loaded, cancellation).ConfigureAwait(false))
        {
            var isGone = await store.HashAtAsync(loaded.Id, loaded.Run.EventCount - 1, cancellation).ConfigureAwait(false) != loaded.Head;
            lock (_writers)
            {
                if (_writers.GetValueOrDefault(loaded.Id) is { Writer.IsIdle: true } entry
                    && (isGone || Stopwatch.GetElapsedTime(entry.UsedAt) > s_longIdle))
                {
                    _writers.Remove(loaded.Id);
                }
            }
        }
    }

    public Task CloseAsync()
    {
        lock (_writers)
        {
            return Task.WhenAll([.. _closing, CloseInTurnAsync(new(_writers.Values))]);
        }
    }

    public async Task<IDisposable> EnterAsync()
    {
        await s_compiling.WaitAsync().ConfigureAwait(false);
        return new Turn(this);
    }

    public void Tidy() => Tidy(isAfterLoad: false);

    /// <summary>One at a time, since each may write a snapshot. A closed writer is let go at once, with its run.</summary>
    private static async Task CloseInTurnAsync(Queue<Entry> entries)
    {
        while (entries.TryDequeue(out var entry))
        {
            await entry.Writer.CloseAsync().ConfigureAwait(false);
        }
    }

    /// <summary>A load waits for a measurement that is under way, or loads could outrun a slow one and pass the budget.</summary>
    private void Tidy(bool isAfterLoad)
    {
        if (!IsDue() || !_tidying.TryEnter(isAfterLoad ? Timeout.Infinite : 0))
        {
            return;
        }

        try
        {
            // Of the loads that waited together, the first measures for all.
            if (!IsDue())
            {
                return;
            }

            Volatile.Write(ref _tidiedAt, GC.GetTotalAllocatedBytes());
            var entries = Entries();
            var total = 0L;

            // Writers that hold no run go first, so that asking for unknown IDs pushes no real one out. The last run always stays.
            var empty = entries.Where(entry => entry.Writer.Folded is null);
            var loaded = entries.FindAll(entry => entry.Writer.Folded is not null);
            var excess = loaded.Count < 2 ? [] : loaded.Where((entry, index) => (total += entry.Measure()) > Budget && index > 0).ToList();
            Drop([.. empty, .. excess]);
        }
        finally
        {
            _tidying.Exit();
        }

        bool IsDue() => GC.GetTotalAllocatedBytes() - Volatile.Read(ref _tidiedAt) >= Budget / 4;
    }

    private List<Entry> Entries()
    {
        lock (_writers)
        {
            return [.. _writers.Values.OrderByDescending(entry => entry.UsedAt)];
        }
    }

    private void Drop(List<Entry> entries)
    {
        lock (_writers)
        {
            var idle = new Queue<Entry>(entries.Where(entry =>
                entry.Writer.IsIdle && _writers.GetValueOrDefault(entry.Run) == entry && _writers.Remove(entry.Run)));
            _closing.RemoveAll(task => task.IsCompleted);
            _closing.Add(Task.Run(() => CloseInTurnAsync(idle)));
        }
    }

    private sealed class Turn(RunWriters writers) : IDisposable
    {
        public void Dispose()
        {
            s_compiling.Release();
            writers.Tidy(isAfterLoad: true);
        }
    }

    private sealed class Entry(string run, RunWriter writer)
    {
        private long _bytes, _allocated, _events, _measuredAt;

        public string Run => run;

        public RunWriter Writer => writer;

        public long UsedAt { get; set; }

        /// <summary>When it was loaded, or last given to a reader.</summary>
        public long ReadAt { get; set; } = Stopwatch.GetTimestamp();

        public long Measure()
        {
            // A reader may compile the run, unseen by its writer and for as long as that takes, so it is measured again at
            // growing intervals.
            var now = Stopwatch.GetTimestamp();
            var readAt = ReadAt;
            var allocated = writer.Allocated;
            var events = writer.Folded?.Run.EventCount ?? 0;
            var mayBeRead = Stopwatch.GetElapsedTime(readAt, _measuredAt) < s_longestReading && now - readAt > 1.5 * (_measuredAt - readAt);
            if (mayBeRead || allocated - _allocated > Math.Max(GrowthBytes, _bytes / 4) || events > (2 * _events) + 1000)
            {
                _bytes = WriterBytes + Footprint.Of(writer.Folded ?? new object());
                _allocated = allocated;
                _events = events;
                _measuredAt = now;
            }

            return _bytes;
        }
    }
}
