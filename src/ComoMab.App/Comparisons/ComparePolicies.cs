namespace ComoMab.App;

internal sealed record ComparePolicies(Scenario Scenario, ComparisonOptions Options) : IOperation<Comparison>;

/// <summary>Plays every policy on every seed, one run on each core, in memory unless the runs are to be kept.</summary>
internal sealed class ComparePoliciesHandler(
    Decider decider, RunLoader loader, SimulateRunHandler simulations)
    : IHandler<ComparePolicies, Comparison>
{
    public async Task<Comparison> Handle(ComparePolicies request, CancellationToken cancellationToken)
    {
        // The search for the true front cannot be stopped, so a cancelled call leaves it behind.
        var contest = await Task.Run(() => new Contest(decider, request.Scenario, request.Options), cancellationToken)
            .WaitAsync(cancellationToken).ConfigureAwait(false);
        if (contest.Options.Keep)
        {
            await CheckIdsAsync(contest, cancellationToken).ConfigureAwait(false);
        }

        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = Math.Min(contest.Options.Threads, Environment.ProcessorCount),
            CancellationToken = cancellationToken,
        };
        await Parallel.ForEachAsync(
            contest.Entries, parallel, (entry, stop) => EnterAsync(contest, entry.Tally, entry.Index, stop))
            .ConfigureAwait(false);
        return contest.Finish();
    }

    /// <summary>Refuses an ID that another set-up has, before anything is stored.</summary>
    private async Task CheckIdsAsync(Contest contest, CancellationToken cancellation)
    {
        try
        {
            foreach (var (tally, index) in contest.Entries.Where(entry => entry.Tally.Refusal is null))
            {
                await SameSetup.IsStoredAsync(loader, contest.Begin(tally, index), comparesSeed: true, cancellation)
                    .ConfigureAwait(false);
            }
        }
        catch (RefusalException taken) when (taken.Refusal.Kind == RefusalKind.Conflict)
        {
            throw new RefusalException(
                taken.Refusal with { Remedy = "Give the IDs another prefix, as --id does." }, taken);
        }
    }

    private async ValueTask EnterAsync(Contest contest, PolicyTally tally, int index, CancellationToken cancellation)
    {
        var rounds = contest.Options.Rounds;
        var progress = contest.NewProgress();
        try
        {
            if (!tally.IsRefusedBefore(index))
            {
                tally.Add(index, contest.Options.Keep
                    ? await KeepAsync(contest, contest.StartOf(tally, index), progress, cancellation)
                        .ConfigureAwait(false)
                    : Play(contest.StartOf(tally, index), rounds, progress, cancellation));
            }
        }
        catch (RefusalException refused) when (refused.Refusal.Kind == RefusalKind.TooLarge)
        {
            // Under uniform sampling one policy's fronts may outgrow the budget while another's do not.
            tally.LeaveOut(index, refused.Refusal);
        }

        progress.Report(rounds);
    }

    private RecordedRun Play(StartRun start, long rounds, IProgress<long> progress, CancellationToken cancellation)
    {
        var recorder = new CurveRecorder();
        var reportAt = 1L;
        var state = decider.Handle(RunState.Initial, start, recorder).Unwrap().State;
        foreach (var played in Batches.Play(decider, state, rounds, recorder))
        {
            cancellation.ThrowIfCancellationRequested();
            if ((state = played.State).Run.Rounds >= reportAt)
            {
                progress.Report(state.Run.Rounds);
                reportAt = Checkpoints.After(state.Run.Rounds);
            }
        }

        return recorder.Finish(state);
    }

    /// <summary>
    /// The curves are read from the store, since a part of the run, or more than all, may be there already.
    /// </summary>
    private async Task<RecordedRun> KeepAsync(
        Contest contest, StartRun start, IProgress<long> progress, CancellationToken cancellation)
    {
        var rounds = contest.Options.Rounds;
        var simulation = new Simulation { Id = start.Run, Rounds = rounds, Seed = start.Seed, Progress = progress };
        await simulations.Handle(new SimulateRun(start.Scenario, simulation, contest.Problem), cancellation)
            .ConfigureAwait(false);
        var recorder = new CurveRecorder();
        var folding = Folding.Into(recorder) with { StopsAt = Folding.To(rounds).StopsAt, Problem = contest.Problem };
        return recorder.Finish((await loader.LoadAsync(start.Run, folding, cancellation).ConfigureAwait(false)).State);
    }
}
