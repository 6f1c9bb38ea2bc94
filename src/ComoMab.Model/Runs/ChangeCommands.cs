namespace ComoMab.Model;

/// <summary>Changes the arms of a live run.</summary>
public sealed record ChangeArms : RunCommand
{
    /// <summary>New arms. One that the run already has, with the same columns, is passed over.</summary>
    public IReadOnlyList<Arm> Add { get; init => field = value.ToValueList(); } = ValueList<Arm>.Empty;

    /// <summary>Arms to stop using: names, or <c>COLUMN=VALUE</c> for all such arms.</summary>
    public IReadOnlyList<string> Disable { get; init => field = value.ToValueList(); } = ValueList<string>.Empty;

    /// <summary>Arms to use again, named in the same way.</summary>
    public IReadOnlyList<string> Enable { get; init => field = value.ToValueList(); } = ValueList<string>.Empty;

    /// <summary>Known arms with new values of some columns. An empty value removes its column, and the others stay.</summary>
    public IReadOnlyList<Arm> Update { get; init => field = value.ToValueList(); } = ValueList<Arm>.Empty;

    /// <summary>Makes a retry safe: a repeat with this key changes nothing, and gets the first receipt.</summary>
    public string? Key { get; init; }

    /// <summary>Sentences on what is allowed but may be a slip.</summary>
    public IReadOnlyList<string> Notices => Add.Concat(Update).Where(arm => arm.Means is not null).ToList() is [_, ..] measured
        ? [$"The values of {Refuse.Some(measured.Select(arm => arm.Name))} in the objectives' columns are not used: "
            + "a live run learns only from its reports and its history."]
        : [];
}

/// <summary>Replaces the preference of a live run.</summary>
public sealed record ChangePreference : RunCommand
{
    /// <summary>The preference from now on.</summary>
    public required Preference Preference { get; init; }

    /// <inheritdoc cref="ChangeArms.Key"/>
    public string? Key { get; init; }

    /// <summary>The <see cref="RunView.SetupVersion"/> that the caller last saw. If the run has another, the change is refused.</summary>
    public long? IfMatch { get; init; }
}

/// <summary>Replaces parts of a live run's set-up, and keeps what was learned. A part that is null stays as it is.</summary>
public sealed record ChangeSetup : RunCommand
{
    /// <summary>The learner.</summary>
    public PolicySettings? Policy { get; init; }

    /// <summary>Which combinations of arms may be played.</summary>
    public ActionSet? Actions { get; init; }

    /// <summary>How an action is drawn from the estimated front.</summary>
    public Sampling? Sampling { get; init; }

    /// <summary>The waits and the defaults, which then hold for the open decisions too.</summary>
    public Feedback? Feedback { get; init; }

    /// <summary>The decisions that go to a baseline.</summary>
    public Holdout? Holdout { get; init; }

    /// <summary>Whether to do without a holdout from now on, unless <see cref="Holdout"/> gives one.</summary>
    public bool EndHoldout { get; init; }

    /// <summary>New ranges for some objectives.</summary>
    public IReadOnlyList<ObjectiveChange> Objectives { get; init => field = value.ToValueList(); } = ValueList<ObjectiveChange>.Empty;

    /// <summary>
    /// Whether to move to the newest version of a policy of the caller's own. All else is upgraded at a run's first write.
    /// </summary>
    public bool Upgrade { get; init; }

    /// <inheritdoc cref="ChangeArms.Key"/>
    public string? Key { get; init; }

    /// <inheritdoc cref="ChangePreference.IfMatch"/>
    public long? IfMatch { get; init; }

    /// <summary>The versions that a recorded change has, where it is decided again; null for the newest.</summary>
    internal Versions? Versions { get; init; }
}

/// <summary>A change to one objective. A part that is null stays as it is.</summary>
public sealed record ObjectiveChange
{
    /// <summary>The objective's name.</summary>
    public required string Name { get; init; }

    /// <summary>The lowest reward that one arm can give. It must not be above a recorded one.</summary>
    public double? Low { get; init; }

    /// <summary>The highest reward that one arm can give. It must not be below a recorded one.</summary>
    public double? High { get; init; }

    /// <summary>What becomes of a reported value outside the range.</summary>
    public OutOfRange? OutOfRange { get; init; }

    /// <summary>The label for tables and axes. No value is converted.</summary>
    public string? Unit { get; init; }

    /// <summary>The goal as the caller takes it to be, since it cannot change.</summary>
    internal Goal? Goal { get; init; }

    /// <summary>What earns it, as the caller takes that to be, since it cannot change either.</summary>
    internal EarnedPer? Per { get; init; }
}

/// <summary>Ends a live run's decisions. Those that are pending still take their rewards.</summary>
public sealed record CloseRun : RunCommand;
