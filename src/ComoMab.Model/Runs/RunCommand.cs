namespace ComoMab.Model;

/// <summary>Something that a run is asked to do.</summary>
public abstract record RunCommand
{
    private protected RunCommand()
    {
    }

    /// <summary>When the command came. A live run needs it only for a wait that is a duration.</summary>
    public DateTimeOffset? Time { get; init; }

    /// <summary>Who asks, such as the name of an access key. Changes to a live run record it.</summary>
    public string? By { get; init; }

    /// <summary>A hash of a keyed change, by which the use of its key for another is noticed.</summary>
    internal string? Fingerprint { get; init; }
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

    /// <summary>The scenario as <see cref="Starting.ProblemOf"/> gave it, where runs share that.</summary>
    internal Problem? Problem { get; init; }

    /// <inheritdoc cref="ChangeSetup.Versions"/>
    internal Versions? Versions { get; init; }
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

    /// <summary>The only arms to use, named in the same way; empty for all.</summary>
    public IReadOnlyList<string> Only { get; init => field = value.ToValueList(); } = ValueList<string>.Empty;

    /// <summary>Arms that the action must include, named in the same way.</summary>
    public IReadOnlyList<string> With { get; init => field = value.ToValueList(); } = ValueList<string>.Empty;

    /// <summary>
    /// The only arms that can be chosen, with their columns for this request; empty for the run's own. An unknown one becomes an arm.
    /// </summary>
    public IReadOnlyList<Arm> Candidates { get; init => field = value.ToValueList(); } = ValueList<Arm>.Empty;

    /// <summary>The names of the arms that the old system would have used, in order; empty for none.</summary>
    public IReadOnlyList<string> Baseline { get; init => field = value.ToValueList(); } = ValueList<string>.Empty;

    /// <summary>Who asks. The holdout is drawn by user, and only a salted hash is recorded.</summary>
    public string? User { get; init; }

    /// <summary>Whether the answer's estimates should cover every allowed arm, and not only the chosen ones.</summary>
    public bool Scores { get; init; }

    /// <summary>The hash of <see cref="User"/>, where only that is known.</summary>
    internal string? UserHash { get; init; }

    /// <summary>What the request tells of itself, under the names that the scenario's <c>context</c> declares.</summary>
    public IReadOnlyDictionary<string, ContextValue> Context
    {
        get;
        init => field = value as RequestContext ?? (IReadOnlyDictionary<string, ContextValue>)value.ToNameMap();
    } = RequestContext.Empty;
}

/// <summary>Asks a live run for several actions in turn, all of them or none.</summary>
public sealed record SelectActions : RunCommand
{
    /// <summary>The requests. Their own <see cref="RunCommand.Time"/> does not count.</summary>
    public required IReadOnlyList<SelectAction> Requests { get; init => field = value.ToValueList(); }

    /// <summary>The list's own key, if requests got theirs from it as KEY/N, and the N of its first place.</summary>
    internal (string Key, int First)? ListKey { get; init; }
}

/// <summary>Records rewards, all of the reports or none.</summary>
public sealed record ObserveRewards : RunCommand
{
    /// <summary>The reports, in any order.</summary>
    public required IReadOnlyList<RewardReport> Reports { get; init => field = value.ToValueList(); }

    /// <summary>Whether to take the good reports, and list each other one, where otherwise one bad report refuses all.</summary>
    public bool SkipBad { get; init; }
}

/// <summary>Some or all rewards of one decision, which is named by its round or by its key.</summary>
public sealed record RewardReport
{
    /// <summary>The decision's round.</summary>
    public long? Round { get; init; }

    /// <summary>The decision's key.</summary>
    public string? Key { get; init; }

    /// <summary>The rewards of some of its arms.</summary>
    public IReadOnlyList<Reward> Rewards { get; init => field = value.ToValueList(); } = ValueList<Reward>.Empty;

    /// <summary>The values of objectives that the whole action earns, by their names.</summary>
    public IReadOnlyDictionary<string, double> Outcome { get; init => field = value.ToNameMap(); } = NameMap<double>.Empty;

    /// <summary>How many places of a ranking were seen, from the top. The others teach nothing, and earn nothing.</summary>
    public int? Seen { get; init; }

    /// <summary>Whether its values replace ones that were reported before, as a refund does.</summary>
    public bool Correct { get; init; }

    /// <summary>Makes the retry of a correction safe even after a later one: a repeat with this key changes nothing.</summary>
    public string? CorrectionKey { get; init; }

    /// <summary>Why the report could not be read, so that it is refused, or skipped, in its turn.</summary>
    internal Refusal? Fault { get; init; }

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

/// <summary>Makes arms of candidates that a decision is about to choose. No caller sends it.</summary>
internal sealed record AdmitCandidates(IReadOnlyList<Arm> Arms) : RunCommand;

/// <summary>Says that a decision was never carried out.</summary>
public sealed record CancelDecision : RunCommand
{
    /// <summary>The decision's round.</summary>
    public required long Round { get; init; }
}
