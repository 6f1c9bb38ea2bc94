using System.Numerics;

namespace ComoMab.Model;

/// <summary>
/// Something that happened in a run. Events name arms by their index in the run's table of arms, which only grows, but that
/// a candidate may take the place of an arm that no remembered decision has.
/// </summary>
public abstract record RunEvent
{
    private protected RunEvent()
    {
    }

    /// <summary>
    /// When a live command came, in whole milliseconds; null in a simulation. It decreases only where a clock that was far
    /// ahead has been set right.
    /// </summary>
    public DateTimeOffset? Time { get; init; }

    /// <summary>For a change to a live run, who asked for it and under which key; null if neither was given.</summary>
    public Origin? Origin { get; init; }

    /// <summary>The table that its arms are numbered by, where a later one may differ.</summary>
    internal IgnoredByEquality<IReadOnlyList<Arm>> Table { get; init; }
}

/// <summary>The first event of a run. It holds all that replay and regret need.</summary>
public sealed record RunStarted : RunEvent
{
    /// <summary>The run's ID.</summary>
    public required string Run { get; init; }

    /// <summary>The resolved scenario, with a hash in place of each data file. A live run has no environment.</summary>
    public required Scenario Scenario { get; init; }

    /// <summary>What every random draw of the run derives from.</summary>
    public required ulong Seed { get; init; }

    /// <summary>How many rounds late a simulation's rewards come.</summary>
    public int Delay { get; init; }

    /// <summary>The version of the policy's rule.</summary>
    public required int PolicyVersion { get; init; }

    /// <summary>The version of the front engine and its work budgets.</summary>
    public required int EngineVersion { get; init; }

    /// <summary>The versions of the other rules.</summary>
    public RuleVersions Rules { get; init; } = RuleVersions.First;

    /// <summary>L: the most arms in one action, at the start.</summary>
    public required int MaxArmsPerAction { get; init; }
}

/// <summary>A run was given observations to start from. Only its second event can be this.</summary>
public sealed record HistoryLoaded : RunEvent
{
    /// <summary>The observations, summed up for each arm.</summary>
    public required History History { get; init; }
}

/// <summary>The learner decided a round.</summary>
public sealed record ActionSelected : RunEvent
{
    /// <summary>The round, from 1.</summary>
    public required long Round { get; init; }

    /// <summary>The action's arms.</summary>
    public IReadOnlyList<int> Arms { get => Action.Arms; init => Action = Action with { Arms = value.ToValueList() }; }

    /// <summary>The action's index in a <see cref="ListActions"/>.</summary>
    public int? Item
    {
        get => Action.Item < 0 ? null : Action.Item;
        init => Action = Action with { Item = value ?? -1 };
    }

    /// <summary>How many actions the uniform draw was among; null if the draw was weighted.</summary>
    public BigInteger? FrontSize { get; init; }

    /// <summary>The chance of this action given the history and <see cref="Holdout"/>; null where it is not known exactly.</summary>
    public double? Probability { get; init; }

    /// <summary>The arm whose opening round this was.</summary>
    public int? Opening { get; init; }

    /// <summary>The arms that the caller ruled out for this decision, in rising order.</summary>
    public IReadOnlyList<int> Without
    {
        get => Restriction.Without.Arms;
        init => Restriction = Restriction with { Without = Selected.Of(value) };
    }

    /// <summary>The only arms that the caller allowed, in rising order; empty if it allowed all.</summary>
    public IReadOnlyList<int> Only { get => Restriction.Only.Arms; init => Restriction = Restriction with { Only = Selected.Of(value) }; }

    /// <summary>The arms that the action had to include, in rising order.</summary>
    public IReadOnlyList<int> With { get => Restriction.With.Arms; init => Restriction = Restriction with { With = Selected.Of(value) }; }

    /// <summary>What the request told of itself.</summary>
    public RequestContext Context { get; init; } = RequestContext.Empty;

    /// <summary>Whether the round went to the baseline of the run's holdout.</summary>
    public bool Holdout { get; init; }

    /// <summary>The caller's key, which makes a retry safe.</summary>
    public string? Key { get; init; }

    /// <summary>Whether the preference's limits on arms had to give way, since they left no action.</summary>
    public bool LimitsDropped { get; init; }

    /// <summary>Whether optimistic costs were held inside their range, on a graph too large to compile.</summary>
    public bool Clamped { get; init; }

    /// <summary>The candidates that the request allowed, with their columns; empty if it brought none.</summary>
    public IReadOnlyList<Arm> Candidates { get; init => field = value.ToValueList(); } = ValueList<Arm>.Empty;

    /// <summary>The names of the arms that the old system would have used, in order; empty if the request gave none.</summary>
    public IReadOnlyList<string> Baseline { get; init => field = value.ToValueList(); } = ValueList<string>.Empty;

    /// <summary>A salted hash of who asked, in hex; null if the request did not say.</summary>
    public string? User { get; init; }

    /// <summary>Whether it is the action that the user had before.</summary>
    public bool Sticky { get; init; }

    /// <summary>Whether <see cref="Expected"/> was asked to cover every allowed arm.</summary>
    public bool Scores { get; init; }

    /// <summary>In a live run of <c>como-bayes</c>, each chosen arm's estimated reward in each objective; otherwise empty.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>> Expected { get; init => field = value.ToNameMap(); } =
        NameMap<IReadOnlyList<double>>.Empty;

    internal Choice Action { get; init; } = new(ValueList<int>.Empty);

    internal Restriction Restriction { get; init; } = Restriction.None;
}

/// <summary>Some or all rewards of a decision arrived.</summary>
public sealed record ArmsObserved : RunEvent
{
    /// <summary>The round of the decision.</summary>
    public required long Round { get; init; }

    /// <summary>The arms with a new reward, in the order of the action.</summary>
    public IReadOnlyList<int> Arms { get => ArmList; init => ArmList = value.ToValueList(); }

    /// <summary>
    /// For each of these arms in turn, one value per objective; NaN where this event has none. The value of a whole action stands with each
    /// of its arms.
    /// </summary>
    public IReadOnlyList<double> Rewards { get => RewardList; init => RewardList = value.ToValueList(); }

    /// <summary>
    /// Where <see cref="OutOfRange.Clamp"/> held a value in its range, all the values as they were reported; otherwise empty.
    /// </summary>
    public IReadOnlyList<double> Unclamped { get; init => field = value.ToValueList(); } = ValueList<double>.Empty;

    /// <summary>How many places of a ranking were seen; null if this event does not say.</summary>
    public int? Seen { get; init; }

    internal ValueList<int> ArmList { get; init; } = ValueList<int>.Empty;

    internal ValueList<double> RewardList { get; init; } = ValueList<double>.Empty;
}

/// <summary>Rewards that had been reported were replaced, as by a refund.</summary>
public sealed record RewardsCorrected : RunEvent
{
    /// <summary>The round of the decision.</summary>
    public required long Round { get; init; }

    /// <summary>The arms with a corrected reward, in the order of the action.</summary>
    public required IReadOnlyList<int> Arms { get; init => field = value.ToValueList(); }

    /// <summary>For each of these arms in turn, one value per objective; NaN where the reward stays as it was.</summary>
    public required IReadOnlyList<double> Rewards { get; init => field = value.ToValueList(); }

    /// <inheritdoc cref="ArmsObserved.Unclamped"/>
    public IReadOnlyList<double> Unclamped { get; init => field = value.ToValueList(); } = ValueList<double>.Empty;

    /// <inheritdoc cref="ArmsObserved.Seen"/>
    public int? Seen { get; init; }

    /// <summary>The caller's key for this correction, which makes a retry safe.</summary>
    public string? Key { get; init; }
}

/// <summary>A decision was never carried out, so nothing is learned from it.</summary>
public sealed record DecisionCancelled : RunEvent
{
    /// <summary>The round of the decision.</summary>
    public required long Round { get; init; }
}

/// <summary>The wait is over for the oldest pending decisions, whose missing rewards count as the default.</summary>
public sealed record RoundsExpired : RunEvent
{
    /// <summary>The last of their rounds.</summary>
    public required long ThroughRound { get; init; }

    /// <summary>The objectives whose wait is over, in rising order; empty for all.</summary>
    public IReadOnlyList<int> Objectives { get; init => field = value.ToValueList(); } = ValueList<int>.Empty;

    /// <summary>Whether the wait was cut short, since too many decisions were open.</summary>
    public bool Early { get; init; }
}
