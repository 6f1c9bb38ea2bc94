namespace ComoMab.Model;

/// <summary>Draws the rewards of a simulation's decisions from its environment.</summary>
internal sealed class Simulator
{
    private readonly IEnvironment _environment;
    private readonly Trial _trial;
    private readonly SeededRandom _random;
    private readonly Objective[] _objectives;

    public Simulator(Registry registry, RunView run, Scenario withData)
    {
        _environment = registry.EnvironmentOf(withData) ?? throw (withData.Environment is CustomRewards custom
            ? Refuse.Invalid(
                "environment",
                $"No environment named {Refuse.Quote(custom.Name)} is registered.",
                "Register it with Decider.WithEnvironment, in a program of your own.")
            : NoData());
        _trial = new Trial(withData, run.Started.Seed);
        _random = new SeededRandom(run.Started.Seed);
        _objectives = [.. withData.Objectives];
    }

    /// <summary>The decision whose rewards arrive now. One that expired first never gets any.</summary>
    public static LedgerEntry? Due(RunView run) =>
        run.Pending > 0 && run.Ledger.OldestPending is { } oldest && oldest.Round <= run.Rounds - run.Started.Delay ? oldest : null;

    /// <summary>
    /// What the next round is asked with: in a table of cases, the context and the available arms of the one that it draws.
    /// </summary>
    /// <param name="run">The run.</param>
    /// <param name="recorded">The context to take where the cases' own are not at hand; null to refuse then.</param>
    public Request NextRequest(RunView run, RequestContext? recorded = null)
    {
        if (_trial.Scenario.Environment is not CaseRewards { Cases: { } cases } table)
        {
            return Request.Plain;
        }

        var drawn = CaseEnvironment.CaseOf(_trial.SharedRandom(), run.Rounds + 1, cases.Count);
        return Request.Plain with
        {
            Arms = cases[drawn].Unavailable(run.Arms.Count) is [_, ..] absent
                ? new Restriction { Without = new Selected(run.Setup.NamesOf(absent), absent) }
                : Restriction.None,
            Context = table.Contexts?[drawn] ?? recorded ?? throw NoData(),
        };
    }

    public ArmsObserved Observe(LedgerEntry due)
    {
        var selected = due.Selected;
        var arms = due.Arms;
        var rewards = new double[arms.Count * _objectives.Length];
        _trial.Round = selected.Round;
        _trial.Arms = arms;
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

        for (var objective = 0; due.WholeObjectives >> objective != 0; objective++)
        {
            var value = _objectives[objective].IsPerAction && !due.HasExpired(objective) ? OutcomeOf(selected, objective) : double.NaN;
            for (var cell = objective; cell < rewards.Length && !double.IsNaN(value); cell += _objectives.Length)
            {
                rewards[cell] = value;
            }
        }

        return new ArmsObserved { Round = selected.Round, ArmList = arms, RewardList = new ValueList<double>(rewards) };
    }

    /// <summary>What a whole action earns: its mean is the sum of its arms' means, held within the range.</summary>
    private double OutcomeOf(ActionSelected selected, int objective)
    {
        var range = _objectives[objective];
        var scenario = _trial.Scenario;
        var mean = selected.Arms.Select(
            (arm, slot) => scenario.Actions.WeightOf(selected.Action, slot, objective) * scenario.Arms[arm].Means![objective]).Sum();
        mean = Math.Clamp(mean, range.Low, range.High);
        var chance = _random.At(selected.Round, Purpose.SharedReward, 1 + objective).NextDouble();
        return scenario.Environment is ConstantRewards ? mean : chance < (mean - range.Low) / range.Width ? range.High : range.Low;
    }

    private static RefusalException NoData() =>
        Refuse.Invalid("environment", "Its rewards come from a file.", "Give the scenario that names the file.");

    private RefusalException OutOfRange(long round, int arm, Objective objective, double value) => Refuse.As(
        RefusalKind.OutOfRange,
        $"environment {Refuse.Quote(_environment.Name)}, round {round}, arm {Refuse.Quote(_trial.Scenario.Arms[arm].Name)}, "
        + $"objective {Refuse.Quote(objective.Name)}",
        $"The reward {Refuse.Number(value)} is not in the objective's range.",
        $"Give a number from {Refuse.Number(objective.Low)} to {Refuse.Number(objective.High)}.");
}
