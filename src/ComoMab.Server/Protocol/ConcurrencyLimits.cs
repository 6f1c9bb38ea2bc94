using System.Threading.RateLimiting;

namespace ComoMab.Server;

/// <summary>
/// Bounds how much costly work goes on at once, and how much waits for its turn. Decisions and reports pass none of
/// these: each run has a queue of its own for them.
/// </summary>
internal sealed class ConcurrencyLimits : IDisposable
{
    public const int MostWaiting = 256;
    private const int StartsAtOnce = 2;
    public const int ExportsAtOnce = 16;
    private const int ReadsAtOnce = 8;
    private const int EvaluationsAtOnce = 1;

    private readonly ConcurrencyLimiter _starts = new(Options(StartsAtOnce));
    private readonly ConcurrencyLimiter _exports = new(Options(ExportsAtOnce));
    private readonly ConcurrencyLimiter _followers = new(new ConcurrencyLimiterOptions { PermitLimit = ServerLimits.Followers });
    private readonly ConcurrencyLimiter _evaluations = new(Options(EvaluationsAtOnce));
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

    /// <summary>Work that takes a core for many seconds, and so must not hold up the other readings of its run.</summary>
    public Task<T> EvaluateAsync<T>(Func<Task<T>> work, CancellationToken cancellation) =>
        InTurnAsync(_evaluations.AcquireAsync(1, cancellation), "an evaluation", work);

    /// <summary>Work that lasts as long as its client likes, so that waiting for a turn would be in vain.</summary>
    public async Task<T> FollowAsync<T>(Func<Task<T>> work)
    {
        using var lease = _followers.AttemptAcquire();
        return lease.IsAcquired ? await work() : throw Busy($"{Refuse.Count(ServerLimits.Followers)} clients follow events");
    }

    public void Dispose() =>
        Array.ForEach<IDisposable>([_starts, _exports, _followers, _evaluations, _reads, _readsOfRun], each => each.Dispose());

    private static ConcurrencyLimiterOptions Options(int atOnce) => new() { PermitLimit = atOnce, QueueLimit = MostWaiting };

    private static async Task<T> InTurnAsync<T>(ValueTask<RateLimitLease> turn, string what, Func<Task<T>> work)
    {
        using var lease = await turn;
        return lease.IsAcquired ? await work() : throw Busy($"{MostWaiting} requests are waiting for {what}");
    }

    private static RefusalException Busy(string problem) =>
        Refuse.As(RefusalKind.Busy, "server", $"{problem}, which is the limit.", "Try again in a moment.");
}
