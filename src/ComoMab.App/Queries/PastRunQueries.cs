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
        var folding = request.ToRound is >= 0 and { } toRound ? Folding.To(toRound) : new Folding();
        folding = request.UsesSnapshots ? folding : folding with { SnapshotRounds = -1 };
        var replayed = await loader.LoadAsync(request.Run, folding, cancellationToken).ConfigureAwait(false);
        return (request.ToRound ?? replayed.Run.Rounds) == replayed.Run.Rounds
            ? replayed.Summarise()
            : throw Observing.NoSuchRound($"round {request.ToRound}", replayed.Run.Rounds);
    }

    public async Task<Explanation> Handle(Explain request, CancellationToken cancellationToken)
    {
        ActionSelected? found = null;
        var folding = new Folding
        {
            SnapshotRounds = request.Round < 1 ? long.MaxValue : request.Round - 1,
            Tallies = false,
            While = (_, next) =>
                (found = next is ActionSelected selected && selected.Round == request.Round ? selected : null) is null,
        };
        var before = await loader.LoadAsync(request.Run, folding, cancellationToken).ConfigureAwait(false);
        return found is not null
            ? Explainer.Explain(new Deliberation(decider, before.Run, found), request.WhyNot)
            : throw Observing.NoSuchRound($"round {request.Round}", before.Run.Rounds);
    }
}
