using System.Runtime.CompilerServices;
using MediatR;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Logging.Abstractions;
using Microsoft.FSharp.Core;

namespace ComoMab.App;

/// <summary>
/// The way in to the runs of one store. Keep one for the life of a program: it is safe to call from many threads, and
/// keeps runs folded between calls. Expected failures come back as <see cref="Refusal"/> values, and a cancelled call
/// throws <see cref="OperationCanceledException"/>.
/// </summary>
public sealed class RunService : IAsyncDisposable, IDisposable
{
    private readonly IEventStore _store;
    private readonly ServiceProvider _services;
    private readonly IMediator _mediator;
    private int _isDisposed;

    /// <summary>Serves the runs of a store, which it disposes along with itself.</summary>
    /// <param name="store">Where runs are kept.</param>
    /// <param name="decider">The policies and environments that runs may name; null for the built-in ones.</param>
    /// <param name="clock">The time of live commands; null for the system's.</param>
    public RunService(IEventStore store, Decider? decider = null, TimeProvider? clock = null)
        : this(store, decider, clock, null)
    {
    }

    internal RunService(IEventStore store, Decider? decider, TimeProvider? clock, ILoggerFactory? logs)
    {
        ArgumentNullException.ThrowIfNull(store);
        _store = store;
        Decider = decider ?? Decider.Default;
        _services = Handlers.Build(store, Decider, clock ?? TimeProvider.System, logs ?? NullLoggerFactory.Instance);
        _mediator = _services.GetRequiredService<IMediator>();
        RunMetrics.Watch(Writers);
    }

    internal Decider Decider { get; }

    internal IEventStore Store => _store;

    internal RunLoader Loader => _services.GetRequiredService<RunLoader>();

    internal RunWriters Writers => _services.GetRequiredService<RunWriters>();

    /// <summary>
    /// Simulates a scenario and stores the run. Cancelling leaves a whole run, which the same call continues.
    /// </summary>
    public Task<FSharpResult<RunSummary, Refusal>> SimulateAsync(
        Scenario scenario, Simulation? simulation = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        return Task.Run(
            () => SendAsync(new SimulateRun(scenario, simulation ?? new Simulation()), cancellation), cancellation);
    }

    /// <summary>
    /// Plays policies on the same seeds, on all cores. Each run has the figures that simulating it gives.
    /// </summary>
    public Task<FSharpResult<Comparison, Refusal>> CompareAsync(
        Scenario scenario, ComparisonOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        return SendAsync(new ComparePolicies(scenario, options ?? new ComparisonOptions()), cancellation);
    }

    /// <summary>
    /// Says what other ways of choosing would have earned on a stored run. It draws each decision again, within a bound.
    /// </summary>
    public Task<FSharpResult<Evaluation, Refusal>> EvaluateAsync(
        string id, EvaluationSettings? settings = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(id);
        return SendAsync(new EvaluateRun(id, settings ?? new EvaluationSettings()), cancellation);
    }

    /// <summary>
    /// Says what other ways of choosing would have earned on the history of a scenario file. It does not touch the store.
    /// </summary>
    public Task<FSharpResult<Evaluation, Refusal>> EvaluateHistoryAsync(
        Scenario scenario, EvaluationSettings? settings = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(scenario);
        return SendAsync(new EvaluateHistory(scenario, settings ?? new EvaluationSettings()), cancellation);
    }

    /// <summary>Starts a live run, or opens it if it was started with the same set-up.</summary>
    /// <param name="id">1 to 100 of the ASCII letters, digits, <c>.</c>, <c>_</c> and <c>-</c>.</param>
    /// <param name="scenario">The problem and the policy. Its environment and true means are left out.</param>
    /// <param name="seed">What every random draw derives from; null for one from a secure source.</param>
    /// <param name="from">Another run, which stays as it is. This one starts with all it has learned of arms of the same names.</param>
    /// <param name="cancellation">Stops the wait.</param>
    public Task<FSharpResult<LiveRun, Refusal>> StartAsync(
        string id, Scenario scenario, ulong? seed = null, string? from = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(id);
        ArgumentNullException.ThrowIfNull(scenario);
        return MapAsync(new StartLiveRun(id, scenario, seed, from), opened => new LiveRun(this, id, opened), cancellation);
    }

    /// <summary>Opens a stored run for live use.</summary>
    public Task<FSharpResult<LiveRun, Refusal>> OpenAsync(string id, CancellationToken cancellation = default) =>
        MapAsync(new ReadRun(id), _ => Live(id), cancellation);

    /// <summary>Removes a run that is closed, simulated or damaged, with its snapshots.</summary>
    public Task<FSharpResult<DeletedRun, Refusal>> DeleteAsync(string id, CancellationToken cancellation = default) =>
        SendAsync(new DeleteRun(id ?? throw new ArgumentNullException(nameof(id)), Force: false), cancellation);

    /// <summary>Removes a run even if it is open, for a store that is too full to close it.</summary>
    public Task<FSharpResult<DeletedRun, Refusal>> ForceDeleteAsync(string id, CancellationToken cancellation = default) =>
        SendAsync(new DeleteRun(id ?? throw new ArgumentNullException(nameof(id)), Force: true), cancellation);

    /// <summary>The stored runs, in the order of their IDs.</summary>
    public Task<FSharpResult<IReadOnlyList<StoredRun>, Refusal>> ListAsync(CancellationToken cancellation = default) =>
        SendAsync(new ListRuns(), cancellation);

    /// <summary>Folds a run's stored events into its summary.</summary>
    /// <param name="id">The run.</param>
    /// <param name="toRound">The round to stop at; null for the last.</param>
    /// <param name="useSnapshots">False to fold every event from the first. The answer is the same.</param>
    /// <param name="cancellation">Stops the fold.</param>
    public Task<FSharpResult<RunSummary, Refusal>> ReplayAsync(
        string id, long? toRound = null, bool useSnapshots = true, CancellationToken cancellation = default) =>
        SendAsync(new Replay(id, toRound, useSnapshots), cancellation);

    /// <summary>A run's events in order, as far as they are stored. Their chain is checked on the way.</summary>
    /// <param name="id">The run.</param>
    /// <param name="afterRound">Leaves out the events up to the decision after this round; null for all.</param>
    /// <param name="cancellation">Stops the reading.</param>
    /// <exception cref="RefusalException">There is no such run, or it cannot be read.</exception>
    public async IAsyncEnumerable<StoredEvent> ReadEventsAsync(
        string id, long? afterRound = null, [EnumeratorCancellation] CancellationToken cancellation = default)
    {
        var start = afterRound is not { } round ? null
            : await Loader.LoadAsync(id, Folding.To(round) with { Tallies = false }, cancellation).ConfigureAwait(false);
        await foreach (var stored in Loader.ReadAsync(id, start, cancellation).ConfigureAwait(false))
        {
            yield return stored;
        }
    }

    /// <summary>Shows a projection each of a run's stored events, from the first, and gives the state after them.</summary>
    public Task<FSharpResult<RunState, Refusal>> ProjectAsync(
        string id, IProjection projection, CancellationToken cancellation = default) =>
        SendAsync(new Project(id, projection ?? throw new ArgumentNullException(nameof(projection))), cancellation);

    /// <summary>Folds all of a run's stored events into its curves, from which a report is drawn.</summary>
    public Task<FSharpResult<RunCourse, Refusal>> CourseAsync(string id, CancellationToken cancellation = default) =>
        SendAsync(new ReadCourse(id), cancellation);

    /// <summary>
    /// Says why a round chose as it did, and why not the action with the arms <paramref name="whyNot"/>.
    /// </summary>
    public Task<FSharpResult<Explanation, Refusal>> ExplainAsync(
        string id, long round, IEnumerable<string>? whyNot = null, CancellationToken cancellation = default) =>
        SendAsync(new Explain(id, round, [.. whyNot ?? []]), cancellation);

    /// <summary>
    /// Checks a stored run's chain, derives its decisions again, and looks for the hashes of receipts.
    /// </summary>
    public Task<FSharpResult<Verification, Refusal>> VerifyAsync(
        string id, IEnumerable<string>? heads = null, CancellationToken cancellation = default) =>
        SendAsync(new VerifyRun(id, [.. heads ?? []]), cancellation);

    /// <summary>Does what <see cref="VerifyAsync"/> does, for an exported file. It does not touch the store.</summary>
    public Task<FSharpResult<Verification, Refusal>> VerifyFileAsync(
        string path, IEnumerable<string>? heads = null, CancellationToken cancellation = default) =>
        SendAsync(new VerifyFile(path, [.. heads ?? []]), cancellation);

    /// <summary>Streams a run out: its events, or its observations as a table. The stream stays open.</summary>
    public Task<FSharpResult<Exported, Refusal>> ExportAsync(
        string id, Stream output, ExportOptions? options = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(output);
        return options is null || options == new ExportOptions()
            ? MapAsync(new ExportEvents(id, output), events => new Exported { Rows = events }, cancellation)
            : SendAsync(new ExportTable(id, output, options), cancellation);
    }

    /// <summary>Verifies an exported file and then stores its run, whole or not at all. It overwrites no run.</summary>
    public Task<FSharpResult<Verification, Refusal>> ImportAsync(
        string path, CancellationToken cancellation = default) =>
        SendAsync(new ImportFile(path), cancellation);

    /// <summary>Finishes the writes that are under way, and closes the store.</summary>
    public async ValueTask DisposeAsync()
    {
        if (Interlocked.Exchange(ref _isDisposed, 1) == 0)
        {
            RunMetrics.Unwatch(Writers);
            await Writers.CloseAsync().ConfigureAwait(false);
            await _services.DisposeAsync().ConfigureAwait(false);
            await _store.DisposeAsync().ConfigureAwait(false);
        }
    }

    /// <summary>Does what <see cref="DisposeAsync"/> does, for F# scripts and hosts that cannot wait for it.</summary>
    public void Dispose() => Task.Run(() => DisposeAsync().AsTask()).GetAwaiter().GetResult();

    /// <summary>A handle for a run that may not exist, in which case each of its calls is refused.</summary>
    internal LiveRun Live(string id) => new(this, id, new Opened(false, []));

    internal Task<FSharpResult<T, Refusal>> SendAsync<T>(IOperation<T> request, CancellationToken cancellation) =>
        _mediator.Send(request, cancellation);

    private async Task<FSharpResult<TResult, Refusal>> MapAsync<T, TResult>(
        IOperation<T> request, Func<T, TResult> map, CancellationToken cancellation) =>
        (await SendAsync(request, cancellation).ConfigureAwait(false)).Map(map);
}
