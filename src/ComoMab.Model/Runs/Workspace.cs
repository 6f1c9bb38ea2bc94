namespace ComoMab.Model;

/// <summary>
/// A run's state while one owner folds events into it. A copy for each event would be too slow, so a batch folds many
/// and then forks once; forks share whatever neither side changes.
/// </summary>
internal sealed class Workspace
{
    /// <param name="started">The run's first event.</param>
    /// <param name="problem">Its scenario, compiled already; null to compile that when it is needed.</param>
    /// <param name="follower">
    /// The run's policy, where that folds a state of its own and will be asked to decide.
    /// </param>
    public Workspace(RunStarted started, Problem? problem = null, IStatefulPolicy? follower = null)
    {
        var scenario = started.Scenario;
        Started = started;
        Problem = problem ?? new Problem(scenario);
        Prefer = scenario.Prefer;
        Time = started.Time;
        Ledger = new Ledger(remembers: scenario.Environment is null);
        Arms = new Estimates(scenario.Arms.Count, scenario.Objectives, scenario.Policy.HalfLife);
        Actions = BuiltInPolicies.IsPerAction(scenario.Policy.Name) ? ActionEstimates(Problem, scenario.Policy) : null;
        Earnings = new Earning[scenario.Objectives.Count];
        Follower = follower;
        PolicyState = follower?.Fold(null, started);
    }

    public RunStarted Started { get; }

    public bool IsLive => Started.Scenario.Environment is null;

    public Problem Problem { get; private set; }

    public Preference Prefer { get; private set; }

    /// <summary>
    /// One flag for each arm, or none while no arm is disabled. The array is replaced, never changed.
    /// </summary>
    public bool[] Disabled { get; private set; } = [];

    public long EventCount { get; set; } = 1;

    public long Rounds { get; set; }

    public DateTimeOffset? Time { get; set; }

    /// <summary>The positions of the last changes, which a repeat of one gets as its receipt.</summary>
    public (long Arms, long Preference) ChangedAt { get; set; }

    public long WeightedRounds { get; set; }

    public bool HasHistory { get; set; }

    public Ledger Ledger { get; private set; }

    public Estimates Arms { get; private set; }

    /// <summary>The rewards of whole actions, for the policies that treat each action as an arm.</summary>
    public Estimates? Actions { get; private set; }

    /// <summary>For each objective, what the decisions that are complete in it have earned.</summary>
    public Earning[] Earnings { get; private set; }

    public IStatefulPolicy? Follower { get; }

    public object? PolicyState { get; private set; }

    public bool IsDisabled(int arm) => arm < Disabled.Length && Disabled[arm];

    public Workspace Fork()
    {
        var fork = (Workspace)MemberwiseClone();
        fork.Ledger = Ledger.Fork();
        fork.Arms = Arms.Fork();
        fork.Actions = Actions?.Fork();
        fork.Earnings = [.. Earnings];
        return fork;
    }

    /// <summary>
    /// Accumulates one event. It never samples or optimises, so history reads the same under any policy.
    /// </summary>
    public void Evolve(RunEvent happened)
    {
        switch (happened)
        {
            case ActionSelected selected:
                Select(selected);
                break;
            case ArmsObserved observed:
                Observe(observed);
                break;
            case RoundsExpired expired:
                Expire(expired.ThroughRound);
                break;
            case DecisionCancelled cancelled:
                Count(Ledger.Cancel(cancelled.Round, EventCount, Rounds), -1);
                break;
            case ArmsChanged changed:
                Change(changed);
                break;
            case PreferenceChanged changed:
                Prefer = changed.Preference;
                ChangedAt = ChangedAt with { Preference = EventCount };
                break;
            case HistoryLoaded loaded:
                Load(loaded.History);
                break;
            default:
                throw Ledger.Broken("It starts a run that has started already.");
        }

        EventCount++;
        Time = happened.Time ?? Time;
        PolicyState = Follower?.Fold(PolicyState, happened);
    }

    private static Estimates ActionEstimates(Problem problem, PolicySettings policy)
    {
        var listed = problem.ListedFor(policy.Name);
        return new Estimates(listed.Count, problem.Objectives, policy.HalfLife)
        {
            WorstScore = (row, objective) => problem.Objectives[objective]
                .ToScore(problem.ValueOf(listed[row], objective, _ => problem.Objectives[objective].Worst)),
        };
    }

    private void Select(ActionSelected selected)
    {
        Rounds++;
        WeightedRounds += selected.FrontSize is null ? 1 : 0;
        Ledger.Open(selected, EventCount);
        Count(selected, 1);
    }

    private void Count(ActionSelected selected, int change)
    {
        foreach (var arm in selected.Action.Arms.Span)
        {
            Arms.Choose(arm, change);
        }

        if (selected.Opening is { } opened)
        {
            Arms.SetOpened(opened, change > 0);
        }

        if (Actions is not null)
        {
            var row = RowOf(selected.Action);
            Actions.Choose(row, change);
            Actions.SetOpened(row, Actions[row, 0].Chosen > 0);
        }
    }

    private void Observe(ArmsObserved observed)
    {
        var selected = Ledger.Record(observed, EventCount, Rounds, out var known);
        Learn(selected, observed.ArmList.Span, observed.RewardList.Span, known);
    }

    private void Expire(long throughRound)
    {
        var defaults = Started.Scenario.Feedback.Default;
        while (Ledger.ExpireOldest(throughRound, Rounds) is { } decision)
        {
            if (defaults is null)
            {
                continue;
            }

            var arms = decision.Selected.Action.Arms;
            var known = decision.CopyRewards(arms.Count * defaults.Count);
            var filled = new double[known.Length];
            for (var cell = 0; cell < known.Length; cell++)
            {
                var isMissing = double.IsNaN(known[cell]);
                filled[cell] = isMissing ? defaults[cell % defaults.Count] ?? double.NaN : double.NaN;
                known[cell] = isMissing ? filled[cell] : known[cell];
            }

            Learn(decision.Selected, arms.Span, filled, known);
        }
    }

    /// <param name="selected">The decision.</param>
    /// <param name="arms">The arms of <paramref name="news"/>.</param>
    /// <param name="news">The rewards that arrive now, NaN for none.</param>
    /// <param name="known">All that is known of the decision's rewards, these included.</param>
    private void Learn(
        ActionSelected selected, ReadOnlySpan<int> arms, ReadOnlySpan<double> news, ReadOnlySpan<double> known)
    {
        var objectiveCount = Earnings.Length;
        for (var objective = 0; objective < objectiveCount; objective++)
        {
            var hasNews = false;
            for (var slot = 0; slot < arms.Length; slot++)
            {
                var reward = news[(slot * objectiveCount) + objective];
                if (!double.IsNaN(reward))
                {
                    Arms.Observe(arms[slot], objective, reward, selected.Round);
                    hasNews = true;
                }
            }

            var earned = hasNews ? Problem.Earned(selected.Action, objective, known) : double.NaN;
            if (!double.IsNaN(earned))
            {
                Earnings[objective] = new Earning(Earnings[objective].Count + 1, Earnings[objective].Sum + earned);
                Actions?.Observe(RowOf(selected.Action), objective, earned, selected.Round);
            }
        }
    }

    private void Change(ArmsChanged changed)
    {
        Problem = Problem.With(changed.Added);
        Arms.GrowTo(Problem.Arms.Count);
        Disabled = DisabledAfter(changed, Problem.Arms.Count);
        ChangedAt = ChangedAt with { Arms = EventCount };
    }

    public bool[] DisabledAfter(ArmsChanged changed, int armCount)
    {
        var disabled = new bool[armCount];
        Disabled.CopyTo(disabled, 0);
        foreach (var arm in changed.Disabled)
        {
            disabled[arm] = true;
        }

        foreach (var arm in changed.Enabled)
        {
            disabled[arm] = false;
        }

        return disabled.Contains(true) ? disabled : [];
    }

    private void Load(History history)
    {
        HasHistory = true;
        foreach (var past in history.Arms)
        {
            var arm = Problem.IndexOf(past.Arm, "history");
            foreach (var (objective, sample) in past.Samples.Take(Earnings.Length).Index().Where(s => s.Item.Count > 0))
            {
                Arms.Load(arm, objective, sample);
                Arms.SetOpened(arm, true);
            }
        }
    }

    private int RowOf(Choice action) =>
        Problem.Listed?.IndexOf(action) ?? throw Ledger.Broken("It selects an action that the run does not have.");
}

/// <summary>How many whole actions were observed in one objective, and their sum.</summary>
internal readonly record struct Earning(long Count, double Sum);
