namespace ComoMab.App;

/// <summary>Asks for a run with all its stored events folded. Nobody may change the answer.</summary>
internal sealed record ReadRun(string Run) : IOperation<FoldedRun>, IRunRequest;

internal sealed record Summarise(string Run) : IOperation<RunSummary>, IRunRequest;

internal sealed record Recommend(string Run, IReadOnlyDictionary<string, ContextValue>? Context = null)
    : IOperation<Recommendation>, IRunRequest;

/// <summary>Answers from the state that is kept between requests, outside the run's queue of writes.</summary>
internal sealed class CurrentRunHandler(RunWriters writers)
    : IHandler<ReadRun, FoldedRun>, IHandler<Summarise, RunSummary>, IHandler<Recommend, Recommendation>
{
    public Task<FoldedRun> Handle(ReadRun request, CancellationToken cancellationToken) =>
        writers.ReadAsync(request.Run, cancellationToken);

    public async Task<RunSummary> Handle(Summarise request, CancellationToken cancellationToken) =>
        (await writers.ReadAsync(request.Run, cancellationToken).ConfigureAwait(false)).Summarise();

    public async Task<Recommendation> Handle(Recommend request, CancellationToken cancellationToken)
    {
        var run = (await writers.ReadAsync(request.Run, cancellationToken).ConfigureAwait(false)).Run;
        var made = Recommendation.Of(run, ContextRules.Resolve(run.Scenario.Context, request.Context));
        return RunNotices.OnOpenDecisions(run) is { } open ? made with { Notes = [.. made.Notes, open] } : made;
    }
}
