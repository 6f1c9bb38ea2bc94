using System.Security.Cryptography;

namespace ComoMab.App;

/// <summary>Starts a live run, or finds it started with the same set-up.</summary>
/// <param name="Run">Its ID.</param>
/// <param name="Scenario">Its set-up.</param>
/// <param name="Seed">Null for one from a secure source.</param>
/// <param name="From">The run whose observations it starts with, if any.</param>
internal sealed record StartLiveRun(string Run, Scenario Scenario, ulong? Seed, string? From = null) : IOperation<Opened>, IRunRequest;

/// <summary>Whether a start made its run, and if so what that took over from another and what it left.</summary>
internal sealed record Opened(bool IsNew, IReadOnlyList<string> Notices);

internal sealed class StartLiveRunHandler(IEventStore store, Decider decider, RunLoader loader, RunWriters writers, TimeProvider clock)
    : IHandler<StartLiveRun, Opened>
{
    public async Task<Opened> Handle(StartLiveRun request, CancellationToken cancellationToken)
    {
        var inheritance = request.From is not { } source ? null
            : new Inheritance(await writers.ReadAsync(source, cancellationToken).ConfigureAwait(false));
        var start = new StartRun
        {
            Run = request.Run,
            Scenario = inheritance?.WithHistory(request.Scenario) ?? request.Scenario,
            Seed = request.Seed ?? BitConverter.ToUInt64(RandomNumberGenerator.GetBytes(sizeof(ulong))),
            IsLive = true,
            Time = clock.GetUtcNow(),
        };
        var started = decider.Handle(RunState.Initial, start).Unwrap();
        using var appender = new RunAppender(store, request.Run, null);
        appender.Add(started.Events, started.State);
        var state = started.State;
        foreach (var changed in inheritance?.Changes(decider, started.State, start.Time) ?? [])
        {
            appender.Add(changed.Events, changed.State);
            state = changed.State;
        }

        cancellationToken.ThrowIfCancellationRequested();
        if (await appender.AppendAsync().ConfigureAwait(false) is { } bytes)
        {
            writers.Adopt(new FoldedRun(new RunProjection(state, null), appender.Head, default(SnapshotMark).After(bytes)));
            return new Opened(true, inheritance?.Notices ?? []);
        }

        var beginning = new Beginning(started.Events, started.State.Run.EnabledArms.Problem, request.Scenario.NamesPolicy);
        return await SameSetup.IsStoredAsync(loader, beginning, request.Seed is not null, cancellationToken).ConfigureAwait(false)
            ? new Opened(false, [])
            : throw StoreReading.BeingWritten(request.Run);
    }
}
