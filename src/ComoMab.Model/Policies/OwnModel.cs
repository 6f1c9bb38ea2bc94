namespace ComoMab.Model;

/// <summary>
/// A user's reward model as a run's state holds it. The model forks only when it next learns, since most commands teach it nothing.
/// </summary>
/// <param name="newModel">Makes the model.</param>
/// <param name="scenario">The run's scenario.</param>
/// <param name="since">How many decisions the run had made when the model started. It learns nothing of those.</param>
internal sealed class OwnModel(Func<Scenario, IRewardModel> newModel, Scenario scenario, long since) : IRunModel
{
    private IReadOnlyList<Objective> _ranges = scenario.Objectives;
    private long _since = since;
    private bool _isShared;

    public IRewardModel Model { get; private set; } = newModel.Invoke(scenario);

    public void Revise(in Revision revision, IEstimates arms)
    {
        if (revision.Round <= _since)
        {
            return;
        }

        Model = _isShared ? Model.Fork() : Model;
        _isShared = false;
        Model.Learn(new ArmOutcome
        {
            Arm = revision.Arm,
            Objective = revision.Objective,
            Round = revision.Round,
            Context = revision.Context,
            Score = double.IsNaN(revision.After) ? null : revision.After,
            Replaces = double.IsNaN(revision.Before) ? null : revision.Before,
        });
    }

    /// <summary>Under other ranges its scores would mean something else, so it then starts anew.</summary>
    public void Change(Setup setup, IEstimates arms, long rounds)
    {
        if (!setup.Objectives.Select(now => (now.Low, now.High)).SequenceEqual(_ranges.Select(was => (was.Low, was.High))))
        {
            Model = Make(setup.Scenario);
            _ranges = setup.Objectives;
            _since = rounds;
        }
    }

    /// <summary>A history has only sums, which the model finds in its scenario.</summary>
    public void Load(History history, Setup setup, IEstimates arms) => Model = Make(setup.Scenario with { History = history });

    public IRunModel Fork()
    {
        var fork = (OwnModel)MemberwiseClone();
        fork._isShared = true;
        return fork;
    }

    /// <summary>Nothing of it can be written, so its run keeps no snapshots.</summary>
    public void Write(SnapshotWriter writer)
    {
    }

    public void Read(SnapshotReader reader) => throw new InvalidOperationException("A run with a user's model keeps no snapshots.");

    private Func<Scenario, IRewardModel> Make { get; } = newModel;
}
