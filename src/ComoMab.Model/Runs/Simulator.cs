namespace ComoMab.Model;

/// <summary>Draws the rewards of a simulation's decisions from its environment.</summary>
internal sealed class Simulator
{
    private readonly IEnvironment _environment;
    private readonly Trial _trial;
    private readonly Objective[] _objectives;

    public Simulator(Decider decider, Workspace run, Scenario withData)
    {
        _environment = decider.EnvironmentOf(withData) ?? throw (withData.Environment is CustomRewards custom
            ? Refuse.Invalid(
                "environment",
                $"No environment named {Refuse.Quote(custom.Name)} is registered.",
                "Register it with Decider.WithEnvironment, in a program of your own.")
            : Refuse.Invalid("environment", "Its rewards come from a file.", "Give the scenario that names the file."));
        _trial = new Trial(withData, run.Started.Seed);
        _objectives = [.. withData.Objectives];
    }

    /// <summary>The decision whose rewards arrive now. One that expired first never gets any.</summary>
    public static ActionSelected? Due(Workspace run) =>
        run.Ledger.OldestPending is { } oldest && oldest.Round <= run.Rounds - run.Started.Delay ? oldest : null;

    public ArmsObserved Observe(ActionSelected selected)
    {
        var arms = selected.Action.Arms;
        var rewards = new double[arms.Count * _objectives.Length];
        (_trial.Round, _trial.Arms) = (selected.Round, arms);
        for (var slot = 0; slot < arms.Count; slot++)
        {
            var drawn = rewards.AsSpan(slot * _objectives.Length, _objectives.Length);
            _environment.Draw(_trial, arms[slot], drawn);
            for (var objective = 0; objective < drawn.Length; objective++)
            {
                if (!_objectives[objective].Admits(drawn[objective]))
                {
                    var place = $"environment {Refuse.Quote(_environment.Name)}, round {selected.Round}";
                    var arm = _trial.Scenario.Arms[arms[slot]].Name;
                    throw Observing.OutOfRange(place, arm, _objectives[objective], drawn[objective]);
                }
            }
        }

        return new ArmsObserved { Round = selected.Round, ArmList = arms, RewardList = new ValueList<double>(rewards) };
    }
}
