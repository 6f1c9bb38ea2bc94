using Microsoft.FSharp.Core;

namespace ComoMab.Client;

/// <summary>The arms to carry out, whether the run chose them or the caller's fallback stands in.</summary>
public sealed record DecisionOrFallback
{
    /// <summary>The names of the arms.</summary>
    public required IReadOnlyList<string> Arms { get; init; }

    /// <summary>The run's decision; null for the fallback, whose rewards are reported to nobody.</summary>
    public Decision? Decision { get; init; }

    /// <summary>Why the fallback stands in; null if it does not.</summary>
    public Refusal? Cause { get; init; }
}

/// <summary>Keeps a program serving its own requests while a run cannot be reached.</summary>
public static class Fallbacks
{
    /// <summary>
    /// The next action, or the fallback if the server or the store is away, busy or too slow. Any other refusal is a fault of the
    /// request, and stays one. A decision that was made but came too late stays pending until it expires.
    /// </summary>
    /// <param name="run">The run, remote or embedded.</param>
    /// <param name="fallback">The arms to use without a decision.</param>
    /// <param name="patience">How long to wait for one.</param>
    /// <param name="request">The request; null for one without a key, context or restriction.</param>
    /// <param name="cancellation">Stops the wait, with no fallback.</param>
    public static async Task<FSharpResult<DecisionOrFallback, Refusal>> DecideOrAsync(
        this ILiveRun run, IReadOnlyList<string> fallback, TimeSpan patience, SelectAction? request = null, CancellationToken cancellation =
            default)
    {
        ArgumentNullException.ThrowIfNull(run);
        ArgumentNullException.ThrowIfNull(fallback);
        using var timer = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        timer.CancelAfter(patience);
        try
        {
            var result = await run.DecideAsync(request, timer.Token).ConfigureAwait(false);
            return result.TryGetValue(out var decision, out var refusal) ? Ok(new() { Arms = decision.Arms, Decision = decision })
                : refusal.Kind is RefusalKind.StoreUnavailable or RefusalKind.Busy ? Ok(new() { Arms = fallback, Cause = refusal })
                : FSharpResult<DecisionOrFallback, Refusal>.NewError(refusal);
        }
        catch (OperationCanceledException) when (!cancellation.IsCancellationRequested)
        {
            return Ok(new() { Arms = fallback, Cause = Problems.Away($"run \"{run.Id}\"", "No decision came in time") });
        }

        static FSharpResult<DecisionOrFallback, Refusal> Ok(DecisionOrFallback value) =>
            FSharpResult<DecisionOrFallback, Refusal>.NewOk(value);
    }
}
