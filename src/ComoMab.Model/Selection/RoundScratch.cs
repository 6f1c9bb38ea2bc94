namespace ComoMab.Model;

/// <summary>
/// The scratch space in which one run's rounds are decided and simulated. The run's states pass it on, so that nothing is built
/// twice, and whoever finds it in use makes another. No result depends on it.
/// </summary>
internal sealed class RoundScratch : IDisposable
{
    private readonly System.Runtime.CompilerServices.StrongBox<object?> _home;
    private readonly StateSize _size;
    private readonly Registry _known;
    private Selector? _selector;
    private Setup? _selectorSetup;
    private Simulator? _simulator;

    private RoundScratch(RunView run, Registry known)
    {
        _home = run.Scratch;
        _size = run.Size;
        _known = known;
    }

    /// <summary>Takes the run's scratch space until it is disposed.</summary>
    public static RoundScratch Of(RunView run, Registry known) =>
        Interlocked.Exchange(ref run.Scratch.Value, null) is RoundScratch kept && kept._known == known
            ? kept
            : new RoundScratch(run, known);

    /// <summary>Decides a request, with the selector that suits the run.</summary>
    public ActionSelected Select(RunView run, in Request request) =>
        RequestSelector.Serves(run) ? new RequestSelector(run, request).Select() : SelectorFor(run).Select(run, request);

    public Selector SelectorFor(RunView run)
    {
        if (_selector is null || _selectorSetup != run.Setup)
        {
            var policy = _known.Policies.Of(run.Started, run.Setup) ?? throw PolicySet.Missing(run.Started, run.Setup);
            var fits = _selector?.Policy == policy && _selector.EnabledArms == Selector.EnabledArmsOf(run.Setup, run.LearnsActions);
            _selector = fits ? _selector! : new Selector(run, policy);
            _selectorSetup = run.Setup;
        }

        return _selector;
    }

    /// <summary>The simulator of the scenario that the run was opened with.</summary>
    public Simulator SimulatorFor(RunView run) => _simulator ??= new Simulator(_known, run, run.Setup.WholeTable.Problem.Scenario);

    public void Dispose()
    {
        _selector?.Release();
        _size.ScratchBytes = _selector?.BufferBytes ?? 0;
        Volatile.Write(ref _home.Value, this);
    }
}
