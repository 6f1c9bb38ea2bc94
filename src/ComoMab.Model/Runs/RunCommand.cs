namespace ComoMab.Model;

/// <summary>Something that a run is asked to do.</summary>
public abstract record RunCommand
{
    private protected RunCommand()
    {
    }

    /// <summary>When the command came. A live run needs it only for a wait that is a duration.</summary>
    public DateTimeOffset? Time { get; init; }
}

/// <summary>Starts a run.</summary>
public sealed record StartRun : RunCommand
{
    /// <summary>The run's ID: 1 to 100 of the ASCII letters, digits, <c>.</c>, <c>_</c> and <c>-</c>.</summary>
    public required string Run { get; init; }

    /// <summary>The problem and the policy.</summary>
    public required Scenario Scenario { get; init; }

    /// <summary>What every random draw of the run derives from.</summary>
    public ulong Seed { get; init; }

    /// <summary>Whether rewards come from the caller. The environment and the true means are then left out.</summary>
    public bool IsLive { get; init; }

    /// <summary>How many rounds late a simulation's rewards come.</summary>
    public int Delay { get; init; }
}

/// <summary>Plays a simulation up to a round.</summary>
public sealed record PlayRounds : RunCommand
{
    /// <summary>The last round to decide.</summary>
    public required long ToRound { get; init; }

    /// <summary>
    /// The scenario that started the run, where its rewards come from a file that events do not hold.
    /// </summary>
    public Scenario? Scenario { get; init; }
}

/// <summary>Asks a live run for its next action.</summary>
public sealed record SelectAction : RunCommand
{
    /// <summary>Arms to leave out this once: names, or <c>COLUMN=VALUE</c> for all such arms.</summary>
    public IReadOnlyList<string> Without { get; init => field = value.ToValueList(); } = ValueList<string>.Empty;

    /// <summary>Makes a retry safe: the same key gives the same decision again.</summary>
    public string? Key { get; init; }
}

/// <summary>Records rewards, all of the reports or none.</summary>
public sealed record ObserveRewards : RunCommand
{
    /// <summary>The reports, in any order.</summary>
    public required IReadOnlyList<RewardReport> Reports { get; init => field = value.ToValueList(); }
}

/// <summary>Some or all rewards of one decision, which is named by its round or by its key.</summary>
public sealed record RewardReport
{
    /// <summary>The decision's round.</summary>
    public long? Round { get; init; }

    /// <summary>The decision's key.</summary>
    public string? Key { get; init; }

    /// <summary>The rewards of some of its arms.</summary>
    public required IReadOnlyList<Reward> Rewards { get; init => field = value.ToValueList(); }

    /// <summary>Where the report came from, such as a line of a file, for refusals.</summary>
    internal string? Place { get; init; }
}

/// <summary>What one arm earned.</summary>
public sealed record Reward
{
    /// <summary>The arm's name.</summary>
    public required string Arm { get; init; }

    /// <summary>One value for each objective; null for one that is not known yet.</summary>
    public required IReadOnlyList<double?> Values { get; init => field = value.ToValueList(); }

    /// <summary>An arm's reward in every objective.</summary>
    public static Reward Of(string arm, params double[] values) =>
        new() { Arm = arm, Values = [.. values.Select(value => (double?)value)] };
}

/// <summary>Says that a decision was never carried out.</summary>
public sealed record CancelDecision : RunCommand
{
    /// <summary>The decision's round.</summary>
    public required long Round { get; init; }
}

/// <summary>Changes the arms of a live run.</summary>
public sealed record ChangeArms : RunCommand
{
    /// <summary>New arms. One that the run already has, with the same columns, is passed over.</summary>
    public IReadOnlyList<Arm> Add { get; init => field = value.ToValueList(); } = ValueList<Arm>.Empty;

    /// <summary>Arms to stop using: names, or <c>COLUMN=VALUE</c> for all such arms.</summary>
    public IReadOnlyList<string> Disable { get; init => field = value.ToValueList(); } = ValueList<string>.Empty;

    /// <summary>Arms to use again, named in the same way.</summary>
    public IReadOnlyList<string> Enable { get; init => field = value.ToValueList(); } = ValueList<string>.Empty;
}

/// <summary>Replaces the preference of a live run.</summary>
public sealed record ChangePreference : RunCommand
{
    /// <summary>The preference from now on.</summary>
    public required Preference Preference { get; init; }
}
