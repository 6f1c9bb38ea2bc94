using Microsoft.FSharp.Core;

namespace ComoMab.App;

/// <summary>
/// A run whose rewards come from a real system. It is a light handle that is safe to call from many threads, and a
/// write returns once its events are durable. A refused write appends nothing. A cancelled one may have happened, so
/// retry it: a repeated report is harmless, and a key makes that true of decisions and changes too.
/// </summary>
public sealed class LiveRun
{
    private readonly RunService _service;

    internal LiveRun(RunService service, string id, bool isNew) => (_service, Id, IsNew) = (service, id, isNew);

    /// <summary>The run's ID.</summary>
    public string Id { get; }

    /// <summary>Whether the call that gave this handle started the run.</summary>
    public bool IsNew { get; }

    /// <summary>The next action.</summary>
    /// <param name="key">Makes a retry safe: the same key gives the same decision again.</param>
    /// <param name="without">Arms to leave out this once: names, or <c>COLUMN=VALUE</c> for all such arms.</param>
    /// <param name="cancellation">Stops the wait.</param>
    public Task<FSharpResult<Decision, Refusal>> DecideAsync(
        string? key = null, IEnumerable<string>? without = null, CancellationToken cancellation = default) =>
        _service.SendAsync(
            new DecideNext(Id, new SelectAction { Key = key, Without = [.. without ?? []] }), cancellation);

    /// <summary>The next action for a request, which may have a context, and arms to use only or to include.</summary>
    public Task<FSharpResult<Decision, Refusal>> DecideForAsync(SelectAction request, CancellationToken cancellation = default) =>
        _service.SendAsync(new DecideNext(Id, request ?? throw new ArgumentNullException(nameof(request))), cancellation);

    /// <summary>An action for each of several requests, in one durable write: all of them or none.</summary>
    public Task<FSharpResult<IReadOnlyList<Decision>, Refusal>> DecideAllAsync(
        IEnumerable<SelectAction> requests, CancellationToken cancellation = default) =>
        _service.SendAsync(new DecideMany(Id, new SelectActions { Requests = [.. requests] }), cancellation);

    /// <summary>Records rewards of one decision, for some or all of its arms and objectives.</summary>
    public Task<FSharpResult<Receipt, Refusal>> ObserveAsync(
        long round, IEnumerable<Reward> rewards, CancellationToken cancellation = default) =>
        ObserveAllAsync([new RewardReport { Round = round, Rewards = [.. rewards] }], cancellation);

    /// <summary>Records reports about decisions, each named by its round or its key: all of them or none.</summary>
    public Task<FSharpResult<Receipt, Refusal>> ObserveAllAsync(
        IEnumerable<RewardReport> reports, CancellationToken cancellation = default) =>
        RecordAsync(new ObserveRewards { Reports = [.. reports] }, cancellation);

    /// <summary>Records the good reports of a batch, and lists each other one with its reason.</summary>
    public Task<FSharpResult<BatchReceipt, Refusal>> ObserveGoodAsync(
        IEnumerable<RewardReport> reports, CancellationToken cancellation = default) =>
        _service.SendAsync(new Observe(Id, new ObserveRewards { Reports = [.. reports], SkipBad = true }), cancellation);

    /// <summary>Says that a decision was never carried out, so that nothing is learned from it.</summary>
    public Task<FSharpResult<Receipt, Refusal>> CancelAsync(long round, CancellationToken cancellation = default) =>
        RecordAsync(new CancelDecision { Round = round }, cancellation);

    /// <summary>Adds, updates, disables or enables arms. What was learned is kept.</summary>
    public Task<FSharpResult<Receipt, Refusal>> ChangeArmsAsync(
        ChangeArms change, CancellationToken cancellation = default) =>
        RecordAsync(change ?? throw new ArgumentNullException(nameof(change)), cancellation);

    /// <summary>Replaces the run's preference.</summary>
    public Task<FSharpResult<Receipt, Refusal>> PreferAsync(
        Preference preference, CancellationToken cancellation = default) =>
        RecordAsync(
            new ChangePreference { Preference = preference ?? throw new ArgumentNullException(nameof(preference)) },
            cancellation);

    /// <summary>Replaces the run's preference, under a key that makes a retry safe.</summary>
    public Task<FSharpResult<Receipt, Refusal>> ChangePreferenceAsync(ChangePreference change, CancellationToken cancellation = default) =>
        RecordAsync(change ?? throw new ArgumentNullException(nameof(change)), cancellation);

    /// <summary>Replaces parts of the run's set-up, or upgrades its rules. What was learned is kept.</summary>
    public Task<FSharpResult<Receipt, Refusal>> ChangeAsync(ChangeSetup change, CancellationToken cancellation = default) =>
        RecordAsync(change ?? throw new ArgumentNullException(nameof(change)), cancellation);

    /// <summary>Ends the run's decisions. Those that are pending still take their rewards.</summary>
    public Task<FSharpResult<Receipt, Refusal>> CloseAsync(CancellationToken cancellation = default) =>
        RecordAsync(new CloseRun(), cancellation);

    /// <summary>What to settle on now. It records nothing.</summary>
    public Task<FSharpResult<Recommendation, Refusal>> RecommendAsync(CancellationToken cancellation = default) =>
        _service.SendAsync(new Recommend(Id), cancellation);

    /// <summary>What the run has done and learned so far.</summary>
    public Task<FSharpResult<RunSummary, Refusal>> SummariseAsync(CancellationToken cancellation = default) =>
        _service.SendAsync(new Summarise(Id), cancellation);

    private Task<FSharpResult<Receipt, Refusal>> RecordAsync(RunCommand command, CancellationToken cancellation) =>
        _service.SendAsync(new Record(Id, command), cancellation);
}
