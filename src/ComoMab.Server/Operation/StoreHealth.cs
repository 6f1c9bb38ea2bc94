using System.Diagnostics;

namespace ComoMab.Server;

/// <summary>Knows whether the store can be read, and whether the latest write got through.</summary>
internal sealed class StoreHealth(RunService service, ServerLog log)
{
    /// <summary>
    /// A failed write counts only this long, since a server that is thought ill gets none that could clear it.
    /// </summary>
    private static readonly TimeSpan s_memory = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan s_patience = TimeSpan.FromSeconds(3);

    private long _writeFailedAt;

    /// <summary>Looks for one run, which costs the same however many the store holds.</summary>
    /// <exception cref="RefusalException">The store cannot be reached, or is not one of ComoMab's.</exception>
    public static Task ProbeAsync(IEventStore store, CancellationToken cancellation) =>
        store.HasRunAsync(".health", cancellation);

    public void Note(Route? route, int status)
    {
        if (route?.IsWrite == true && status is < 300 or StatusCodes.Status503ServiceUnavailable)
        {
            Volatile.Write(ref _writeFailedAt, status < 300 ? 0 : Stopwatch.GetTimestamp());
        }
    }

    public async Task<Health> ReplyAsync(HttpContext context)
    {
        // Anyone may ask, so the answer does not say where the store is.
        var hasFailed =
            Volatile.Read(ref _writeFailedAt) is not 0 and var at && Stopwatch.GetElapsedTime(at) < s_memory;
        return !hasFailed && await AnswersAsync(context.RequestAborted)
            ? new Health("ok")
            : throw new ProblemException(new HttpProblem(
                StatusCodes.Status503ServiceUnavailable,
                "storeUnavailable",
                "store",
                "It cannot be reached or written.",
                "See the server's log."));
    }

    private async Task<bool> AnswersAsync(CancellationToken cancellation)
    {
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        patience.CancelAfter(s_patience);
        try
        {
            await ProbeAsync(service.Store, patience.Token).WaitAsync(patience.Token);
            return true;
        }
        catch (Exception failure) when (failure is RefusalException or OperationCanceledException)
        {
            cancellation.ThrowIfCancellationRequested();
            log.Unhealthy(failure is RefusalException ? failure.Message : "It does not answer in time.");
            return false;
        }
    }
}

internal sealed record Health(string Status);
