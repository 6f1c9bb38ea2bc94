using MediatR;

namespace ComoMab.App;

/// <summary>Asks for a run with all its stored events folded. Nobody may change the answer.</summary>
internal sealed record ReadRun(string Run) : IRequest<FoldedRun>;

internal sealed record Summarise(string Run) : IRequest<RunSummary>;

internal sealed record Recommend(string Run) : IRequest<Recommendation>;

/// <summary>Answers from the state that is kept between requests, outside the run's queue of writes.</summary>
internal sealed class CurrentRunHandler(RunDesks desks)
    : IRequestHandler<ReadRun, FoldedRun>, IRequestHandler<Summarise, RunSummary>, IRequestHandler<Recommend, Recommendation>
{
    public Task<FoldedRun> Handle(ReadRun request, CancellationToken cancellationToken) =>
        desks.ReadAsync(request.Run, cancellationToken);

    public async Task<RunSummary> Handle(Summarise request, CancellationToken cancellationToken) =>
        (await desks.ReadAsync(request.Run, cancellationToken).ConfigureAwait(false)).Summarise();

    public async Task<Recommendation> Handle(Recommend request, CancellationToken cancellationToken) =>
        Recommendation.Of((await desks.ReadAsync(request.Run, cancellationToken).ConfigureAwait(false)).Run);
}
