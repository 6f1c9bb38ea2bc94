using System.Numerics;

namespace ComoMab.Model;

/// <summary>
/// Something that happened in a run. Events name arms by their index in the run's table of arms, which only grows.
/// </summary>
public abstract record RunEvent
{
    private protected RunEvent()
    {
    }

    /// <summary>When a live command came, in whole milliseconds and never decreasing; null in a simulation.</summary>
    public DateTimeOffset? Time { get; init; }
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

    /// <summary>The chance of this action given the history; null where it is not known exactly.</summary>
    public double? Probability { get; init; }

    /// <summary>The arm whose opening round this was.</summary>
    public int? Opening { get; init; }

    /// <summary>The arms that the caller ruled out for this decision, in rising order.</summary>
    public IReadOnlyList<int> Without { get; init => field = value.ToValueList(); } = ValueList<int>.Empty;

    /// <summary>The caller's key, which makes a retry safe.</summary>
    public string? Key { get; init; }

    /// <summary>Whether the preference's limits were set aside, since they left no action.</summary>
    public bool LimitsDropped { get; init; }

    /// <summary>Whether optimistic costs were held inside their range, on a graph too large to compile.</summary>
    public bool Clamped { get; init; }

    internal Choice Action { get; init; } = new(ValueList<int>.Empty);
}

/// <summary>Some or all rewards of a decision arrived.</summary>
public sealed record ArmsObserved : RunEvent
{
    /// <summary>The round of the decision.</summary>
    public required long Round { get; init; }

    /// <summary>The arms with a new reward, in the order of the action.</summary>
    public IReadOnlyList<int> Arms { get => ArmList; init => ArmList = value.ToValueList(); }

    /// <summary>For each of these arms in turn, one value per objective; NaN where this event has none.</summary>
    public IReadOnlyList<double> Rewards { get => RewardList; init => RewardList = value.ToValueList(); }

    internal ValueList<int> ArmList { get; init; } = ValueList<int>.Empty;

    internal ValueList<double> RewardList { get; init; } = ValueList<double>.Empty;
}

/// <summary>Arms were added, disabled or enabled. What was learned is kept.</summary>
public sealed record ArmsChanged : RunEvent
{
    /// <summary>The new arms, which take the next indices.</summary>
    public IReadOnlyList<Arm> Added { get; init => field = value.ToValueList(); } = ValueList<Arm>.Empty;

    /// <summary>The arms that no decision may use from now on, in rising order.</summary>
    public IReadOnlyList<int> Disabled { get; init => field = value.ToValueList(); } = ValueList<int>.Empty;

    /// <summary>The arms that decisions may use again, in rising order.</summary>
    public IReadOnlyList<int> Enabled { get; init => field = value.ToValueList(); } = ValueList<int>.Empty;
}

/// <summary>The run's preference was replaced.</summary>
public sealed record PreferenceChanged : RunEvent
{
    /// <summary>The preference from now on.</summary>
    public required Preference Preference { get; init; }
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
}
