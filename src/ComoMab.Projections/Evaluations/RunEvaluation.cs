namespace ComoMab.Projections;

/// <summary>Evaluates a run. It is shown the run's events from the first, up to a state that is known already.</summary>
internal sealed class RunEvaluation : IProjection
{
    private const double ReadingShare = 0.9;

    private readonly List<Target> _targets;
    private readonly RunDecisions _decisions;
    private readonly ProgressStage _stage;

    /// <param name="registry">Knows the run's policies.</param>
    /// <param name="whole">The run after its last event.</param>
    /// <param name="names">The targets; none for all that apply.</param>
    /// <param name="seed">What the evaluation's random draws derive from.</param>
    /// <param name="stage">Is told how far it has come.</param>
    /// <param name="work">The steps that drawing decisions again may take.</param>
    public RunEvaluation(
        Registry registry, RunView whole, IReadOnlyList<string> names, ulong seed, ProgressStage stage, double work = Redraws.UsualWork)
    {
        _targets = Target.Parse(names, whole.Counts.HoldoutRounds > 0, RunRules.PlaceOf(whole));
        _stage = stage;
        foreach (var target in _targets.Where(target => target.Kind == TargetKind.Action))
        {
            // A misspelt arm is refused before the long work.
            target.ArmsIn(whole.Setup, RunRules.PlaceOf(whole));
        }

        var redraws = _targets.Exists(target => target.IsWeighted) ? new Redraws(registry, whole.Rounds, seed, work) : null;
        _decisions = new RunDecisions(whole, seed, redraws, stage.Part(0, ReadingShare));
    }

    public void Apply(RunView run, RunEvent happened) => _decisions.Apply(run, happened);

    public Evaluation Finish() => Evaluator.Of(_decisions.Finish(), _targets, isRun: true, _stage.Part(ReadingShare, 1));
}
