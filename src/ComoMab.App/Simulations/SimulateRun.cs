using System.Diagnostics;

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
    : IOperation<RunSummary>;

/// <summary>
/// Loads, decides and appends in batches of whole rounds. While one core decides a batch, the other writes, hashes and
/// stores the one before.
/// </summary>
internal sealed class SimulateRunHandler(IEventStore store, Decider decider, RunLoader loader, SnapshotCache snapshots, TimeProvider clock)
    : IHandler<SimulateRun, RunSummary>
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
            Problem = request.Problem,
        };
        var beginning = Starting.Decide(decider.Registry, start);
        start = start with { Problem = beginning.Problem };

        // A conflict means that a rival has stored the same next events, so a retry that is no further on is the last.
        for (var reached = -1L; ;)
        {
            var stored = await LoadAsync(beginning, cancellationToken).ConfigureAwait(false);
            var eventCount = stored?.Run.EventCount ?? 0;
            reached = eventCount > reached ? eventCount : throw StoreReading.BeingWritten(start.Run);
            var played = await PlayAsync(start, stored, simulation, cancellationToken).ConfigureAwait(false);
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

    /// <summary>Adds to a batch until it is large or has taken long.</summary>
    /// <returns>False if the simulation is at its end.</returns>
    private static bool Fill(Batch batch, IEnumerator<Transition> playing)
    {
        var began = Stopwatch.GetTimestamp();
        while (playing.MoveNext())
        {
            batch.Add(playing.Current);
            var run = playing.Current.State.Run;
            if (batch.Events.Count >= Math.Min(BatchEvents, BatchCells / (run.Started.MaxArmsPerAction * run.Objectives.Count))
                || Stopwatch.GetElapsedTime(began) > s_batchTime)
            {
                return true;
            }
        }

        return false;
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
    private async Task<FoldedRun?> PlayAsync(StartRun start, FoldedRun? stored, Simulation simulation, CancellationToken cancellation)
    {
        var tally = stored?.Projection.Tally?.Fork() ?? new RegretTally();
        var batch = new Batch(stored?.State ?? RunState.Initial);
        if (stored is null)
        {
            batch.Add(decider.Handle(RunState.Initial, start, tally).Unwrap());
        }

        var state = batch.State;
        var mark = stored?.Mark ?? default;
        var writing = Task.FromResult(true);
        using var playing = Batches.Play(decider, state, simulation.Rounds, tally).GetEnumerator();
        using var appender = new RunAppender(store, start.Run, stored);
        try
        {
            for (var goesOn = true; goesOn && !cancellation.IsCancellationRequested;)
            {
                var began = clock.GetTimestamp();
                goesOn = Fill(batch, playing);
                var work = clock.GetElapsedTime(began);
                if (!await writing.ConfigureAwait(false))
                {
                    return null;
                }

                if (batch.Events.Count > 0)
                {
                    var decided = batch;
                    state = batch.State;
                    batch = new Batch(batch.State);
                    mark = mark.After(0, work);
                    var milestone = mark.IsMilestone(state.Run.Rounds) ? new RunProjection(state, tally.Fork()) : null;
                    writing = Task.Run(() => WriteAsync(decided, milestone), CancellationToken.None);
                    simulation.Progress?.Report(state.Run.Rounds);
                }
            }

            return !await writing.ConfigureAwait(false) ? null
                : appender.Position == (stored?.Run.EventCount ?? 0) ? stored
                : new FoldedRun(new RunProjection(state, tally), appender.Head, mark);
        }
        finally
        {
            await ((Task)writing).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }

        async Task<bool> WriteAsync(Batch decided, RunProjection? milestone)
        {
            appender.Add(decided.Events, decided.State);
            if (await appender.AppendAsync().ConfigureAwait(false) is not { } bytes)
            {
                return false;
            }

            mark = milestone is null ? mark.After(bytes)
                : await snapshots.SaveAsync(new FoldedRun(milestone, appender.Head, mark)).ConfigureAwait(false);
            return true;
        }
    }

    /// <summary>The events of some commands in a row, and the state after the last.</summary>
    private sealed class Batch(RunState before)
    {
        public List<RunEvent> Events { get; } = [];

        public RunState State { get; private set; } = before;

        public void Add(Transition played)
        {
            Events.AddRange(played.Events);
            State = played.State;
        }
    }
}
