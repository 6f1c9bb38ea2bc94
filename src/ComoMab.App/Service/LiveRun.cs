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

    internal LiveRun(RunService service, string id, Opened opened)
    {
        _service = service;
        Id = id;
        IsNew = opened.IsNew;
        Notices = opened.Notices;
    }

    /// <summary>The run's ID.</summary>
    public string Id { get; }

    /// <summary>Whether the call that gave this handle started the run.</summary>
    public bool IsNew { get; }

    /// <summary>If that call started it from another run, sentences on what it took over and what it left.</summary>
    public IReadOnlyList<string> Notices { get; }

    /// <inheritdoc/>
    public Task<FSharpResult<Decision, Refusal>> DecideAsync(SelectAction? request = null, CancellationToken cancellation = default) =>
        _service.SendAsync(new DecideNext(Id, request ?? new SelectAction()), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<IReadOnlyList<Decision>, Refusal>> DecideAllAsync(
        IEnumerable<SelectAction> requests, CancellationToken cancellation = default) =>
        _service.SendAsync(new DecideMany(Id, new SelectActions { Requests = [.. requests] }), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<BatchReceipt, Refusal>> ObserveAsync(ObserveRewards request, CancellationToken cancellation = default) =>
        _service.SendAsync(new Observe(Id, request ?? throw new ArgumentNullException(nameof(request))), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<Receipt, Refusal>> CancelAsync(long round, CancellationToken cancellation = default) =>
        RecordAsync(new CancelDecision { Round = round }, cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<Receipt, Refusal>> ChangeArmsAsync(
        ChangeArms change, CancellationToken cancellation = default) =>
        RecordAsync(change ?? throw new ArgumentNullException(nameof(change)), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<Receipt, Refusal>> PreferAsync(ChangePreference change, CancellationToken cancellation = default) =>
        RecordAsync(change ?? throw new ArgumentNullException(nameof(change)), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<Receipt, Refusal>> ChangeAsync(ChangeSetup change, CancellationToken cancellation = default) =>
        RecordAsync(change ?? throw new ArgumentNullException(nameof(change)), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<Receipt, Refusal>> CloseAsync(CancellationToken cancellation = default) =>
        RecordAsync(new CloseRun(), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<Recommendation, Refusal>> RecommendAsync(
        IReadOnlyDictionary<string, ContextValue>? context = null, CancellationToken cancellation = default) =>
        _service.SendAsync(new Recommend(Id, context), cancellation);

    /// <inheritdoc/>
    public Task<FSharpResult<RunSummary, Refusal>> SummariseAsync(CancellationToken cancellation = default) =>
        _service.SendAsync(new Summarise(Id), cancellation);

    private Task<FSharpResult<Receipt, Refusal>> RecordAsync(RunCommand command, CancellationToken cancellation) =>
        _service.SendAsync(new Record(Id, command), cancellation);
}
