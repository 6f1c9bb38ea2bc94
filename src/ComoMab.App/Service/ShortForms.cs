using ComoMab.App;
using Microsoft.FSharp.Core;

// Beside Unwrap and the requests, so that a client's program finds them without naming ComoMab.App.
namespace ComoMab.Model;

/// <summary>The commonest requests to a live run, without their records.</summary>
public static class ShortForms
{
    /// <summary>The next action, for a request with only a key, or arms to leave out.</summary>
    public static Task<FSharpResult<Decision, Refusal>> DecideAsync(
        this ILiveRun run, string? key = null, IEnumerable<string>? without = null, CancellationToken cancellation = default) =>
        NotNull(run).DecideAsync(new SelectAction { Key = key, Without = [.. without ?? []] }, cancellation);

    /// <summary>Records rewards of one decision, for some or all of its arms and objectives.</summary>
    public static Task<FSharpResult<Receipt, Refusal>> ObserveAsync(
        this ILiveRun run, long round, IEnumerable<Reward> rewards, CancellationToken cancellation = default) =>
        run.ObserveAllAsync([new RewardReport { Round = round, Rewards = [.. rewards] }], cancellation);

    /// <summary>Records reports about decisions, each named by its round or its key: all of them or none.</summary>
    public static async Task<FSharpResult<Receipt, Refusal>> ObserveAllAsync(
        this ILiveRun run, IEnumerable<RewardReport> reports, CancellationToken cancellation = default) =>
        (await NotNull(run).ObserveAsync(new ObserveRewards { Reports = [.. reports] }, cancellation).ConfigureAwait(false))
            .Map(batch => batch.WithoutSkipped());

    /// <summary>What to settle on now, for all requests.</summary>
    public static Task<FSharpResult<Recommendation, Refusal>> RecommendAsync(this ILiveRun run, CancellationToken cancellation) =>
        NotNull(run).RecommendAsync(null, cancellation);

    private static ILiveRun NotNull(ILiveRun run) => run ?? throw new ArgumentNullException(nameof(run));
}
