using System.Diagnostics;
using MediatR;

namespace ComoMab.App;

/// <summary>How to simulate a scenario.</summary>
public sealed record Simulation
{
    /// <summary>
    /// The run's ID; null for a fresh one. A stored run with this ID and the same set-up is continued.
    /// </summary>
    public string? Id { get; init; }

    /// <summary>The round to play up to.</summary>
    public long Rounds { get; init; } = 10_000;

    /// <summary>What every random draw derives from.</summary>
    public ulong Seed { get; init; }

    /// <summary>How many rounds late the rewards come.</summary>
    public int Delay { get; init; }

    /// <summary>Is told, now and then, how many rounds have been played.</summary>
    public IProgress<long>? Progress { get; init; }

    internal static string FreshId() =>
        $"run-{System.Security.Cryptography.RandomNumberGenerator.GetHexString(10, lowercase: true)}";
}

/// <param name="Scenario">What to simulate.</param>
/// <param name="Simulation">How.</param>
/// <param name="Problem">The scenario as <see cref="Starting.Simulated"/> gave it, where runs share that.</param>
internal sealed record SimulateRun(Scenario Scenario, Simulation Simulation, Problem? Problem = null)
    : IRequest<RunSummary>;

/// <summary>
/// Loads, decides and appends in batches of whole rounds. While one core decides a batch, the other writes, hashes and
/// stores the one before.
/// </summary>
internal sealed class SimulateRunHandler(IEventStore store, Decider decider, RunLoader loader, SnapshotCache snapshots)
    : IRequestHandler<SimulateRun, RunSummary>
{
    private const int BatchEvents = 8_192;
    private const int BatchCells = 200_000;

    /// <summary>The most work that a crash loses, and the longest wait for progress or for a stop.</summary>
    private static readonly TimeSpan s_batchTime = TimeSpan.FromMilliseconds(200);

    public async Task<RunSummary> Handle(SimulateRun request, CancellationToken cancellationToken)
    {
        var simulation = request.Simulation;
        if (simulation.Rounds < 1)
        {
            throw Refuse.Invalid("rounds", $"It is {simulation.Rounds}.", "Give a whole number from 1.");
        }

        var start = new StartRun
        {
            Run = simulation.Id ?? Simulation.FreshId(),
            Scenario = request.Scenario,
            Seed = simulation.Seed,
            Delay = simulation.Delay,
        };
        var beginning = Starting.Decide(decider, start, request.Problem);

        // A conflict means that a rival has stored the same next events, so a retry that is no further on is the last.
        for (var reached = -1L; ;)
        {
            var stored = await LoadAsync(beginning, cancellationToken).ConfigureAwait(false);
            var eventCount = stored?.Run.EventCount ?? 0;
            reached = eventCount > reached ? eventCount : throw StoreReading.BeingWritten(start.Run);
            var played = await PlayAsync(beginning, stored, simulation, cancellationToken).ConfigureAwait(false);
            if (played?.Mark.IsDueAtRest == true && played != stored)
            {
                await snapshots.SaveAsync(played).ConfigureAwait(false);
            }

            cancellationToken.ThrowIfCancellationRequested();
            if (played is not null)
            {
                return played.Summarise();
            }
        }
    }

    private static void Decide(Learner learner, RunProjection projection, long toRound, List<RunEvent> batch)
    {
        var (run, began) = (projection.Run, Stopwatch.GetTimestamp());
        var mostEvents = Math.Min(
            BatchEvents, BatchCells / (run.Started.MaxArmsPerAction * run.Problem.Objectives.Count));
        var roundsBetweenLooks = 1;
        do
        {
            for (var next = Math.Min(toRound, run.Rounds + roundsBetweenLooks); Learner.IsShortOf(run, next);)
            {
                batch.Add(learner.NextSimulated(run));
                projection.Evolve(batch[^1]);
            }

            // Quick rounds look at the clock seldom, since that costs as much as a part of a round.
            roundsBetweenLooks = 1 + (batch.Count / 64);
        }
        while (run.Rounds < toRound && batch.Count < mostEvents && Stopwatch.GetElapsedTime(began) < s_batchTime);
    }

    /// <returns>The run that this beginning started; null if it is not stored.</returns>
    private async Task<FoldedRun?> LoadAsync(Beginning beginning, CancellationToken cancellation)
    {
        var folding = new Folding { Problem = beginning.Problem };
        return await SameSetup.IsStoredAsync(loader, beginning, comparesSeed: true, cancellation).ConfigureAwait(false)
            ? await loader.LoadAsync(beginning.Started.Run, folding, cancellation).ConfigureAwait(false)
            : null;
    }

    /// <returns>The run as far as it was stored; null if a rival got in between.</returns>
    private async Task<FoldedRun?> PlayAsync(
        Beginning beginning, FoldedRun? stored, Simulation simulation, CancellationToken cancellation)
    {
        var projection = stored?.Projection.Fork()
            ?? RunProjection.Of(decider.Open(beginning.Started, beginning.Problem));
        List<RunEvent> batch = stored is null ? [.. beginning.Events] : [];
        batch.Skip(1).ToList().ForEach(projection.Evolve);
        var (learner, events) = (new Learner(decider), new EventWriter());
        using var blocks = new BlockWriter(stored?.Run.EventCount ?? 0, stored?.Head ?? default);
        var mark = stored?.Mark ?? default;
        var writing = Task.FromResult(true);
        try
        {
            while (Learner.IsShortOf(projection.Run, simulation.Rounds) && !cancellation.IsCancellationRequested)
            {
                Decide(learner, projection, simulation.Rounds, batch);
                if (!await writing.ConfigureAwait(false))
                {
                    return null;
                }

                var milestone = projection.Run.Rounds >= mark.NextMilestone ? projection.Fork() : null;
                (var decided, batch) = (batch, new List<RunEvent>(batch.Count));
                writing = Task.Run(() => WriteAsync(decided, milestone), CancellationToken.None);
                simulation.Progress?.Report(projection.Run.Rounds);
            }

            return !await writing.ConfigureAwait(false) ? null
                : blocks.Position == (stored?.Run.EventCount ?? 0) ? stored
                : new FoldedRun(projection, blocks.Head, mark);
        }
        finally
        {
            await ((Task)writing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        async Task<bool> WriteAsync(List<RunEvent> decided, RunProjection? milestone)
        {
            decided.ForEach(happened => blocks.Add(events.Write(blocks.Position, happened, beginning.Problem)));
            var written = blocks.Take();
            if (!await store.AppendAsync(beginning.Started.Run, written).ConfigureAwait(false))
            {
                return false;
            }

            mark = milestone is null ? mark.After(written.ByteCount())
                : await snapshots.SaveAsync(new FoldedRun(milestone, blocks.Head, mark)).ConfigureAwait(false);
            return true;
        }
    }
}
