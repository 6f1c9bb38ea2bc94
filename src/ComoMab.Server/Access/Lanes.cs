using System.Threading.RateLimiting;

namespace ComoMab.Server;

/// <summary>
/// Bounds how much costly work goes on at once, and how much waits for its turn. Decisions and reports pass none of
/// these: each run has a queue of its own for them.
/// </summary>
internal sealed class Lanes : IDisposable
{
    public const int MostWaiting = 256;
    private const int StartsAtOnce = 2;
    private const int ExportsAtOnce = 4;
    private const int ReadsAtOnce = 8;

    private readonly ConcurrencyLimiter _starts = new(Options(StartsAtOnce));
    private readonly ConcurrencyLimiter _exports = new(Options(ExportsAtOnce));
    private readonly ConcurrencyLimiter _reads = new(Options(ReadsAtOnce));
    private readonly PartitionedRateLimiter<string> _readsOfRun = PartitionedRateLimiter.Create<string, string>(
        run => RateLimitPartition.GetConcurrencyLimiter(run, _ => Options(1)));

    /// <summary>Work that compiles a scenario.</summary>
    public Task<T> StartAsync<T>(Func<Task<T>> work, CancellationToken cancellation) =>
        InTurnAsync(_starts.AcquireAsync(1, cancellation), "new runs", work);

    /// <summary>Work that goes at the pace of its client, and so must not hold up other reads.</summary>
    public Task<T> ExportAsync<T>(Func<Task<T>> work, CancellationToken cancellation) =>
        InTurnAsync(_exports.AcquireAsync(1, cancellation), "events", work);

    /// <summary>
    /// Work that folds a run or searches its front. A run has one turn at a time, and leaves others theirs.
    /// </summary>
    public Task<T> ReadAsync<T>(string run, Func<Task<T>> work, CancellationToken cancellation) => InTurnAsync(
        _readsOfRun.AcquireAsync(run, 1, cancellation),
        "this reading",
        () => InTurnAsync(_reads.AcquireAsync(1, cancellation), "readings", work));

    public void Dispose() =>
        Array.ForEach<IDisposable>([_starts, _exports, _reads, _readsOfRun], each => each.Dispose());

    private static ConcurrencyLimiterOptions Options(int atOnce) =>
        new() { PermitLimit = atOnce, QueueLimit = MostWaiting };

    private static async Task<T> InTurnAsync<T>(ValueTask<RateLimitLease> turn, string what, Func<Task<T>> work)
    {
        using var lease = await turn;
        return lease.IsAcquired ? await work() : throw Refuse.As(
            RefusalKind.Busy,
            "server",
            $"{MostWaiting} requests are waiting for {what}, which is the limit.",
            "Try again in a moment.");
    }
}
