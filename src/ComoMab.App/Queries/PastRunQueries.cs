using MediatR;

namespace ComoMab.App;

internal sealed record Replay(string Run, long? ToRound, bool UsesSnapshots) : IRequest<RunSummary>;

internal sealed record Explain(string Run, long Round, IReadOnlyList<string> WhyNot) : IRequest<Explanation>;

/// <summary>Answers by folding a run's stored events up to a round.</summary>
internal sealed class PastRunHandler(Decider decider, RunLoader loader)
    : IRequestHandler<Replay, RunSummary>, IRequestHandler<Explain, Explanation>
{
    public async Task<RunSummary> Handle(Replay request, CancellationToken cancellationToken)
    {
        var toRound = request.ToRound ?? long.MaxValue;
        var folding = new Folding
        {
            SnapshotRounds = request.UsesSnapshots ? toRound : -1,

            // A simulation stops where a run of that many rounds would; a live run just before its next decision.
            While = request.ToRound is not >= 0 ? null : (folded, next) => folded.Run.IsLive
                ? next is not ActionSelected || folded.Run.Rounds < toRound
                : next is HistoryLoaded || Learner.IsShortOf(folded.Run, toRound),
        };
        var replayed = await loader.LoadAsync(request.Run, folding, cancellationToken).ConfigureAwait(false);
        return request.ToRound is null || replayed.Run.Rounds == toRound
            ? replayed.Summarise()
            : throw Observing.NoSuchRound($"round {toRound}", replayed.Run.Rounds);
    }

    public async Task<Explanation> Handle(Explain request, CancellationToken cancellationToken)
    {
        ActionSelected? found = null;
        var folding = new Folding
        {
            SnapshotRounds = request.Round < 1 ? long.MaxValue : request.Round - 1,
            Tallies = false,
            While = (_, next) => (found = next is ActionSelected selected && selected.Round == request.Round ? selected : null) is null,
        };
        var before = await loader.LoadAsync(request.Run, folding, cancellationToken).ConfigureAwait(false);
        return found is not null
            ? Explainer.Explain(new Deliberation(decider, before.Run, found), request.WhyNot)
            : throw Observing.NoSuchRound($"round {request.Round}", before.Run.Rounds);
    }
}
