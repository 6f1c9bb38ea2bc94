using Microsoft.Extensions.Logging;

namespace ComoMab.App;

/// <summary>The requests that wait for one run's writer. Those that arrive during an append share the next one: a group commit.</summary>
internal sealed partial class WriteQueue(RunWriter writer, ILogger logger, Action afterBatch)
{
    private const int MostWaiting = 10_000;
    private const int MostInBatch = 256;

    /// <summary>Batches shrink when deciding one takes longer, so that slow decisions are answered as they are made.</summary>
    private static readonly TimeSpan s_batchTime = TimeSpan.FromMilliseconds(20);

    private readonly Queue<WriteRequest> _waiting = new();
    private Task? _draining;
    private int _unanswered;
    private int _batchSize = MostInBatch;

    /// <summary>Whether no request waits or is being decided.</summary>
    public bool IsIdle => Volatile.Read(ref _unanswered) == 0;

    /// <summary>Ends when the requests so far are answered.</summary>
    public Task Drained => Volatile.Read(ref _draining) ?? Task.CompletedTask;

    public void Add(WriteRequest request)
    {
        lock (_waiting)
        {
            if (_waiting.Count >= MostWaiting)
            {
                throw StoreReading.Busy(writer.Run, $"{Refuse.Count(MostWaiting)} requests are waiting for it.");
            }

            Interlocked.Increment(ref _unanswered);
            _waiting.Enqueue(request);
            _draining ??= Task.Run(DrainAsync, CancellationToken.None);
        }
    }

    private async Task DrainAsync()
    {
        while (TakeBatch() is { Count: > 0 } batch)
        {
            try
            {
                var deciding = await writer.TransactAsync(batch).ConfigureAwait(false);
                _batchSize = deciding > s_batchTime ? Math.Max(1, batch.Count / 2) : Math.Min(MostInBatch, _batchSize * 2);
            }
#pragma warning disable CA1031 // Whatever went wrong is passed on to the callers, and the queue must outlive it.
            catch (Exception failure)
#pragma warning restore CA1031
            {
                batch.ForEach(request => request.Failure = failure);
            }

            Interlocked.Add(ref _unanswered, -batch.Count);
            AfterBatch();
            batch.ForEach(request => request.Complete());

            // A run with slow decisions and a long queue would otherwise never give its thread back.
            if (_batchSize < MostInBatch && !IsIdle)
            {
                await Task.Yield();
            }
        }
    }

    private void AfterBatch()
    {
        try
        {
            afterBatch();
        }
#pragma warning disable CA1031 // The batch is durable by now, so even a lack of memory here must not keep it from being answered.
        catch (Exception failure)
#pragma warning restore CA1031
        {
            NotTidied(logger, writer.Run, failure.Message);
        }
    }

    [LoggerMessage(LogLevel.Warning, "The size of run {Run} could not be estimated, so it may take more than its share: {Cause}")]
    private static partial void NotTidied(ILogger logger, string run, string cause);

    private List<WriteRequest> TakeBatch()
    {
        lock (_waiting)
        {
            var batch = new List<WriteRequest>();
            while (batch.Count < _batchSize && _waiting.TryDequeue(out var request))
            {
                batch.Add(request);
            }

            _draining = batch.Count > 0 ? _draining : null;
            return batch;
        }
    }
}
