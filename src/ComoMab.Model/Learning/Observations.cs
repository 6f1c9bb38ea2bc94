namespace ComoMab.Model;

/// <summary>How many whole actions have a value in one objective, and their sum.</summary>
internal readonly record struct Earning(long Count, double Sum);

/// <summary>All that a run has learned from its decisions. It has one owner.</summary>
internal sealed class Observations
{
    private readonly Rules _rules;
    private Objective[] _objectives;
    private ActionList? _listed;
    private IReadOnlyList<double?>? _defaults;

    /// <param name="setup">The run's set-up.</param>
    /// <param name="rules">The rules by which rewards count.</param>
    /// <param name="listed">The run's actions, if its policy learns those.</param>
    public Observations(Setup setup, Rules rules, ActionList? listed)
    {
        _rules = rules;
        _objectives = [.. setup.Objectives];
        _listed = listed;
        StickyActions = setup.Scenario.Sticky is null ? null : new StickyActions();
        _defaults = rules.OpenDefaults(setup.Scenario);
        Arms = NewTable(setup.Arms.Count);
        Actions = listed is null ? null : NewTable(listed.Count);
        Earnings = new Earning[setup.Objectives.Count];
        SetWorstScores(setup);

        Estimates NewTable(int rows) => new(rows, setup.Objectives, setup.Scenario.Policy.HalfLife, rules.ForgetsSilence);
    }

    public Estimates Arms { get; private set; }

    /// <summary>The rewards of whole actions, for the policies that treat each action as an arm.</summary>
    public Estimates? Actions { get; private set; }

    public Earning[] Earnings { get; private set; }

    /// <summary>The model that figures come from. A live run always has it, so that a change of policy loses nothing.</summary>
    public IRunModel? Learner { get; set; }

    /// <summary>The policy's model, if it has one of its own.</summary>
    public IRunModel? OwnModel { get; set; }

    /// <summary>Null unless the run has had a holdout.</summary>
    public HoldoutTally? HoldoutTally { get; set; }

    /// <summary>Null until a decision with a user has earned something.</summary>
    public UserTally? Users { get; private set; }

    /// <summary>Null unless the run is sticky.</summary>
    public StickyActions? StickyActions { get; private set; }

    public Observations Fork()
    {
        var fork = (Observations)MemberwiseClone();
        fork.Arms = Arms.Fork();
        fork.Actions = Actions?.Fork();
        fork.Earnings = [.. Earnings];
        fork.Users = Users?.Fork();
        fork.StickyActions = StickyActions?.Fork();
        fork.Learner = Learner?.Fork();
        fork.OwnModel = OwnModel?.Fork();
        return fork;
    }

    public void Open(LedgerEntry entry, ILedger ledger)
    {
        var areObserved = Count(entry, 1);
        Learner?.Open(entry, ledger);

        // Waiting tells only on what has no observation yet, and otherwise only a default counts.
        if (!areObserved || _defaults is not null || Actions is not null)
        {
            Revise(entry, [], CountedAs(entry), entry.Round);
            ForAwaited(entry, ~0, (table, row, objective, round) => table.Await(row, objective, round));
        }
    }

    /// <summary>Takes what is new in a decision's entry: reports, corrections, an expiry or its cancellation.</summary>
    public void Update(LedgerEntry before, LedgerEntry after, long now)
    {
        Revise(after, CountedAs(before), CountedAs(after), now, before);
        Learner?.Update(before, after, now);
        if (after.Outcome == Outcome.Cancelled)
        {
            Count(after, -1);
            ForAwaited(before, ~0, (table, row, objective, round) => table.StopAwaiting(row, objective, round, hasExpired: false));
        }
        else if (after.ExpiredObjectives != before.ExpiredObjectives)
        {
            ForAwaited(before, after.ExpiredObjectives, (table, row, objective, round) => table.StopAwaiting(row, objective, round, true));
        }
    }

    /// <summary>Takes all the rewards of a decision that had none.</summary>
    public void Complete(LedgerEntry entry, ReadOnlySpan<double> rewards, long now) => Revise(entry, CountedAs(entry), rewards, now);

    public void Load(History history, Setup setup)
    {
        foreach (var past in history.Arms)
        {
            var arm = setup.IndexOf(past.Arm, "history");
            foreach (var (objective, sample) in past.Samples.Index().Where(s => s.Item.Count > 0))
            {
                Arms.Load(arm, objective, sample);
                Arms.SetOpened(arm, true);
            }
        }

        Learner?.Load(history, setup, Arms);
        OwnModel?.Load(history, setup, Arms);
    }

    /// <summary>Follows a change of set-up. New defaults hold for the pending decisions too.</summary>
    public void Change(Setup setup, bool learnsActions, IEnumerable<LedgerEntry> pending, long now)
    {
        (Actions, _listed) = learnsActions ? (Actions, _listed) : (null, null);
        Arms.GrowTo(setup.Arms.Count);
        Arms.Change(setup.Objectives, setup.Scenario.Policy.HalfLife, now);
        Actions?.Change(setup.Objectives, setup.Scenario.Policy.HalfLife, now);
        SetWorstScores(setup);
        _objectives = [.. setup.Objectives];
        Learner?.Change(setup, Arms, now);
        OwnModel?.Change(setup, Arms, now);
        var was = _defaults;
        var next = _rules.OpenDefaults(setup.Scenario);
        var changed = WaitGroup.BitsOf(Enumerable.Range(0, Earnings.Length).Where(j => was?[j] != next?[j]));
        foreach (var entry in changed != 0 ? pending : [])
        {
            _defaults = was;
            var before = CountedAs(entry);
            ForAwaited(entry, changed, (table, row, objective, round) => table.StopAwaiting(row, objective, round, hasExpired: false));
            _defaults = next;
            Revise(entry, before, CountedAs(entry), now);
            ForAwaited(entry, changed, (table, row, objective, round) => table.Await(row, objective, round));
        }

        _defaults = next;
    }

    public void Write(SnapshotWriter writer)
    {
        writer.WriteAll<Earning>(Earnings);
        HoldoutTally.Write(writer, HoldoutTally);
        writer.Write(Users is not null);
        Users?.Write(writer);
        StickyActions?.Write(writer);
        Arms.Write(writer);
        Actions?.Write(writer);
        Learner?.Write(writer);
        OwnModel?.Write(writer);
    }

    public void Read(SnapshotReader reader)
    {
        Earnings = reader.ReadAll<Earning>();
        HoldoutTally = HoldoutTally.Read(reader);
        Users = reader.Read<bool>() ? new UserTally(Earnings.Length) : null;
        Users?.Read(reader);
        StickyActions?.Read(reader);
        Arms.Read(reader);
        Actions?.Read(reader);
        Learner?.Read(reader);
        OwnModel?.Read(reader);
    }

    /// <summary>What each cell of a decision counts as: NaN for nothing, and no cells at all if that is so of every one.</summary>
    public double[] CountedAs(LedgerEntry entry)
    {
        if (entry.Outcome == Outcome.Cancelled || (entry.Seen is null && (entry.Outcome != Outcome.Pending || _defaults is null)))
        {
            return entry.Outcome == Outcome.Cancelled ? [] : entry.Rewards;
        }

        var cells = entry.CopyRewards(Earnings.Length);
        for (var cell = 0; cell < cells.Length; cell++)
        {
            var objective = cell % Earnings.Length;
            cells[cell] = !entry.Counts(cell / Earnings.Length, objective) ? double.NaN
                : double.IsNaN(cells[cell]) && !entry.HasExpired(objective) ? _defaults?[objective] ?? double.NaN
                : cells[cell];
        }

        return cells;
    }

    private void Revise(LedgerEntry entry, ReadOnlySpan<double> before, ReadOnlySpan<double> after, long now, LedgerEntry? earlier = null)
    {
        var arms = entry.Arms.Span;
        for (var objective = 0; objective < Earnings.Length && before.Length + after.Length > 0; objective++)
        {
            var hasNews = earlier is not null && earlier.Seen != entry.Seen;
            for (int slot = 0, cell = objective; slot < arms.Length; slot++, cell += Earnings.Length)
            {
                var was = before.IsEmpty ? double.NaN : before[cell];
                var value = after.IsEmpty ? double.NaN : after[cell];
                if (!was.Equals(value))
                {
                    Arms.Revise(arms[slot], objective, was, value, entry.Round);
                    hasNews = true;
                    if (Learner is not null || OwnModel is not null)
                    {
                        var range = _objectives[objective];
                        var revision = new Revision(
                            arms[slot], objective, range.ToScore(was), range.ToScore(value), entry.Round, now, entry.Selected.Context);
                        Learner?.Revise(revision, Arms);
                        OwnModel?.Revise(revision, Arms);
                    }
                }
            }

            if (hasNews)
            {
                Earn(entry, objective, (earlier ?? entry).Earned(objective, before), entry.Earned(objective, after));
            }
        }
    }

    private void Earn(LedgerEntry entry, int objective, double before, double after)
    {
        ref var total = ref Earnings[objective];
        total = double.IsNaN(after) ? total : new Earning(total.Count + 1, total.Sum + after);
        total = double.IsNaN(before) ? total : new Earning(total.Count - 1, total.Count == 1 ? 0 : total.Sum - before);
        if (entry.Selected.User is { } user)
        {
            (Users ??= new UserTally(Earnings.Length)).Revise(user, entry.Selected.Holdout, objective, before, after);
        }

        if (entry.IsCompared)
        {
            HoldoutTally = HoldoutTally?.Revised(entry.Selected, objective, before, after);
        }

        if (Actions is not null && !before.Equals(after))
        {
            Actions.Revise(RowOf(entry), objective, before, after, entry.Round);
        }
    }

    /// <returns>Whether each of its arms has been observed in every objective.</returns>
    private bool Count(LedgerEntry entry, int change)
    {
        var areObserved = true;
        foreach (var arm in entry.Arms.Span)
        {
            areObserved &= Arms.Choose(arm, change);
        }

        if (entry.Selected.Opening is { } opened)
        {
            Arms.SetOpened(opened, change > 0);
        }

        if (Actions is not null)
        {
            var row = RowOf(entry);
            Actions.Choose(row, change);
            Actions.SetOpened(row, Actions[row, 0].Chosen > 0);
        }

        return areObserved;
    }

    /// <summary>Visits the rows of a pending decision that count as nothing in some objectives, given as bits.</summary>
    private void ForAwaited(LedgerEntry entry, int objectives, Action<Estimates, int, int, long> visit)
    {
        for (var objective = 0; objective < Earnings.Length; objective++)
        {
            if ((objectives >> objective & 1) == 0 || entry.HasExpired(objective) || _defaults?[objective] is not null)
            {
                continue;
            }

            var isAwaited = false;
            for (var slot = 0; slot < entry.Arms.Count; slot++)
            {
                if (double.IsNaN(entry.RewardOf((slot * Earnings.Length) + objective)))
                {
                    visit(Arms, entry.Arms[slot], objective, entry.Round);
                    isAwaited = true;
                }
            }

            if (isAwaited && Actions is not null)
            {
                visit(Actions, RowOf(entry), objective, entry.Round);
            }
        }
    }

    private void SetWorstScores(Setup setup)
    {
        if (Actions is not null && _listed is { } listed && setup.WholeTable.Problem is var problem)
        {
            Actions.WorstScore = (row, objective) => problem.Objectives[objective]
                .ToScore(problem.ValueOf(listed[row], objective, _ => problem.Objectives[objective].Worst));
        }
    }

    private int RowOf(LedgerEntry entry) =>
        _listed?.IndexOf(entry.Selected.Action) ?? throw Refuse.BadEvent("It selects an action that the run does not have.");
}
