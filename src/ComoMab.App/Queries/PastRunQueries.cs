namespace ComoMab.App;

internal sealed record Replay(string Run, long? ToRound, bool UsesSnapshots) : IOperation<RunSummary>, IRunRequest;

internal sealed record Explain(string Run, long Round, IReadOnlyList<string> WhyNot) : IOperation<Explanation>, IRunRequest;

internal sealed record Project(string Run, IProjection Projection) : IOperation<RunState>, IRunRequest;

/// <summary>Answers by folding a run's stored events up to a round.</summary>
internal sealed class PastRunHandler(IEventStore store, Decider decider, RunLoader loader, RunWriters writers)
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
        if (next?.Event is not ActionSelected found || found.Round != request.Round)
        {
            throw Observing.NoSuchRound($"round {request.Round}", before.Run.Rounds);
        }

        var explanation = RequestSelector.Serves(before.Run)
            ? new RequestExplainer(before.Run, found).Explain(request.WhyNot)
            : Explainer.Explain(new Deliberation(decider, before.Run, found), request.WhyNot);
        var record = DecisionRecord.Of(before.Run, found, await OutcomeAsync(before, found, cancellationToken).ConfigureAwait(false));
        var why = explanation.Sentences;
        return explanation with { Record = record, Sentences = [why[0], .. record.Sentences(), .. why.Skip(1)] };
    }

    /// <summary>Null if the history goes bad after the round, which does not keep that round from being explained.</summary>
    private async Task<LedgerEntry?> OutcomeAsync(FoldedRun before, ActionSelected selected, CancellationToken cancellation)
    {
        try
        {
            var now = before.Run.IsLive ? await writers.ReadAsync(before.Id, cancellation).ConfigureAwait(false) : null;
            return now?.Run.Ledger.Find(selected.Round) ?? await FollowAsync(before, selected, cancellation).ConfigureAwait(false);
        }
        catch (Exception bad) when (bad is BadEventException or RefusalException { Refusal.Kind: RefusalKind.BadHistory })
        {
            return null;
        }
    }

    private async Task<LedgerEntry> FollowAsync(FoldedRun before, ActionSelected selected, CancellationToken cancellation)
    {
        var trail = new DecisionTrail(before.Run, selected);
        var reader = new EventReader();
        var start = before.Run.EventCount;
        var blocks = new ChainCheck(start, before.Head).Sound(store.ReadAsync(before.Id, start, cancellation), cancellation);
        await foreach (var block in blocks.TakeWhile(_ => !trail.IsOver).ConfigureAwait(false))
        {
            var rest = block.Bodies;
            for (var position = block.FirstPosition; !rest.IsEmpty && !trail.IsOver; position++)
            {
                var body = EventBlock.TakeBody(ref rest);
                if (position > start)
                {
                    trail.Follow(reader.Read(body.Span, position, trail.Setup), position);
                }
            }
        }

        return trail.Entry;
    }
}
