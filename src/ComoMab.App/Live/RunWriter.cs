using System.Diagnostics;

namespace ComoMab.App;

/// <summary>What a request found.</summary>
/// <param name="After">The run just after it.</param>
/// <param name="Transition">What it caused.</param>
/// <param name="Hashes">The hashes of the events that it caused.</param>
internal readonly record struct Served(FoldedRun After, Transition Transition, IReadOnlyList<EventHash> Hashes)
{
    /// <summary>The hash of an event; null if it is neither the last nor one of the request's own.</summary>
    public EventHash? HashAt(long position) => (After.Run.EventCount - position) switch
    {
        1 => After.Head,
        var fromEnd => fromEnd <= Hashes.Count ? Hashes[^(int)fromEnd] : null,
    };
}

/// <summary>The memory that the writers of a service share.</summary>
internal interface IRoom
{
    /// <summary>Waits for a turn at a run's first decisions, which compile it and take the most memory.</summary>
    Task<IDisposable> EnterAsync();

    /// <summary>Drops idle runs, if it is time to look and the loaded ones have grown too large.</summary>
    void Tidy();
}

/// <summary>
/// Serves the requests for one run in turn, with one load, fold, decide, append loop. It keeps the folded run between
/// requests, and those that arrive during an append share the next one.
/// </summary>
internal sealed class RunWriter(
    string run, IEventStore store, Decider decider, RunLoader loader, SnapshotCache snapshots, TimeProvider clock, IRoom room)
{
    public const int MostWaiting = 10_000;
    private const int MostInBatch = 256;
    private const int FewestAttempts = 60;

    /// <summary>
    /// Batches shrink when deciding one takes longer, so that slow decisions are answered as they are made.
    /// </summary>
    private static readonly TimeSpan s_batchTime = TimeSpan.FromMilliseconds(20);

    /// <summary>How long a batch races other writers, once it has had its fewest attempts.</summary>
    private static readonly TimeSpan s_raceTime = TimeSpan.FromSeconds(10);

    private readonly TurnTaking _turns = new();
    private readonly Queue<Request> _waiting = new();
    private readonly EventWriter _events = new();
    private Task? _serving;
    private Task<SnapshotMark>? _saving;
    private FoldedRun? _folded;
    private int _batchSize = MostInBatch;
    private long _allocated;
    private bool _hasWritten, _hasDecided;

    public bool IsIdle => Volatile.Read(ref _serving) is null;

    /// <summary>The run as it was last seen; null if it is not loaded.</summary>
    public FoldedRun? Folded { get => _folded; init => _folded = value; }

    /// <summary>The bytes that deciding has allocated so far, which bound how much it has made the run grow.</summary>
    public long Allocated => Volatile.Read(ref _allocated);

    /// <summary>Carries out a command and answers once its events are durable. A null command only reads.</summary>
    public Task<Served> ServeAsync(RunCommand? command, CancellationToken cancellation)
    {
        var request = new Request(command, cancellation);
        lock (_waiting)
        {
            if (_waiting.Count >= MostWaiting)
            {
                throw Busy($"{Refuse.Count(MostWaiting)} requests are waiting for it.");
            }

            _waiting.Enqueue(request);
            _serving ??= Task.Run(DrainAsync, CancellationToken.None);
        }

        return request.Answer.Task.WaitAsync(cancellation);
    }

    /// <summary>
    /// Waits for the requests so far, and leaves a snapshot if that will spare the next process some work.
    /// </summary>
    public async Task CloseAsync()
    {
        await (Volatile.Read(ref _serving) ?? Task.CompletedTask).ConfigureAwait(false);
        await ((Task?)_saving ?? Task.CompletedTask).ConfigureAwait(false);
        if (_hasWritten && WithSavedMark(_folded) is { Mark.IsDueAtRest: true } folded)
        {
            await snapshots.SaveAsync(folded).ConfigureAwait(false);
        }
    }

    private async Task DrainAsync()
    {
        while (TakeBatch() is { } batch)
        {
            try
            {
                await _turns.WaitAsync().ConfigureAwait(false);
                await CommitAsync(batch).ConfigureAwait(false);
                batch.ForEach(request => request.Complete());
            }
#pragma warning disable CA1031 // Whatever went wrong is passed on to the callers, and the writer must outlive it.
            catch (Exception failure)
#pragma warning restore CA1031
            {
                Forget();
                batch.ForEach(request => request.Answer.SetException(failure));
            }

            room.Tidy();

            // A run with slow decisions and a long queue would otherwise never give its thread back. One with none must
            // become idle at once, since only then can it be dropped.
            if (_batchSize < MostInBatch && _waiting.Count > 0)
            {
                await Task.Yield();
            }
        }
    }

    private List<Request>? TakeBatch()
    {
        lock (_waiting)
        {
            var batch = new List<Request>();
            while (batch.Count < _batchSize && _waiting.TryDequeue(out var request))
            {
                batch.Add(request);
            }

            _serving = batch.Count > 0 ? _serving : null;
            return batch.Count > 0 ? batch : null;
        }
    }

    private async Task CommitAsync(List<Request> batch)
    {
        // An append that succeeds proves that the kept state was current. Any other answer needs a look at the store.
        var isCurrent = false;
        var arrived = Stopwatch.GetTimestamp();
        for (var attempt = 0; attempt < FewestAttempts || Stopwatch.GetElapsedTime(arrived) < s_raceTime; attempt++)
        {
            isCurrent |= _folded is null;
            var before = _folded ??= await loader.LoadAsync(run, new Folding(), CancellationToken.None).ConfigureAwait(false);
            var began = Stopwatch.GetTimestamp();
            using var appender = new RunAppender(store, run, before, _events);
            var after = await DecideAsync(batch, before, appender).ConfigureAwait(false);
            var hasNews = !ReferenceEquals(after, before);
            if (hasNews && await appender.AppendAsync().ConfigureAwait(false) is { } bytes)
            {
                _turns.Won(began);
                Keep(after with { Mark = after.Mark.After(bytes) });
                return;
            }

            if (hasNews)
            {
                _turns.Lost();
            }
            else if (isCurrent || await store.EndsAsAsync(before, CancellationToken.None).ConfigureAwait(false))
            {
                return;
            }

            _folded = await CatchUpAsync(before).ConfigureAwait(false);
            isCurrent = true;
            if (ReferenceEquals(_folded, before) || _folded is null)
            {
                // The store has fewer or other events than were folded, so the run was deleted, or restored from a backup.
                Forget();
                await Task.Delay(Math.Min(attempt, 100)).ConfigureAwait(false);
            }
        }

        throw Busy($"Other writers got in first for {s_raceTime.Seconds} seconds.");
    }

    private async ValueTask<FoldedRun> DecideAsync(List<Request> batch, FoldedRun folded, RunAppender appender)
    {
        var isFirst = !_hasDecided && batch.Exists(request => request.Command is not (null or ObserveRewards or CancelDecision));
        using var turn = isFirst ? await room.EnterAsync().ConfigureAwait(false) : null;
        var allocated = GC.GetAllocatedBytesForCurrentThread();
        var after = Decide(batch, folded, appender);
        Volatile.Write(ref _allocated, _allocated + GC.GetAllocatedBytesForCurrentThread() - allocated);
        _hasDecided |= isFirst;
        return after;
    }

    /// <returns>
    /// Null if the stored events do not follow from the kept ones, as after a restore. A load then tells that from damage.
    /// </returns>
    private async Task<FoldedRun?> CatchUpAsync(FoldedRun kept)
    {
        try
        {
            return await loader.CatchUpAsync(kept, new Folding(), CancellationToken.None).ConfigureAwait(false);
        }
        catch (RefusalException refused) when (refused.Refusal.Kind == RefusalKind.BadHistory)
        {
            return null;
        }
    }

    private FoldedRun Decide(List<Request> batch, FoldedRun folded, RunAppender appender)
    {
        var began = Stopwatch.GetTimestamp();
        foreach (var request in batch)
        {
            try
            {
                request.Cancellation.ThrowIfCancellationRequested();
                var transition = request.Command is { } command
                    ? decider.Handle(folded.State, command with { Time = clock.GetUtcNow() }).Unwrap()
                    : new Transition { Events = [], State = folded.State, Position = folded.Run.EventCount - 1 };
                var hashes = new List<EventHash>(transition.Events.Count);
                appender.Add(transition.Events, transition.State, hashes);
                folded = hashes.Count == 0 ? folded : new FoldedRun(new RunProjection(transition.State, null), appender.Head, folded.Mark);
                request.Served = new Served(folded, transition, hashes);
                request.Failure = null;
            }
            catch (Exception failure) when (appender.Position == folded.Run.EventCount)
            {
                request.Failure = failure;
            }
        }

        _batchSize = Stopwatch.GetElapsedTime(began) > s_batchTime
            ? Math.Max(1, batch.Count / 2)
            : Math.Min(MostInBatch, _batchSize * 2);
        return folded;
    }

    private void Keep(FoldedRun folded)
    {
        _folded = WithSavedMark(folded);
        _hasWritten = true;
        if (_saving is null && _folded is { } due && due.Mark.IsDueWhileRunning(due.Run.Rounds))
        {
            _saving = Task.Run(() => snapshots.SaveAsync(due));
            _folded = due with { Mark = new SnapshotMark(due.Run.Rounds, due.Mark.Bytes) };
        }
    }

    /// <summary>Takes in the size of the snapshot that was being saved, once that is done.</summary>
    private FoldedRun? WithSavedMark(FoldedRun? folded)
    {
        if (folded is null || _saving is not { IsCompleted: true } saved)
        {
            return folded;
        }

        _saving = null;
        return saved.IsCompletedSuccessfully
            ? folded with { Mark = folded.Mark with { Bytes = saved.Result.Bytes } }
            : folded;
    }

    private void Forget()
    {
        _folded = null;
        _hasWritten = false;
        _hasDecided = false;
    }

    private RefusalException Busy(string problem) =>
        Refuse.As(RefusalKind.Busy, StoreReading.PlaceOf(run), problem, "Try again in a moment.");

    private sealed class Request(RunCommand? command, CancellationToken cancellation)
    {
        public RunCommand? Command => command;

        public CancellationToken Cancellation => cancellation;

        public TaskCompletionSource<Served> Answer { get; } = new(TaskCreationOptions.RunContinuationsAsynchronously);

        public Served Served { get; set; }

        public Exception? Failure { get; set; }

        public void Complete() => _ = Failure switch
        {
            null => Answer.TrySetResult(Served),
            OperationCanceledException => Answer.TrySetCanceled(cancellation),
            _ => Answer.TrySetException(Failure),
        };
    }
}
