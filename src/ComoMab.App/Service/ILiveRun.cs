using Microsoft.FSharp.Core;

namespace ComoMab.App;

/// <summary>
/// A live run, in this process (<see cref="LiveRun"/>) or on a server (<c>ComoMab.Client.RemoteRun</c>). It is safe to call from
/// many threads. A write returns once its events are durable, and a refused one appends nothing.
/// </summary>
public interface ILiveRun
{
    /// <summary>The run's ID.</summary>
    string Id { get; }

    /// <summary>The next action.</summary>
    /// <param name="key">Makes a retry safe: the same key gives the same decision again.</param>
    /// <param name="without">Arms to leave out this once: names, or <c>COLUMN=VALUE</c> for all such arms.</param>
    /// <param name="cancellation">Stops the wait.</param>
    Task<FSharpResult<Decision, Refusal>> DecideAsync(
        string? key = null, IEnumerable<string>? without = null, CancellationToken cancellation = default);

    /// <summary>The next action for a request, which may have a context, and arms to use only or to include.</summary>
    Task<FSharpResult<Decision, Refusal>> DecideForAsync(SelectAction request, CancellationToken cancellation = default);

    /// <summary>An action for each of several requests, in one durable write: all of them or none.</summary>
    Task<FSharpResult<IReadOnlyList<Decision>, Refusal>> DecideAllAsync(
        IEnumerable<SelectAction> requests, CancellationToken cancellation = default);

    /// <summary>Records rewards of one decision, for some or all of its arms and objectives.</summary>
    Task<FSharpResult<Receipt, Refusal>> ObserveAsync(
        long round, IEnumerable<Reward> rewards, CancellationToken cancellation = default);

    /// <summary>Records reports about decisions, each named by its round or its key: all of them or none.</summary>
    Task<FSharpResult<Receipt, Refusal>> ObserveAllAsync(
        IEnumerable<RewardReport> reports, CancellationToken cancellation = default);

    /// <summary>Records the good reports of a batch, and lists each other one with its reason.</summary>
    Task<FSharpResult<BatchReceipt, Refusal>> ObserveGoodAsync(
        IEnumerable<RewardReport> reports, CancellationToken cancellation = default);

    /// <summary>Says that a decision was never carried out, so that nothing is learned from it.</summary>
    Task<FSharpResult<Receipt, Refusal>> CancelAsync(long round, CancellationToken cancellation = default);

    /// <summary>Adds, updates, disables or enables arms. What was learned is kept.</summary>
    Task<FSharpResult<Receipt, Refusal>> ChangeArmsAsync(
        ChangeArms change, CancellationToken cancellation = default);

    /// <summary>Replaces the run's preference.</summary>
    Task<FSharpResult<Receipt, Refusal>> PreferAsync(
        Preference preference, CancellationToken cancellation = default);

    /// <summary>Replaces the run's preference, under a key that makes a retry safe.</summary>
    Task<FSharpResult<Receipt, Refusal>> ChangePreferenceAsync(ChangePreference change, CancellationToken cancellation = default);

    /// <summary>Replaces parts of the run's set-up, or upgrades its rules. What was learned is kept.</summary>
    Task<FSharpResult<Receipt, Refusal>> ChangeAsync(ChangeSetup change, CancellationToken cancellation = default);

    /// <summary>Ends the run's decisions. Those that are pending still take their rewards.</summary>
    Task<FSharpResult<Receipt, Refusal>> CloseAsync(CancellationToken cancellation = default);

    /// <summary>What to settle on now. It records nothing.</summary>
    Task<FSharpResult<Recommendation, Refusal>> RecommendAsync(CancellationToken cancellation = default);

    /// <summary>What to settle on for requests with a context. It records nothing.</summary>
    Task<FSharpResult<Recommendation, Refusal>> RecommendForAsync(
        IReadOnlyDictionary<string, ContextValue> context, CancellationToken cancellation = default);

    /// <summary>What the run has done and learned so far.</summary>
    Task<FSharpResult<RunSummary, Refusal>> SummariseAsync(CancellationToken cancellation = default);
}
