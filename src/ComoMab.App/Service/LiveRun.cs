using Microsoft.FSharp.Core;

namespace ComoMab.App;

/// <summary>
/// A run whose rewards come from a real system. It is a light handle that is safe to call from many threads, and a
/// write returns once its events are durable. A refused write appends nothing. A cancelled one may have happened, so
/// retry it: a repeated report is harmless, and a key makes that true of decisions and changes too.
/// </summary>
public sealed class LiveRun : ILiveRun
{
    private readonly RunService _service;

    internal LiveRun(RunService service, string id, bool isNew)
    {
        _service = service;
        Id = id;
        IsNew = isNew;
    }

    /// <summary>The run's ID.</summary>
    public string Id { get; }

    /// <summary>Whether the call that gave this handle started the run.</summary>
    public bool IsNew { get; }

    /// <inheritdoc/>
    public Task<FSharpResult<Decision, Refusal>> DecideAsync(
        string? key = null, IEnumerable<string>? without = null, CancellationToken cancellation = default) =>
        _service.SendAsync(
            new DecideNext(Id, new SelectAction { Key = key, Without = [.. without ?? []] }), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<Decision, Refusal>> DecideForAsync(SelectAction request, CancellationToken cancellation = default) =>
        _service.SendAsync(new DecideNext(Id, request ?? throw new ArgumentNullException(nameof(request))), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<IReadOnlyList<Decision>, Refusal>> DecideAllAsync(
        IEnumerable<SelectAction> requests, CancellationToken cancellation = default) =>
        _service.SendAsync(new DecideMany(Id, new SelectActions { Requests = [.. requests] }), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<Receipt, Refusal>> ObserveAsync(
        long round, IEnumerable<Reward> rewards, CancellationToken cancellation = default) =>
        ObserveAllAsync([new RewardReport { Round = round, Rewards = [.. rewards] }], cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<Receipt, Refusal>> ObserveAllAsync(
        IEnumerable<RewardReport> reports, CancellationToken cancellation = default) =>
        RecordAsync(new ObserveRewards { Reports = [.. reports] }, cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<BatchReceipt, Refusal>> ObserveGoodAsync(
        IEnumerable<RewardReport> reports, CancellationToken cancellation = default) =>
        _service.SendAsync(new Observe(Id, new ObserveRewards { Reports = [.. reports], SkipBad = true }), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<Receipt, Refusal>> CancelAsync(long round, CancellationToken cancellation = default) =>
        RecordAsync(new CancelDecision { Round = round }, cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<Receipt, Refusal>> ChangeArmsAsync(
        ChangeArms change, CancellationToken cancellation = default) =>
        RecordAsync(change ?? throw new ArgumentNullException(nameof(change)), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<Receipt, Refusal>> PreferAsync(
        Preference preference, CancellationToken cancellation = default) =>
        RecordAsync(
            new ChangePreference { Preference = preference ?? throw new ArgumentNullException(nameof(preference)) },
            cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<Receipt, Refusal>> ChangePreferenceAsync(ChangePreference change, CancellationToken cancellation = default) =>
        RecordAsync(change ?? throw new ArgumentNullException(nameof(change)), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<Receipt, Refusal>> ChangeAsync(ChangeSetup change, CancellationToken cancellation = default) =>
        RecordAsync(change ?? throw new ArgumentNullException(nameof(change)), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<Receipt, Refusal>> CloseAsync(CancellationToken cancellation = default) =>
        RecordAsync(new CloseRun(), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<Recommendation, Refusal>> RecommendAsync(CancellationToken cancellation = default) =>
        _service.SendAsync(new Recommend(Id), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<Recommendation, Refusal>> RecommendForAsync(
        IReadOnlyDictionary<string, ContextValue> context, CancellationToken cancellation = default) =>
        _service.SendAsync(new Recommend(Id, context), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<RunSummary, Refusal>> SummariseAsync(CancellationToken cancellation = default) =>
        _service.SendAsync(new Summarise(Id), cancellation);

    private Task<FSharpResult<Receipt, Refusal>> RecordAsync(RunCommand command, CancellationToken cancellation) =>
        _service.SendAsync(new Record(Id, command), cancellation);
}
