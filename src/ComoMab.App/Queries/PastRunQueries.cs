namespace ComoMab.App;

internal sealed record Replay(string Run, long? ToRound, bool UsesSnapshots) : IOperation<RunSummary>, IRunRequest;

internal sealed record Explain(string Run, long Round, IReadOnlyList<string> WhyNot) : IOperation<Explanation>, IRunRequest;

internal sealed record Project(string Run, IProjection Projection) : IOperation<RunState>, IRunRequest;

/// <summary>Answers by folding a run's stored events up to a round.</summary>
internal sealed class PastRunHandler(Decider decider, RunLoader loader, RunWriters writers)
    : IHandler<Replay, RunSummary>, IHandler<Explain, Explanation>, IHandler<Project, RunState>
{
    public async Task<RunState> Handle(Project request, CancellationToken cancellationToken) =>
        (await loader.LoadAsync(request.Run, Folding.Into(request.Projection), cancellationToken).ConfigureAwait(false)).State;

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
        var folding = new Folding
        {
            SnapshotRounds = request.Round < 1 ? long.MaxValue : request.Round - 1,
            Tallies = false,
            StopsAt = (_, next) => next is ActionSelected selected && selected.Round == request.Round,
        };
        var before = await loader.LoadAsync(request.Run, folding, cancellationToken).ConfigureAwait(false);
        var next =
            await loader.ReadAsync(request.Run, before, cancellationToken).FirstOrDefaultAsync(cancellationToken).ConfigureAwait(false);
        var explanation = next?.Event is not ActionSelected found || found.Round != request.Round
            ? throw Observing.NoSuchRound($"round {request.Round}", before.Run.Rounds)
            : RequestSelector.Serves(before.Run) ? new RequestExplainer(before.Run, found).Explain(request.WhyNot)
            : Explainer.Explain(new Deliberation(decider, before.Run, found), request.WhyNot);
        return before.Run.IsLive && await WasCancelledAsync(request, cancellationToken).ConfigureAwait(false)
            ? explanation with
            {
                Sentences = [.. explanation.Sentences, "The decision was cancelled later, so nothing was learned from it."],
            }
            : explanation;
    }

    /// <summary>As far as the run remembers. A history that goes bad after a round does not keep that round from being explained.</summary>
    private async Task<bool> WasCancelledAsync(Explain request, CancellationToken cancellation)
    {
        try
        {
            var now = await writers.ReadAsync(request.Run, cancellation).ConfigureAwait(false);
            return now.Run.Ledger.Find(request.Round)?.Outcome == Outcome.Cancelled;
        }
        catch (RefusalException refused) when (refused.Refusal.Kind == RefusalKind.BadHistory)
        {
            return false;
        }
    }
}
