using MediatR;

namespace ComoMab.App;

internal sealed record ComparePolicies(Scenario Scenario, ComparisonOptions Options) : IRequest<Comparison>;

/// <summary>Plays every policy on every seed, one run on each core, in memory unless the runs are to be kept.</summary>
internal sealed class ComparePoliciesHandler(
    Decider decider, RunLoader loader, IRequestHandler<SimulateRun, RunSummary> simulations)
    : IRequestHandler<ComparePolicies, Comparison>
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
        var (rounds, progress) = (contest.Options.Rounds, contest.NewProgress());
        try
        {
            if (!tally.IsRefusedBefore(index))
            {
                tally.Add(index, contest.Options.Keep
                    ? await KeepAsync(contest, contest.StartOf(tally, index), progress, cancellation)
                        .ConfigureAwait(false)
                    : Play(contest.Begin(tally, index), rounds, progress, cancellation));
            }
        }
        catch (RefusalException refused) when (refused.Refusal.Kind == RefusalKind.TooLarge)
        {
            // Under uniform sampling one policy's fronts may outgrow the budget while another's do not.
            tally.LeaveOut(index, refused.Refusal);
        }

        progress.Report(rounds);
    }

    private RecordedRun Play(Beginning beginning, long rounds, IProgress<long> progress, CancellationToken cancellation)
    {
        var projection = RunProjection.Of(decider.Open(beginning.Started, beginning.Problem));
        beginning.Events.Skip(1).ToList().ForEach(projection.Evolve);
        var (run, learner, recorder) = (projection.Run, new Learner(decider), new CurveRecorder());
        foreach (var checkpoint in Checkpoints.Through(rounds))
        {
            while (Learner.IsShortOf(run, checkpoint))
            {
                cancellation.ThrowIfCancellationRequested();
                var next = learner.NextSimulated(run);
                recorder.Before(projection, next);
                projection.Evolve(next);
            }

            progress.Report(checkpoint);
        }

        return recorder.Finish(projection);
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
        var folding = StoredCurves.Recording(recorder, rounds) with { Problem = contest.Problem };
        return recorder.Finish(
            (await loader.LoadAsync(start.Run, folding, cancellation).ConfigureAwait(false)).Projection);
    }
}
