using System.Diagnostics;

namespace ComoMab.App;

/// <summary>What a request found: the run just after it, which nobody changes, and the event that answers it.</summary>
internal readonly record struct Served(FoldedRun After, long Position);

/// <summary>
/// Serves the requests for one run in turn, with one load, fold, decide, append loop. It keeps the folded run between
/// requests, and those that arrive during an append share the next one.
/// </summary>
internal sealed class RunDesk(
    string run, IEventStore store, Decider decider, RunLoader loader, SnapshotCache snapshots, TimeProvider clock)
{
    public const int MostWaiting = 10_000;
    private const int MostInBatch = 256;
    private const int MostAttempts = 60;

    /// <summary>
    /// Batches shrink when deciding one takes longer, so that slow decisions are answered as they are made.
    /// </summary>
    private static readonly TimeSpan s_batchTime = TimeSpan.FromMilliseconds(20);

    private readonly Queue<Request> _waiting = new();
    private Task? _serving;
    private Task<SnapshotMark>? _saving;
    private FoldedRun? _folded;
    private Learner _learner = new(decider);
    private EventWriter _events = new();
    private int _batchSize = MostInBatch;
    private bool _hasWritten;

    public bool IsIdle => Volatile.Read(ref _serving) is null;

    /// <summary>The run as it was last seen; null if it is not loaded.</summary>
    public FoldedRun? Folded => _folded;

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
                await CommitAsync(batch).ConfigureAwait(false);
                batch.ForEach(request => request.Complete());
            }
#pragma warning disable CA1031 // Whatever went wrong is passed on to the callers, and the desk must outlive it.
            catch (Exception failure)
#pragma warning restore CA1031
            {
                Forget();
                batch.ForEach(request => request.Answer.SetException(failure));
            }

            // A run with slow decisions and a long queue would otherwise never give its thread back.
            if (_batchSize < MostInBatch)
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
        for (var attempt = 0; attempt < MostAttempts; attempt++)
        {
            isCurrent |= _folded is null;
            var before = _folded ??= await loader.LoadAsync(run, new Folding(), CancellationToken.None)
                .ConfigureAwait(false);
            using var blocks = new BlockWriter(before.Run.EventCount, before.Head);
            var after = Decide(batch, before, blocks);
            var written = blocks.Take();
            if (written.Count > 0 && await store.AppendAsync(run, written).ConfigureAwait(false))
            {
                Keep(after with { Mark = after.Mark.After(written.ByteCount()) });
                return;
            }

            if (written.Count == 0 && isCurrent)
            {
                return;
            }

            if (written.Count > 0)
            {
                // What the learner and the writer hold may stem from arms that were never added.
                (_learner, _events) = after.Run.Problem == before.Run.Problem
                    ? (_learner, _events)
                    : (new Learner(decider), new EventWriter());
                await Task.Delay(Random.Shared.Next(attempt * 2)).ConfigureAwait(false);
            }

            _folded = await loader.CatchUpAsync(before, new Folding(), CancellationToken.None).ConfigureAwait(false);
            isCurrent = true;
            if (ReferenceEquals(_folded, before))
            {
                if (written.Count == 0)
                {
                    return;
                }

                // The store has fewer events than were folded, so it was restored from a backup.
                Forget();
            }
        }

        throw Busy($"Other writers got in first {MostAttempts} times.");
    }

    private FoldedRun Decide(List<Request> batch, FoldedRun folded, BlockWriter blocks)
    {
        var (began, events) = (Stopwatch.GetTimestamp(), new List<RunEvent>());
        foreach (var request in batch)
        {
            try
            {
                request.Cancellation.ThrowIfCancellationRequested();
                events.Clear();
                var next = request.Command is null ? folded.Run : folded.Run.Fork();
                var position = request.Command is { } command
                    ? _learner.Decide(next, command with { Time = clock.GetUtcNow() }, events)
                    : next.EventCount - 1;
                events.ForEach(happened => blocks.Add(_events.Write(blocks.Position, happened, next.Problem)));
                folded = events.Count == 0
                    ? folded
                    : new FoldedRun(new RunProjection(next, null), blocks.Head, folded.Mark);
                (request.Served, request.Failure) = (new Served(folded, position), null);
            }
            catch (Exception failure) when (blocks.Position == folded.Run.EventCount)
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
        (_folded, _hasWritten) = (WithSavedMark(folded), true);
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

    private void Forget() => (_folded, _learner, _events) = (null, new Learner(decider), new EventWriter());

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
