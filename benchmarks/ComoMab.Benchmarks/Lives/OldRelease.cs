namespace ComoMab.Benchmarks;

/// <summary>A server of an earlier release: it decides by that release's rules and policies, which today's would first replace.</summary>
internal sealed class OldRelease : IDisposable
{
    private readonly RunAppender _appender;
    private RunState _state = RunState.Initial;

    public OldRelease(IEventStore store, StartRun start, Rules rules, DateTimeOffset now)
    {
        _appender = new RunAppender(store, start.Run, null);
        var started = (RunStarted)Decider.Default.Handle(_state, start with { IsLive = true, Time = now }).Unwrap().Events[0];
        Add(started with { Rules = rules.Versions, PolicyVersion = 1 });
    }

    /// <returns>Null if the command is refused, or is a repeat.</returns>
    public Receipt? Send(RunCommand command, DateTimeOffset now)
    {
        // A command that is refused ends no wait.
        var run = _state;
        List<RunEvent> events = [];
        while (Expiry.Due(run.Run, now, isDeciding: command is SelectAction) is { } due)
        {
            events.Add(due);
            run = Decider.Default.Evolve(run, due);
        }

        using var scratch = RoundScratch.Of(run.Run, Decider.Default.Registry);
        var step = Results.Catch(() => RunRules.Next(Decider.Default.Registry, scratch, run.Run, command, now));
        if (step is not { IsOk: true, ResultValue.Event: { } happened })
        {
            return null;
        }

        events.Add(happened);
        events.ForEach(Add);
        var receipt = new Receipt { Position = _appender.Position - 1, Hash = _appender.Head.ToString() };
        return happened is ActionSelected selected ? Decision.Of(selected, _state.Run.Setup, receipt) : receipt;
    }

    public Task StoreAsync() => _appender.AppendAsync();

    public void Dispose() => _appender.Dispose();

    private void Add(RunEvent happened)
    {
        _state = Decider.Default.Evolve(_state, happened);
        _appender.Add([happened], _state);
    }
}
