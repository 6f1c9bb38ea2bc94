using System.Security.Cryptography;

namespace ComoMab.App;

/// <summary>Starts a live run, or finds it started with the same set-up. The answer is whether it is new.</summary>
/// <param name="Run">Its ID.</param>
/// <param name="Scenario">Its set-up.</param>
/// <param name="Seed">Null for one from a secure source.</param>
/// <param name="From">The run whose observations it starts with, if any.</param>
internal sealed record StartLiveRun(string Run, Scenario Scenario, ulong? Seed, string? From = null) : IOperation<bool>, IRunRequest;

internal sealed class StartLiveRunHandler(IEventStore store, Decider decider, RunLoader loader, RunWriters writers, TimeProvider clock)
    : IHandler<StartLiveRun, bool>
{
    public async Task<bool> Handle(StartLiveRun request, CancellationToken cancellationToken)
    {
        var scenario = request.From is not { } source ? request.Scenario
            : Inheriting(request.Scenario, await writers.ReadAsync(source, cancellationToken).ConfigureAwait(false));
        var start = new StartRun
        {
            Run = request.Run,
            Scenario = scenario,
            Seed = request.Seed ?? BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(sizeof(ulong))),
            IsLive = true,
            Time = clock.GetUtcNow(),
        };
        var started = decider.Handle(RunState.Initial, start).Unwrap();
        using var appender = new RunAppender(store, request.Run, null);
        appender.Add(started.Events, started.State);
        cancellationToken.ThrowIfCancellationRequested();
        if (await appender.AppendAsync().ConfigureAwait(false) is { } bytes)
        {
            writers.Adopt(new FoldedRun(new RunProjection(started.State, null), appender.Head, default(SnapshotMark).After(bytes)));
            return true;
        }

        var beginning = new Beginning(started.Events, started.State.Run.EnabledArms.Problem);
        return await SameSetup.IsStoredAsync(loader, beginning, request.Seed is not null, cancellationToken).ConfigureAwait(false)
            ? false
            : throw StoreReading.BeingWritten(request.Run);
    }

    /// <summary>
    /// The scenario with all that another run has learned as its history, matched by the names of arms and objectives. The scenario's
    /// own history counts only where that run knows nothing, since it may have started from the same.
    /// </summary>
    private static Scenario Inheriting(Scenario given, FoldedRun source)
    {
        var scenario = Resolution.Resolve(given);
        var run = source.Run;
        var own = scenario.History?.Arms.ToDictionary(past => past.Arm) ?? [];
        var columns = scenario.Objectives
            .Select(wanted => run.Objectives.TakeWhile(o => !o.Name.Equals(wanted.Name, StringComparison.OrdinalIgnoreCase)).Count())
                .ToList();
        var hasObjective = columns.Exists(column => column < run.Objectives.Count);
        if (!hasObjective || scenario.Arms.All(arm => run.Setup.FindArm(arm.Name) is null))
        {
            throw Refuse.Invalid(
                $"from {Refuse.Quote(source.Id)}",
                $"That run has none of the scenario's {(hasObjective ? "arms" : "objectives")}, so there is nothing to start with.",
                $"Use its names: {Refuse.Some(hasObjective ? run.Arms.Select(arm => arm.Name) : run.Objectives.Select(o => o.Name))}.");
        }

        foreach (var (wanted, column) in scenario.Objectives.Zip(columns).Where(pair => pair.Second < run.Objectives.Count))
        {
            SetupChanges.CheckHolds(wanted, run.Marks[column]);
        }

        var arms = scenario.Arms.Select(arm => new ArmHistory
        {
            Arm = arm.Name,
            Samples = [.. columns.Select(
                (column, j) => Learned(arm.Name, column) ?? own.GetValueOrDefault(arm.Name)?.Samples[j] ?? new Sample())],
        });
        return scenario with
        {
            History = new History
            {
                Run = source.Id,
                Sha256 = source.Head.ToString(),
                Arms = [.. arms.Where(a => a.Samples.Any(s => s.Count > 0))],
                Contexts = scenario.Context.Equals(run.Scenario.Context)
                    ? (run.Model as BayesModel)?.Contexts?.Sums().Translated(run.Scenario, scenario) : null,
            },
        };

        Sample? Learned(string name, int column)
        {
            if (column == run.Objectives.Count || run.Setup.FindArm(name) is not { } arm || run.Estimates[arm, column].Mean is not { } mean)
            {
                return null;
            }

            var estimate = run.Estimates.EstimateOf(arm, column, run.Rounds);
            var range = run.Objectives[column];
            return new Sample
            {
                Count = Math.Max(1, (long)Math.Round(estimate.Count)),
                Mean = Math.Clamp(mean, range.Low, range.High),
                Variance = Math.Min(0.25, estimate.Variance) * range.Width * range.Width,
            };
        }
    }
}
