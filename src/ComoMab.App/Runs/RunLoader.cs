namespace ComoMab.App;

/// <summary>How far, and how, to fold a stored run.</summary>
internal sealed record Folding
{
    /// <summary>The latest round that a snapshot may have; below 0 for none.</summary>
    public long SnapshotRounds { get; init; } = long.MaxValue;

    /// <summary>Whether to tally regret, which needs the true front.</summary>
    public bool Tallies { get; init; } = true;

    /// <summary>The run's problem, compiled already.</summary>
    public Problem? Problem { get; init; }

    /// <summary>
    /// Sees the state and each event that is about to be folded into it, and gives false to stop there.
    /// </summary>
    public Func<RunProjection, RunEvent, bool>? While { get; init; }

    /// <summary>
    /// A simulation stops where a run of that many rounds would, and a live run just before its next decision.
    /// </summary>
    public static Folding To(long round) => new()
    {
        SnapshotRounds = round,
        While = (folded, next) => folded.Run.IsLive
            ? next is not ActionSelected || folded.Run.Rounds < round
            : next is HistoryLoaded || Learner.IsShortOf(folded.Run, round),
    };
}

/// <summary>Folds stored events, from a snapshot where there is one, and checks their chain on the way.</summary>
internal sealed class RunLoader(IEventStore store, Decider decider, SnapshotCache snapshots)
{
    public async Task<FoldedRun> LoadAsync(string run, Folding folding, CancellationToken cancellation) =>
        await FindAsync(run, folding, cancellation).ConfigureAwait(false) ?? throw StoreReading.NoSuchRun(run);

    public async Task<FoldedRun?> FindAsync(string run, Folding folding, CancellationToken cancellation)
    {
        if (!RunId.IsValid(run))
        {
            return null;
        }

        var start = await snapshots.FindAsync(run, folding.SnapshotRounds, e => decider.Open(e, folding.Problem), cancellation)
            .ConfigureAwait(false);
        if (start is not null && !folding.Tallies)
        {
            start = start with { Projection = new RunProjection(start.Run, null) };
        }

        return await FoldAsync(run, start, folding, ChainCheck.Ahead(Tail(run, start, cancellation), cancellation))
            .ConfigureAwait(false);
    }

    /// <summary>Leaves the snapshots that a run would have if it had been made in this store.</summary>
    public async Task SnapshotAsync(Workspace whole, CancellationToken cancellation)
    {
        var (run, problem) = (whole.Started.Run, whole.IsLive ? null : whole.Problem);
        FoldedRun? folded = null;
        while (folded?.Run.EventCount != whole.EventCount)
        {
            var folding = Folding.To((folded?.Mark ?? default).NextMilestone) with { Problem = problem };
            var tail = ChainCheck.Ahead(Tail(run, folded, cancellation), cancellation);
            folded = await FoldAsync(run, folded, folding, tail).ConfigureAwait(false);
            if (folded is not { Mark.IsDueAtRest: true } || folded.Run.EventCount > whole.EventCount)
            {
                return;
            }

            folded = folded with { Mark = await snapshots.SaveAsync(folded).ConfigureAwait(false) };
        }
    }

    /// <summary>The run with the events that were stored since; the same object if there are none.</summary>
    public async Task<FoldedRun> CatchUpAsync(FoldedRun start, Folding folding, CancellationToken cancellation) =>
        await FoldAsync(start.Id, start, folding, Tail(start.Id, start, cancellation)).ConfigureAwait(false) ?? start;

    private IAsyncEnumerable<EventBlock> Tail(string run, FoldedRun? start, CancellationToken cancellation)
    {
        var position = start?.Run.EventCount ?? 0;
        return new ChainCheck(position, start?.Head ?? default)
            .Sound(store.ReadAsync(run, position, cancellation), cancellation);
    }

    private async Task<FoldedRun?> FoldAsync(
        string run, FoldedRun? folded, Folding folding, IAsyncEnumerable<EventBlock> blocks)
    {
        var (reader, isOwned) = (new EventReader(), false);
        try
        {
            await foreach (var block in blocks.ConfigureAwait(false))
            {
                var projection = isOwned ? folded?.Projection : folded?.Projection.Fork();
                projection = Fold(block, projection, folding, reader);
                var end = projection.Run.EventCount;
                var head = end == block.EndPosition ? block.Head : block.HashAt(end - 1) ?? block.Previous;
                folded = new FoldedRun(projection, head, (folded?.Mark ?? default).After(block.Bodies.Length));
                isOwned = true;
                if (folded.Id != run)
                {
                    throw new BadEventException(0, $"It starts the run {Refuse.Quote(folded.Id)}.");
                }

                if (end < block.EndPosition)
                {
                    break;
                }
            }

            return folded;
        }
        catch (BadEventException bad)
        {
            throw new RefusalException(bad.AsRefusal(StoreReading.PlaceOf(run)), bad);
        }
    }

    private RunProjection Fold(EventBlock block, RunProjection? projection, Folding folding, EventReader reader)
    {
        var (rest, position) = (block.Bodies, block.FirstPosition);
        try
        {
            if (projection is null)
            {
                var started = decider.Open(
                    reader.Read(EventBlock.TakeBody(ref rest).Span, position++, null), folding.Problem);
                projection = folding.Tallies ? RunProjection.Of(started) : new RunProjection(started, null);
            }

            for (var run = projection.Run; !rest.IsEmpty; position++)
            {
                var body = EventBlock.TakeBody(ref rest);
                if (position == run.EventCount)
                {
                    var happened = reader.Read(body.Span, position, run.Problem);
                    if (folding.While?.Invoke(projection, happened) == false)
                    {
                        break;
                    }

                    projection.Evolve(happened);
                }
            }

            return projection;
        }
        catch (RefusalException refused) when (refused.Refusal.Kind == RefusalKind.BadHistory)
        {
            throw new BadEventException(position, refused.Refusal.Problem);
        }
    }
}
