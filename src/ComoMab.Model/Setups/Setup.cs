namespace ComoMab.Model;

/// <summary>
/// A run's set-up at one time: its scenario with all the arms that it ever had, and its rules. It never
/// changes, and compiles its actions only when they are needed.
/// </summary>
internal sealed class Setup
{
    private readonly bool _hasLists;
    private ArmIndex _index;
    private Lazy<Problem> _whole;
    private Lazy<EnabledArms> _wholeTable;
    private Lazy<EnabledArms> _enabled;

    /// <param name="started">The run's first event.</param>
    /// <param name="rules">The rules that it records.</param>
    /// <param name="problem">Its scenario, compiled already and with its data; null to compile that when it is needed.</param>
    public Setup(RunStarted started, Rules rules, Problem? problem)
    {
        problem ??= new Problem(started.Scenario);
        Scenario = started.Scenario;
        Rules = rules;
        PolicyVersion = started.PolicyVersion;
        IsOpen = Arms.Count == 0;
        WholeObjectives = WaitGroup.BitsOf(Enumerable.Range(0, Objectives.Count).Where(objective => Objectives[objective].IsPerAction));
        _hasLists = Scenario.HasLists;
        _index = problem.Index;
        _whole = new(problem);
        Waits = WaitGroup.Of(Scenario, rules.UsualWait);
        _enabled = _wholeTable = new(new EnabledArms(problem, []));
    }

    public Scenario Scenario { get; private set; }

    public Rules Rules { get; private set; }

    public int PolicyVersion { get; private set; }

    /// <summary>One flag for each arm, or none while no arm is disabled. Nobody changes it.</summary>
    public bool[] Disabled { get; private set; } = [];

    public WaitGroup[] Waits { get; private set; }

    /// <summary>Whether requests have brought, or must bring, arms or columns of their own.</summary>
    public bool IsOpen { get; private set; }

    /// <summary>Whether its decisions are made over each request's own arms, and not from indices of the table's.</summary>
    public bool IsByRequest => IsOpen || WholeObjectives != 0 || Scenario.Actions is RankActions;

    /// <summary>Whether its learner knows arms by their names and columns, and not by their places in the table.</summary>
    public bool LearnsFeatures => _hasLists || IsByRequest;

    /// <summary>A bit for each objective that the whole action earns.</summary>
    public int WholeObjectives { get; }

    public IReadOnlyList<Arm> Arms => Scenario.Arms;

    public IReadOnlyList<Objective> Objectives => Scenario.Objectives;

    /// <summary>The enabled arms.</summary>
    public EnabledArms EnabledArms => _enabled.Value;

    /// <summary>Every arm, with the disabled ones flagged.</summary>
    public EnabledArms WholeTable => _wholeTable.Value;

    /// <summary>What <c>COLUMN=VALUE</c> has meant in decisions under this table of arms.</summary>
    public SelectionCache Selections { get; private set; } = new();

    /// <summary>The memory of the table of arms, and of what has been compiled so far.</summary>
    public long EstimatedBytes => (Arms.Count * (150L + (Arms is [.., var last] ? 60 * last.Columns.Count : 0)))
        + (_whole.IsValueCreated ? _whole.Value.CompiledBytes : 0)
        + (_enabled != _wholeTable && _enabled.IsValueCreated ? _enabled.Value.Problem.CompiledBytes : 0);

    public bool IsDisabled(int arm) => arm < Disabled.Length && Disabled[arm];

    public string NameOf(int arm) => Arms[arm].Name;

    public int? FindArm(ReadOnlySpan<char> name) => Arms is ArmTable table ? table.Find(name.ToString()) : _index.Find(name);

    public int IndexOf(string name, string place) => FindArm(name) ?? throw ArmIndex.NoSuchArm(name, place, Arms);

    public ValueList<string> NamesOf(IEnumerable<int> arms) => arms.Select(NameOf).ToValueList();

    /// <summary>The set-up after an event; this one if the event changes none.</summary>
    public Setup After(RunEvent happened) => happened switch
    {
        ArmsChanged { OfferedAt: { } indices } offered => Admitting(offered.Added, indices),
        ArmsChanged changed => After(changed),
        HistoryLoaded { History.Rows.Count: > 0 } when !LearnsFeatures => Admitting([], []),
        SetupChanged changed => After(changed),
        PreferenceChanged changed => With(Scenario with { Prefer = changed.Preference }),
        _ => this,
    };

    /// <summary>The event that would give a run the parts of this set-up that can be changed at once.</summary>
    public SetupChanged AsChange() => ChangeTo(Scenario, PolicyVersion, Rules.Versions);

    /// <summary>The fewest events that lead from a run's start to this set-up.</summary>
    public IEnumerable<RunEvent> ChangesSince(RunStarted started)
    {
        var first = started.Scenario.Arms;
        if (IsOpen)
        {
            yield return new ArmsChanged { OfferedAt = [] };
        }

        if (!ReferenceEquals(first, Arms) || Disabled.Length > 0)
        {
            yield return new ArmsChanged
            {
                Added = [.. Arms.Skip(first.Count)],
                Updated = [.. Arms.Take(first.Count).Where((arm, index) => arm != first[index])],
                Disabled = [.. Enumerable.Range(0, Disabled.Length).Where(IsDisabled)],
            };
        }

        if (AsChange() is var change && change != ChangeTo(started.Scenario, started.PolicyVersion, started.Rules))
        {
            yield return change;
        }

        if (Scenario.Prefer != started.Scenario.Prefer)
        {
            yield return new PreferenceChanged { Preference = Scenario.Prefer };
        }
    }

    public static SetupChanged ChangeTo(Scenario scenario, int policyVersion, RuleVersions rules) => new()
    {
        Objectives = scenario.Objectives,
        Actions = scenario.Actions,
        Policy = scenario.Policy,
        PolicyVersion = policyVersion,
        Sampling = scenario.Sampling,
        Feedback = scenario.Feedback,
        Holdout = scenario.Holdout,
        Rules = rules,
    };

    private Setup Admitting(IReadOnlyList<Arm> candidates, IReadOnlyList<int> indices)
    {
        var table = candidates.Zip(indices).Aggregate(ArmTable.Of(Arms), (arms, next) => arms.With(next.Second, next.First));
        var next = With(Scenario with { Arms = table });
        next.IsOpen = true;
        next.Selections = new SelectionCache();
        return next.Recompiled(hasNewTable: true);
    }

    private Setup After(ArmsChanged changed)
    {
        var arms = Arms.ToValueList();
        if (changed.Added.Count + changed.Updated.Count > 0)
        {
            Arm[] table = [.. Arms.ToValueList().Span, .. changed.Added];
            foreach (var arm in changed.Updated)
            {
                table[IndexOf(arm.Name, "updated")] = arm;
            }

            arms = new ValueList<Arm>(table);
        }

        var disabled = new bool[arms.Count];
        Disabled.CopyTo(disabled, 0);
        foreach (var (arm, isDisabled) in changed.Disabled.Select(arm => (arm, true)).Concat(changed.Enabled.Select(arm => (arm, false))))
        {
            disabled[arm] = isDisabled;
        }

        var next = With(Scenario with { Arms = arms });
        next._index = Arms is ArmTable ? new ArmIndex(arms) : _index.Grown(arms, changed.Added.Count);
        next.Disabled = disabled.Contains(true) ? disabled : [];
        next.Selections = new SelectionCache();
        return next.Recompiled(hasNewTable: !ReferenceEquals(arms, Arms));
    }

    private Setup After(SetupChanged changed)
    {
        var next = With(Scenario with
        {
            Objectives = changed.Objectives,
            Actions = changed.Actions,
            Policy = changed.Policy,
            Sampling = changed.Sampling,
            Feedback = changed.Feedback,
            Holdout = changed.Holdout,
        });
        next.Rules = Rules.After(changed.Rules);
        next.PolicyVersion = changed.PolicyVersion;
        next.Waits = WaitGroup.Of(next.Scenario, next.Rules.UsualWait);
        return changed.Actions == Scenario.Actions && changed.Objectives.Equals(Objectives) ? next : next.Recompiled(hasNewTable: true);
    }

    private Setup With(Scenario scenario)
    {
        var next = (Setup)MemberwiseClone();
        next.Scenario = scenario;
        return next;
    }

    private Setup Recompiled(bool hasNewTable)
    {
        var scenario = Scenario;
        var disabled = Disabled;
        var index = Arms is ArmTable ? null : _index;
        var isOpen = IsOpen;
        var whole = _whole = hasNewTable
            ? new(() => new Problem(scenario with { Arms = scenario.Arms.ToValueList() }, index, isOpen))
            : _whole;
        _wholeTable = new(() => new EnabledArms(whole.Value, Flags()));
        _enabled = disabled.Length == 0 ? _wholeTable : new(() => EnabledArms.OfEnabled(scenario, Flags(), isOpen));

        // Candidates that came after the last change have no flags yet.
        bool[] Flags() => disabled.Length == 0 ? disabled : [.. disabled, .. new bool[scenario.Arms.Count - disabled.Length]];
        return this;
    }
}
