namespace ComoMab.Projections;

/// <summary>
/// Folds a history that it does not trust. For each event it works out the command that would have caused it, and lets
/// <see cref="RunRules"/> decide that command again.
/// </summary>
internal sealed class Auditor(Decider decider)
{
    private RunFold? _fold;
    private RoundScratch? _scratch;
    private bool _hasPolicy;
    private Refusal? _missingPolicy;
    private bool _hasEnvironment;
    private long _restricted;
    private long _changes;
    private bool _mustDecide;

    /// <summary>The fold of the events that have passed.</summary>
    public RunView? Run => _fold?.View;

    /// <summary>Why some decisions were not derived again; null if all were.</summary>
    public Refusal? MissingPolicy => _missingPolicy;

    /// <summary>
    /// Whether the last event was a live run's expiry or its new candidates, which are only ever written with another event.
    /// </summary>
    public bool IsInsideWrite { get; private set; }

    private RoundScratch Scratch => _scratch ??= RoundScratch.Of(Run!, decider.Registry);

    /// <summary>Folds the next event, or else gives the reason why it cannot be the next.</summary>
    public string? Check(RunEvent happened)
    {
        try
        {
            var fault = Run is not { } run ? CheckStart(happened)
                : happened is HistoryLoaded loaded ? CheckHistory(run, loaded)
                : run.IsLive ? CheckLive(run, happened) : CheckSimulated(run, happened);
            if (fault is null)
            {
                Accept(happened);
            }

            return fault;
        }
        catch (RefusalException refused)
        {
            return $"The rules refuse it: {refused.Refusal.Place}: {refused.Refusal.Problem}";
        }
    }

    /// <summary>The result for the events so far, if they are all.</summary>
    public Verification Result() => new()
    {
        Ok = Run is not null && _missingPolicy is null,
        Run = Run?.Started.Run,
        Rounds = Run?.Rounds ?? 0,
        Reason = _missingPolicy?.Message,
        DecisionsChecked = Run is not null && _missingPolicy is null,
        RewardsChecked = _hasEnvironment,
        Seed = Run?.Started.Seed,
        RestrictedRounds = _restricted,
        UnobservedRounds = Run is { } run ? run.Counts.Expired + run.Pending : 0,
        CancelledRounds = Run?.Counts.Cancelled ?? 0,
        CorrectedRewards = Run?.Counts.Corrected ?? 0,
        ClockSteps = Run?.Counts.ClockSteps ?? 0,
        Changes = _changes,
    };

    private static string? CheckHistory(RunView run, HistoryLoaded loaded) => run.EventCount != 1 || run.LearnsActions
        ? "A history can only be the second event of a run that learns arms."
        : Differences.Between(new HistoryLoaded { History = loaded.History, Time = run.Time }, loaded, run.Setup);

    /// <summary>What can be said of a decision without its policy.</summary>
    private static string? CheckFeasible(RunView run, ActionSelected selected)
    {
        var enabled = Selector.EnabledArmsOf(run.Setup, run.LearnsActions);
        var asked = selected.Restriction;
        var isFeasible = run.Scenario.Actions is ListActions list
            ? list.Items.ElementAtOrDefault(selected.Item ?? -1)?.Select(a => a.Arm).SequenceEqual(run.Setup.NamesOf(selected.Arms)) == true
            : enabled.Find(selected.Arms) is { } found && enabled.ToArms(found) == selected.Action;
        return selected.Round != run.Rounds + 1 ? $"It decides round {selected.Round}, but round {run.Rounds + 1} is next."
            : selected.Arms.Any(
                arm => run.IsDisabled(arm) || selected.Without.Contains(arm) || !(asked.Only.IsEmpty || selected.Only.Contains(arm)))
                ? "It uses an arm that was left out."
            : !isFeasible ? "Its arms are not an action of the scenario."
            : !selected.With.All(selected.Arms.Contains) ? "It lacks an arm that was asked for."
            : null;
    }

    /// <summary>What can be said of simulated rewards without their environment.</summary>
    private static string? CheckPossible(RunView run, LedgerEntry due, RunEvent happened)
    {
        var objectives = run.Objectives;
        var rewards = happened is ArmsObserved observed ? observed.RewardList : ValueList<double>.Empty;
        var expected = new ArmsObserved { Round = due.Round, ArmList = due.Arms, RewardList = rewards };
        return Differences.Between(expected, happened, run.Setup)
            ?? (rewards.Where(
                (reward, cell) => !due.HasExpired(cell % objectives.Count) && !objectives[cell % objectives.Count].Admits(reward)).Any()
                ? "One of its rewards is missing or outside its range."
                : null);
    }

    private string? CheckStart(RunEvent happened)
    {
        if (happened is not RunStarted started)
        {
            return "A history must begin with RunStarted.";
        }

        var command = new StartRun
        {
            Run = started.Run,
            Scenario = started.Scenario,
            Seed = started.Seed,
            Delay = started.Delay,
            IsLive = started.Scenario.Environment is null,
            Versions = new(started.PolicyVersion, started.Rules),
            Time = started.Time,
        };
        var beginning = Starting.Decide(decider.Registry, command);
        _fold = decider.BeginFold(RunState.Initial, problem: beginning.Problem);
        _hasEnvironment = !command.IsLive && decider.Registry.EnvironmentOf(beginning.Problem.Scenario) is not null;
        return Differences.Between(
            beginning.Started with { EngineVersion = started.EngineVersion }, started, RuleBook.SetupOf(started, beginning.Problem));
    }

    private string? CheckSimulated(RunView run, RunEvent happened)
    {
        var due = Simulator.Due(run);
        if (due is not null && !_hasEnvironment)
        {
            return CheckPossible(run, due, happened);
        }

        return due is not null || _hasPolicy || Expiry.Due(run, null, isDeciding: true) is not null
            ? Differences.Between(RunRules.NextSimulated(Scratch, run, request: RequestOf(run, happened)), happened, run.Setup)
            : happened is ActionSelected selected ? CheckFeasible(run, selected) : "A decision is due here.";
    }

    /// <summary>A run of cases does not record its table of contexts, so each decision's own is taken on trust.</summary>
    private Request RequestOf(RunView run, RunEvent happened) =>
        run.Scenario.Environment is not CaseRewards || happened is not ActionSelected selected ? Request.Plain
        : _hasEnvironment
            ? Scratch.SimulatorFor(run).NextRequest(run, run.Scenario.Context.Count > 0 ? selected.Context : RequestContext.Empty)
        : Request.Plain with { Arms = new() { Without = selected.Restriction.Without }, Context = selected.Context };

    private string? CheckLive(RunView run, RunEvent happened)
    {
        var time = IsInsideWrite ? run.Time : Clock.Stamp(run, happened.Time);
        _mustDecide &= IsInsideWrite;
        if (happened is RoundsExpired)
        {
            _mustDecide |= Expiry.Due(run, time, isDeciding: false) is null;
            return Differences.Between(Expiry.Due(run, time, isDeciding: true), happened, run.Setup);
        }

        if (_mustDecide && happened is not (ActionSelected or ArmsChanged { OfferedAt: not null }))
        {
            return "The event before it was due only ahead of a decision.";
        }

        var expected = Expiry.Due(run, time, isDeciding: happened is ActionSelected);
        return expected is null && !_hasPolicy && happened is ActionSelected selected ? CheckFeasible(run, selected)
            : Differences.Between(
                expected
                    ?? (Causes.Of(run, happened) is { } command
                        ? RunRules.Next(decider.Registry, Scratch, run, command, time).Event
                        : null),
                happened,
                run.Setup);
    }

    private void Accept(RunEvent happened)
    {
        _fold!.Evolve(happened);
        var run = Run!;
        IsInsideWrite = happened is RoundsExpired or ArmsChanged { OfferedAt: not null } && run.IsLive;
        _mustDecide |= happened is ArmsChanged { OfferedAt: not null };
        _restricted += happened is ActionSelected { Restriction.IsEmpty: false } && run.IsLive ? 1 : 0;
        _changes += happened is ArmsChanged { OfferedAt: null } or PreferenceChanged or SetupChanged ? 1 : 0;
        if (happened is RunStarted or SetupChanged)
        {
            _hasPolicy = decider.Policies.Of(run.Started, run.Setup) is not null;
            _missingPolicy ??= _hasPolicy ? null : PolicySet.Missing(run.Started, run.Setup).Refusal;
        }
    }
}
