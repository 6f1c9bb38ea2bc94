namespace ComoMab.Model;

/// <summary>
/// A run's state while one owner folds events into it. A copy for each event would be too slow, so a <see cref="RunFold"/> folds
/// many and then freezes once; forks share whatever neither side changes. Nothing outside this folder names it.
/// </summary>
internal sealed partial class Workspace : RunView
{
    private Workspace(RunStarted started, Setup setup, Observations learned)
        : base(started, setup, new Ledger(started), learned)
    {
    }

    /// <param name="started">The run's first event.</param>
    /// <param name="problem">Its scenario, compiled already; null to compile that when it is needed.</param>
    /// <param name="policies">Where to find a policy that folds a state of its own.</param>
    public static Workspace Open(RunStarted started, Problem? problem, PolicySet policies)
    {
        var setup = RuleBook.SetupOf(started, problem);
        var policy = started.Scenario.Policy.Name;
        var listed = BuiltInPolicies.IsPerAction(policy) ? setup.WholeTable.Problem.ListedFor(policy) : null;

        // A simulation reports every reward in time, so no rules mislead there.
        var reading = started.Scenario.Environment is null ? setup.Rules.ForReading : setup.Rules;
        var run = new Workspace(started, setup, new Observations(setup, reading, listed))
        {
            UnderOwnRules = reading == setup.Rules ? null : new Observations(setup, setup.Rules, listed),
            Time = started.Time,
            Debts = Debt.Under(started.Scenario, [], 0),
            Marked = [.. setup.Objectives.Select(_ => new ObjectiveMarks())],
        };
        run.GrowToArms();
        run.Learned.HoldoutTally = HoldoutTally.Under(started.Scenario, null, 0);
        if (!policies.SkipsLearners)
        {
            run.Adopt(policies);
        }

        return run;
    }

    public Workspace Fork()
    {
        var fork = (Workspace)MemberwiseClone();
        fork.Book = Book.Fork();
        fork.Learned = Learned.Fork();
        fork.UnderOwnRules = UnderOwnRules?.Fork();
        fork.Marked = [.. Marked];
        fork.LastChosen = LastChosen?.Fork();
        return fork;
    }

    /// <summary>
    /// Accumulates one event that has passed <see cref="EventChecks"/>. It never samples or optimises, so history reads the
    /// same under any policy.
    /// </summary>
    public void Evolve(RunEvent happened, PolicySet policies)
    {
        if (happened.Time is { } time)
        {
            FollowClock(time);
        }

        switch (happened)
        {
            case ActionSelected selected:
                Select(selected);
                break;
            case ArmsObserved observed:
                Observe(observed);
                break;
            case RewardsCorrected corrected:
                Correct(corrected);
                break;
            case RoundsExpired expired:
                Expire(expired);
                break;
            case DecisionCancelled cancelled:
                Cancel(cancelled.Round);
                break;
            case ArmsChanged { OfferedAt: { } indices }:
                Admit(happened, indices, policies);
                break;
            case ArmsChanged:
                Setup = Setup.After(happened);
                Tally.ArmsChangedAt = EventCount;
                FollowSetup();
                break;
            case PreferenceChanged:
                Setup = Setup.After(happened);
                Tally.PreferenceChangedAt = EventCount;
                Debts = Debt.Under(Scenario, Debts, Rounds);
                break;
            case SetupChanged changed:
                Change(changed, policies);
                break;
            case HistoryLoaded loaded:
                // Rows in a run whose arms are otherwise a table say that its requests bring candidates.
                if (loaded.History.Rows.Count > 0 && !Setup.LearnsFeatures)
                {
                    Admit(happened, [], policies);
                }

                Load(loaded.History);
                break;
            case RunClosed:
                Tally.ClosedAt = EventCount;
                break;
            default:
                throw new ArgumentException($"There is no fold for {happened.GetType().Name}.", nameof(happened));
        }

        if (happened.Origin is { Key: { } key } origin)
        {
            ChangeKeys = ChangeKeys.With(key, EventCount, origin.Fingerprint);
        }

        Tally.Events++;
        PolicyState = Follower?.Fold(PolicyState, happened);
    }

    public void Write(SnapshotWriter writer)
    {
        writer.Write(Tally);
        writer.Write(Time?.UtcTicks ?? -1);
        writer.WriteAll<ObjectiveMarks>(Marked);
        writer.WriteAll<Debt>(Debts);
        writer.WriteAll<long>([.. ClockSteps]);
        ChangeKeys.Write(writer);
        LastChosen?.Write(writer, Arms.Count);
        UnderOwnRules?.Write(writer);
        Book.Write(writer);

        // The learners come last of all, so that a state without them can stop reading there.
        Learned.Write(writer);
    }

    public void Read(SnapshotReader reader)
    {
        Tally = reader.Read<RunCounts>();
        Time = reader.Read<long>() is >= 0 and var ticks ? new DateTimeOffset(ticks, TimeSpan.Zero) : null;
        Marked = reader.ReadAll<ObjectiveMarks>();
        Debts = reader.ReadAll<Debt>();
        ClockSteps = [.. reader.ReadAll<long>()];
        ChangeKeys = ChangeKeys.Read(reader);
        LastChosen?.Read(reader, Arms.Count);
        UnderOwnRules?.Read(reader);
        Book.Read(reader);
        Learned.Read(reader);
    }

    private void FollowClock(DateTimeOffset time)
    {
        if (time < Time)
        {
            var oldest = Book.FirstPendingFrom(0)?.Round ?? long.MaxValue;
            ClockSteps = ClockSteps.RemoveRange(0, ClockSteps.TakeWhile(round => round <= oldest).Count());
            ClockSteps = ClockSteps is [.., var last] && last > Rounds ? ClockSteps : ClockSteps.Add(Rounds + 1);
            Tally.ClockSteps = Tally.ClockSteps + 1;
            Tally.RoundsAtClockStep = Rounds;
        }

        Time = time;
    }

    private void Change(SetupChanged changed, PolicySet policies)
    {
        var isNewPolicy = (changed.Policy.Name, changed.PolicyVersion) != (Scenario.Policy.Name, Setup.PolicyVersion);
        var learnedFeatures = Setup.LearnsFeatures;
        Setup = Setup.After(changed);
        var replaced = learnedFeatures == Setup.LearnsFeatures ? null : (ILearner?)Learned.Learner;
        Learned.Learner = replaced is null ? Learned.Learner : null;
        Tally.SetupChangedAt = EventCount;
        UnderOwnRules = Setup.Rules.ForReading == Setup.Rules ? null : UnderOwnRules;
        Learned.HoldoutTally = HoldoutTally.Under(Scenario, HoldoutTally, Rounds);
        Learned.OwnModel = isNewPolicy ? null : Learned.OwnModel;
        FollowSetup();
        Learned.Learner ??= replaced is null ? null : Learners.After(replaced, Setup, Learned.Arms, Rounds, Book);
        if ((isNewPolicy || learnedFeatures != Setup.LearnsFeatures) && !policies.SkipsLearners)
        {
            Adopt(policies);
        }
    }

    /// <summary>Takes candidates as arms, at a cost that does not depend on how many the run has.</summary>
    private void Admit(RunEvent offer, IReadOnlyList<int> indices, PolicySet policies)
    {
        var learnedFeatures = Setup.LearnsFeatures;
        Setup = Setup.After(offer);
        GrowToArms();
        foreach (var arm in indices)
        {
            Learned.Arms.Clear(arm);
            LastChosen!.Writable(arm)[0] = Rounds + 1;
        }

        if (learnedFeatures)
        {
            Learned.Learner?.Change(Setup, Learned.Arms, Rounds);
        }
        else if (!policies.SkipsLearners)
        {
            Learned.Learner = Learners.After((ILearner?)Learned.Learner, Setup, Learned.Arms, Rounds, Book);
        }
    }

    private void GrowToArms()
    {
        Learned.Arms.GrowTo(Arms.Count);
        LastChosen ??= Setup.IsOpen ? new PagedRows<long>(1, 0) : null;
        LastChosen?.GrowTo(Arms.Count);
    }

    private void FollowSetup()
    {
        GrowToArms();
        var learnsActions = BuiltInPolicies.IsPerAction(Scenario.Policy.Name);
        Learned.Change(Setup, learnsActions, Book.Pending, Rounds);
        UnderOwnRules?.Change(Setup, learnsActions, Book.Pending, Rounds);
    }

    /// <summary>Starts what the policy learns for itself. To one that folds events, the run starts here.</summary>
    private void Adopt(PolicySet policies)
    {
        var policy = policies.Find(Scenario.Policy.Name, Setup.PolicyVersion);
        DecidesByLearner = policy is IBuiltInPolicy { UsesLearner: true } or ModelPolicy { NewModel: null };
        Learned.Learner ??= IsLive || DecidesByLearner ? Learners.For(Setup, Learned.Arms, Rounds) : null;
        Learned.OwnModel = policy is ModelPolicy { NewModel: { } newModel }
            ? new OwnModel(newModel, Scenario, Rounds)
            : (policy as IBuiltInPolicy)?.NewModel(Setup, Learned.Arms, Rounds);
        Follower = policies.Of(Started, Setup) as IStatefulPolicy;
        PolicyState = Follower?.Fold(null, Started with { Scenario = Scenario, PolicyVersion = Setup.PolicyVersion });
    }

    private void Load(History history)
    {
        Tally.HasHistory = true;
        if (history is { Sha256: not null, Run: null, HasProbabilities: false, Arms.Count: > 1 })
        {
            var counts = history.Arms.Select(past => past.Samples.Max(sample => sample.Count)).ToList();
            Tally.PlainLogCount = counts.Sum();
            Tally.IsPlainLogUneven = counts.Max() > 2 * counts.Min();
        }
        Learned.Load(history, Setup);
        UnderOwnRules?.Load(history, Setup);
        foreach (var (objective, sample) in history.Arms.SelectMany(past => past.Samples.Index()).Where(s => s.Item.Count > 0))
        {
            Marked[objective].Record(sample.Mean);
        }
    }
}
