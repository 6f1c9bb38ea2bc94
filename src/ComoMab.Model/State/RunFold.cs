namespace ComoMab.Model;

/// <summary>
/// Evolve over many events, as a builder is to an immutable list: it takes them one by one, and gives a <see cref="RunState"/> when
/// asked. It has one owner. Until it takes an event it costs nothing, and the state that it started from never changes.
/// </summary>
/// <param name="start">The state to go on from.</param>
/// <param name="policies">The policies whose own states are folded too.</param>
internal sealed class RunFold(RunState start, PolicySet policies)
{
    private RunState _frozen = start;
    private Workspace? _open;

    /// <summary>The scenario of the first event, compiled already.</summary>
    public Problem? Problem { get; init; }

    /// <summary>Is shown each event.</summary>
    public IProjection? Projection { get; init; }

    /// <summary>The run as it stands, until the next event; null before the first.</summary>
    public RunView? View => _open ?? _frozen.View;

    /// <exception cref="RefusalException">The event cannot follow those before it.</exception>
    public void Evolve(RunEvent happened)
    {
        EventChecks.Check(View, happened);
        EvolveDecided(happened);
    }

    /// <summary>Takes an event that the rules have just decided, and that therefore needs no check.</summary>
    public void EvolveDecided(RunEvent happened)
    {
        if ((_open ??= _frozen.Thaw()) is { } run)
        {
            Projection?.Apply(run, happened);
            run.Evolve(happened, policies);
            return;
        }

        _open = Workspace.Open((RunStarted)happened, Problem, policies);
        Projection?.Apply(_open, happened);
    }

    /// <summary>The state so far. The fold may go on.</summary>
    public RunState Freeze()
    {
        _frozen = _open is null ? _frozen : new RunState(_open);
        _open = null;
        return _frozen;
    }
}
