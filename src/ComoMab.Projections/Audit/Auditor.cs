namespace ComoMab.Projections;

/// <summary>
/// Folds a history that it does not trust. For each event it works out the command that would have caused it, and lets
/// the rules of <see cref="Learner"/> decide that command again.
/// </summary>
internal sealed class Auditor(Decider decider)
{
    private readonly Learner _learner = new(decider);
    private bool _hasPolicy;
    private bool _hasEnvironment;
    private long _restricted;
    private long _expired;
    private long _cancelled;
    private long _changes;
    private bool _mustDecide;

    /// <summary>The fold of the events that have passed.</summary>
    public Workspace? Run { get; private set; }

    /// <summary>
    /// Whether the last event was a live run's expiry, which is only ever written with another event.
    /// </summary>
    public bool IsInsideWrite { get; private set; }

    /// <summary>Folds the next event, or else gives the reason why it cannot be the next.</summary>
    public string? Check(RunEvent happened)
    {
        try
        {
            if (Run is not { } run)
            {
                return CheckStart(happened);
            }

            var fault = happened is HistoryLoaded loaded ? CheckHistory(run, loaded)
                : run.IsLive ? CheckLive(run, happened) : CheckSimulated(run, happened);
            if (fault is null)
            {
                Count(run, happened);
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
        Ok = _hasPolicy,
        Run = Run?.Started.Run,
        Rounds = Run?.Rounds ?? 0,
        Reason = _hasPolicy || Run is null ? null : Learner.NoPolicy(Run.Started).Refusal.Message,
        DecisionsChecked = _hasPolicy,
        RewardsChecked = _hasEnvironment,
        Seed = Run?.Started.Seed,
        RestrictedRounds = _restricted,
        UnobservedRounds = _expired + (Run?.Ledger.PendingCount ?? 0),
        CancelledRounds = _cancelled,
        Changes = _changes,
    };

    private static string? CheckHistory(Workspace run, HistoryLoaded loaded)
    {
        var problem = new Problem(Resolution.Resolve(run.Started.Scenario with { History = loaded.History }));
        return run.EventCount != 1 || run.Actions is not null
            ? "A history can only be the second event of a run that learns arms."
            : Differences.Between(new HistoryLoaded { History = loaded.History, Time = run.Time }, loaded, problem);
    }

    /// <summary>What can be said of a decision without its policy.</summary>
    private static string? CheckFeasible(Workspace run, ActionSelected selected)
    {
        var isFeasible = run.Started.Scenario.Actions is ListActions list
            ? list.Items.ElementAtOrDefault(selected.Item ?? -1)?.Select(a => a.Arm)
                .SequenceEqual(run.Problem.NamesOf(selected.Arms)) == true
            : run.Problem.Space.Find(selected.Arms) == selected.Action;
        return selected.Round != run.Rounds + 1
            ? $"It decides round {selected.Round}, but round {run.Rounds + 1} is next."
            : !isFeasible ? "Its arms are not an action of the scenario."
            : selected.Arms.Any(arm => run.IsDisabled(arm) || selected.Without.Contains(arm))
                ? "It uses an arm that was left out."
            : null;
    }

    /// <summary>What can be said of simulated rewards without their environment.</summary>
    private static string? CheckPossible(Workspace run, ActionSelected due, RunEvent happened)
    {
        var objectives = run.Problem.Objectives;
        var rewards = happened is ArmsObserved observed ? observed.RewardList : ValueList<double>.Empty;
        var expected = new ArmsObserved { Round = due.Round, ArmList = due.Action.Arms, RewardList = rewards };
        return Differences.Between(expected, happened, run.Problem)
            ?? (rewards.Where((reward, cell) => !objectives[cell % objectives.Count].Admits(reward)).Any()
                ? "One of its rewards is missing or outside its range."
                : null);
    }

    private static RunCommand? CommandOf(Problem problem, RunEvent happened) => happened switch
    {
        ActionSelected selected => new SelectAction { Without = problem.NamesOf(selected.Without), Key = selected.Key },
        ArmsObserved observed => new ObserveRewards
        {
            Reports =
            [
                new RewardReport
                {
                    Round = observed.Round,
                    Rewards =
                    [
                        .. observed.Arms.Zip(observed.Rewards.Chunk(problem.Objectives.Count), (arm, values) => new Reward
                        {
                            Arm = problem.Arms[arm].Name,
                            Values = [.. values.Select(value => double.IsNaN(value) ? (double?)null : value)],
                        }),
                    ],
                },
            ],
        },
        DecisionCancelled cancelled => new CancelDecision { Round = cancelled.Round },
        PreferenceChanged changed => new ChangePreference { Preference = changed.Preference },
        ArmsChanged changed when problem.With(changed.Added) is var after => new ChangeArms
        {
            Add = changed.Added,
            Disable = after.NamesOf(changed.Disabled),
            Enable = after.NamesOf(changed.Enabled),
        },
        _ => null,
    };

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
            Time = started.Time,
        };
        var problem = Starting.ProblemOf(decider, command);
        var expected = Starting.Decide(command, problem, started.PolicyVersion).Started;
        var fault = Differences.Between(expected with { EngineVersion = started.EngineVersion }, started, problem);
        if (fault is null)
        {
            Run = decider.Open(started, problem);
            _hasPolicy = decider.PolicyOf(started) is not null;
            _hasEnvironment = !command.IsLive && decider.EnvironmentOf(problem.Scenario) is not null;
        }

        return fault;
    }

    private string? CheckSimulated(Workspace run, RunEvent happened)
    {
        var due = Simulator.Due(run);
        if (due is not null && !_hasEnvironment)
        {
            return CheckPossible(run, due, happened);
        }

        return due is not null || _hasPolicy || Expiry.Due(run, null, isDeciding: true) is not null
            ? Differences.Between(_learner.NextSimulated(run), happened, run.Problem)
            : happened is ActionSelected selected ? CheckFeasible(run, selected) : "A decision is due here.";
    }

    private string? CheckLive(Workspace run, RunEvent happened)
    {
        var time = IsInsideWrite ? run.Time : Expiry.Stamp(happened.Time, run.Time);
        if (happened is RoundsExpired && !IsInsideWrite)
        {
            _mustDecide = happened != Expiry.Due(run, time, isDeciding: false);
            return Differences.Between(Expiry.Due(run, time, isDeciding: _mustDecide), happened, run.Problem);
        }

        if (IsInsideWrite && _mustDecide && happened is not ActionSelected)
        {
            return "The expiry before it was due only ahead of a decision.";
        }

        var expected = Expiry.Due(run, time, isDeciding: happened is ActionSelected);
        return expected is null && !_hasPolicy && happened is ActionSelected selected ? CheckFeasible(run, selected)
            : Differences.Between(
                expected
                    ?? (CommandOf(run.Problem, happened) is { } command ? _learner.Next(run, command, time).Event
                        : null),
                happened,
                run.Problem);
    }

    private void Count(Workspace run, RunEvent happened)
    {
        var pendingBefore = run.Ledger.PendingCount;
        run.Evolve(happened);
        IsInsideWrite = happened is RoundsExpired && run.IsLive;
        _expired += happened is RoundsExpired ? pendingBefore - run.Ledger.PendingCount : 0;
        _restricted += happened is ActionSelected { Without.Count: > 0 } ? 1 : 0;
        _cancelled += happened is DecisionCancelled ? 1 : 0;
        _changes += happened is ArmsChanged or PreferenceChanged ? 1 : 0;
    }
}
