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
    /// <param name="request">Its key, which makes a retry safe, its context, and the arms to use or avoid; null for none.</param>
    /// <param name="cancellation">Stops the wait.</param>
    Task<FSharpResult<Decision, Refusal>> DecideAsync(SelectAction? request = null, CancellationToken cancellation = default);

    /// <summary>An action for each of several requests, in one durable write: all of them or none.</summary>
    Task<FSharpResult<IReadOnlyList<Decision>, Refusal>> DecideAllAsync(
        IEnumerable<SelectAction> requests, CancellationToken cancellation = default);

    /// <summary>Records reports about decisions: all of them or none, unless the request says to skip bad ones.</summary>
    Task<FSharpResult<BatchReceipt, Refusal>> ObserveAsync(ObserveRewards request, CancellationToken cancellation = default);

    /// <summary>Says that a decision was never carried out, so that nothing is learned from it.</summary>
    Task<FSharpResult<Receipt, Refusal>> CancelAsync(long round, CancellationToken cancellation = default);

    /// <summary>Adds, updates, disables or enables arms. What was learned is kept.</summary>
    Task<FSharpResult<Receipt, Refusal>> ChangeArmsAsync(
        ChangeArms change, CancellationToken cancellation = default);

    /// <summary>Replaces the run's preference.</summary>
    Task<FSharpResult<Receipt, Refusal>> PreferAsync(ChangePreference change, CancellationToken cancellation = default);

    /// <summary>Replaces parts of the run's set-up, or upgrades its rules. What was learned is kept.</summary>
    Task<FSharpResult<Receipt, Refusal>> ChangeAsync(ChangeSetup change, CancellationToken cancellation = default);

    /// <summary>Ends the run's decisions. Those that are pending still take their rewards.</summary>
    Task<FSharpResult<Receipt, Refusal>> CloseAsync(CancellationToken cancellation = default);

    /// <summary>What to settle on now, for all requests or for those with a context. It records nothing.</summary>
    Task<FSharpResult<Recommendation, Refusal>> RecommendAsync(
        IReadOnlyDictionary<string, ContextValue>? context = null, CancellationToken cancellation = default);

    /// <summary>What the run has done and learned so far.</summary>
    Task<FSharpResult<RunSummary, Refusal>> SummariseAsync(CancellationToken cancellation = default);
}
