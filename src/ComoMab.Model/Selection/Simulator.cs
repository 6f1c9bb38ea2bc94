namespace ComoMab.Model;

/// <summary>Draws the rewards of a simulation's decisions from its environment.</summary>
internal sealed class Simulator
{
    private readonly IEnvironment _environment;
    private readonly Trial _trial;
    private readonly Objective[] _objectives;

    public Simulator(Registry registry, RunView run, Scenario withData)
    {
        _environment = registry.EnvironmentOf(withData) ?? throw (withData.Environment is CustomRewards custom
            ? Refuse.Invalid(
                "environment",
                $"No environment named {Refuse.Quote(custom.Name)} is registered.",
                "Register it with Decider.WithEnvironment, in a program of your own.")
            : Refuse.Invalid("environment", "Its rewards come from a file.", "Give the scenario that names the file."));
        _trial = new Trial(withData, run.Started.Seed);
        _objectives = [.. withData.Objectives];
    }

    /// <summary>The decision whose rewards arrive now. One that expired first never gets any.</summary>
    public static LedgerEntry? Due(RunView run) =>
        run.Pending > 0 && run.Ledger.OldestPending is { } oldest && oldest.Round <= run.Rounds - run.Started.Delay ? oldest : null;

    public ArmsObserved Observe(LedgerEntry due)
    {
        var (selected, arms) = (due.Selected, due.Arms);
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
                    throw OutOfRange(selected.Round, arms[slot], _objectives[objective], drawn[objective]);
                }

                // A reward whose own wait has ended comes too late.
                drawn[objective] = due.HasExpired(objective) ? double.NaN : drawn[objective];
            }
        }

        return new ArmsObserved { Round = selected.Round, ArmList = arms, RewardList = new ValueList<double>(rewards) };
    }

    private RefusalException OutOfRange(long round, int arm, Objective objective, double value) => Refuse.Invalid(
        $"environment {Refuse.Quote(_environment.Name)}, round {round}, arm {Refuse.Quote(_trial.Scenario.Arms[arm].Name)}, "
        + $"objective {Refuse.Quote(objective.Name)}",
        $"The reward {Refuse.Number(value)} is not in the objective's range.",
        $"Give a number from {Refuse.Number(objective.Low)} to {Refuse.Number(objective.High)}.").Because(RefusalCode.OutOfRange);
}
