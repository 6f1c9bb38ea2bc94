using System.Runtime.CompilerServices;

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

    /// <summary>Is shown each event that is folded, which are those after any snapshot.</summary>
    public IProjection? Projection { get; init; }

    /// <summary>Whether to stop before an event, given the run up to it. It changes nothing.</summary>
    public Func<RunView, RunEvent, bool>? StopsAt { get; init; }

    /// <summary>A simulation stops where a run of that many rounds would, and a live run just before its next decision.</summary>
    public static Folding To(long round) => new()
    {
        SnapshotRounds = round,
        StopsAt = (run, next) => run.IsLive
            ? next is ActionSelected && run.Rounds >= round
            : next is not HistoryLoaded && !RunRules.IsShortOf(run, round),
    };

    /// <summary>Shows a projection every event, from the first.</summary>
    public static Folding Into(IProjection projection) => new() { SnapshotRounds = -1, Tallies = false, Projection = projection };
}

/// <summary>Reads and folds stored events, from a snapshot where there is one, and checks their chain on the way.</summary>
internal sealed class RunLoader(IEventStore store, Decider decider, SnapshotCache snapshots, TimeProvider clock)
{
    public async Task<FoldedRun> LoadAsync(string run, Folding folding, CancellationToken cancellation) =>
        await FindAsync(run, folding, cancellation).ConfigureAwait(false) ?? throw StoreReading.NoSuchRun(run);

    public async Task<FoldedRun?> FindAsync(string run, Folding folding, CancellationToken cancellation)
    {
        if (!RunId.IsValid(run))
        {
            return null;
        }

        var start = await snapshots.FindAsync(run, folding.SnapshotRounds, folding.Problem, cancellation).ConfigureAwait(false);
        return await FoldAsync(run, start, folding, ChainCheck.Ahead(Tail(run, start, cancellation), cancellation)).ConfigureAwait(false);
    }

    /// <summary>Shows a projection the very events that a run was folded from, and none of a run that has taken its ID since.</summary>
    public async Task<FoldedRun> RepeatAsync(FoldedRun earlier, IProjection projection, CancellationToken cancellation)
    {
        var was = earlier.Run;
        var folding = Folding.Into(projection) with
        {
            StopsAt = (run, _) => run.EventCount >= was.EventCount || (run.EventCount == 1 && run.Started != was.Started),
        };
        var again = await LoadAsync(earlier.Id, folding, cancellation).ConfigureAwait(false);
        return again.Head == earlier.Head ? again : throw StoreReading.DeletedMeanwhile(earlier.Id);
    }

    /// <summary>The run with the events that were stored since; the same object if there are none.</summary>
    public async Task<FoldedRun> CatchUpAsync(FoldedRun start, Folding folding, CancellationToken cancellation) =>
        await FoldAsync(start.Id, start, folding, Tail(start.Id, start, cancellation)).ConfigureAwait(false) ?? start;

    /// <summary>The events after those of a folded run, or with null all, as far as they are stored.</summary>
    public async IAsyncEnumerable<StoredEvent> ReadAsync(
        string run, FoldedRun? after, [EnumeratorCancellation] CancellationToken cancellation)
    {
        var fold = decider.BeginFold(after?.State ?? RunState.Initial);
        var reader = new EventReader();
        var events = new List<StoredEvent>();
        await (after is null ? store.RequireRunAsync(run, cancellation) : Task.CompletedTask).ConfigureAwait(false);
        var blocks = Tail(run, after, cancellation).GetAsyncEnumerator(cancellation);
        await using (blocks.ConfigureAwait(false))
        {
            while (await NextAsync().ConfigureAwait(false))
            {
                foreach (var stored in events)
                {
                    yield return stored;
                }
            }
        }

        async Task<bool> NextAsync()
        {
            try
            {
                events.Clear();
                return await blocks.MoveNextAsync().ConfigureAwait(false) && Fold(run, blocks.Current, fold, reader, null, events);
            }
            catch (BadEventException bad)
            {
                throw new RefusalException(bad.AsRefusal(StoreReading.PlaceOf(run)), bad);
            }
        }
    }

    /// <summary>Leaves the snapshots that a run would have if it had been made in this store.</summary>
    public async Task SnapshotAsync(RunView whole, CancellationToken cancellation)
    {
        var run = whole.Started.Run;
        var problem = whole.IsLive ? null : whole.EnabledArms.Problem;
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

    /// <summary>Folds those events of a block that come next.</summary>
    /// <returns>False if it stopped before the block's end.</returns>
    private static bool Fold(string run, EventBlock block, RunFold fold, EventReader reader, Folding? folding, List<StoredEvent>? into)
    {
        var position = block.FirstPosition;
        try
        {
            for (var rest = block.Bodies; !rest.IsEmpty; position++)
            {
                var body = EventBlock.TakeBody(ref rest);
                var before = fold.View;
                if (position == (before?.EventCount ?? 0))
                {
                    var happened = reader.Read(body.Span, position, before?.Setup);
                    if (before is null && happened is RunStarted { Run: var id } && id != run)
                    {
                        throw new BadEventException(0, $"It starts the run {Refuse.Quote(id)}.");
                    }

                    if (before is not null && folding?.StopsAt?.Invoke(before, happened) == true)
                    {
                        return false;
                    }

                    fold.Evolve(happened);
                    into?.Add(new StoredEvent { Position = position, Event = happened, Scenario = fold.View!.Scenario });
                }
            }

            return true;
        }
        catch (RefusalException refused) when (refused.Refusal.Kind == RefusalKind.BadHistory)
        {
            throw new BadEventException(position, refused.Refusal.Problem);
        }
    }

    private IAsyncEnumerable<EventBlock> Tail(string run, FoldedRun? start, CancellationToken cancellation)
    {
        var position = start?.Run.EventCount ?? 0;
        return new ChainCheck(position, start?.Head ?? default).Sound(store.ReadAsync(run, position, cancellation), cancellation);
    }

    private async Task<FoldedRun?> FoldAsync(string run, FoldedRun? start, Folding folding, IAsyncEnumerable<EventBlock> blocks)
    {
        var reader = new EventReader();
        var head = start?.Head ?? default;
        var mark = start?.Mark ?? default;
        RegretTally? tally = null;
        RunFold? fold = null;
        EventBlock? lastRead = null;
        try
        {
            await foreach (var block in blocks.ConfigureAwait(false))
            {
                if (fold is null)
                {
                    tally = !folding.Tallies ? null : start is null ? new RegretTally() : start.Projection.Tally?.Fork();
                    fold = decider.BeginFold(start?.State ?? RunState.Initial, Both.Of(tally, folding.Projection), folding.Problem);
                }

                var began = clock.GetTimestamp();
                var isWhole = Fold(run, block, fold, reader, folding, null);
                head = isWhole ? block.Head : block.HashAt(fold.View!.EventCount - 1) ?? block.Previous;
                mark = mark.After(block.Bodies.Length, clock.GetElapsedTime(began));
                lastRead = block;
                if (!isWhole)
                {
                    break;
                }
            }

            return fold is null ? start : new FoldedRun(RunProjection.Of(fold.Freeze(), tally), head, mark);
        }
        catch (BadEventException bad)
        {
            // The events of a run that took the ID during the reading do not follow either, and nothing is damaged then.
            throw lastRead is not null
                && await store.HashAtAsync(run, lastRead.EndPosition - 1, CancellationToken.None).ConfigureAwait(false) != lastRead.Head
                ? StoreReading.DeletedMeanwhile(run)
                : new RefusalException(bad.AsRefusal(StoreReading.PlaceOf(run)), bad);
        }
    }

    private sealed class Both(IProjection first, IProjection second) : IProjection
    {
        public static IProjection? Of(IProjection? first, IProjection? second) =>
            first is null || second is null ? first ?? second : new Both(first, second);

        public void Apply(RunView run, RunEvent happened)
        {
            first.Apply(run, happened);
            second.Apply(run, happened);
        }
    }
}
