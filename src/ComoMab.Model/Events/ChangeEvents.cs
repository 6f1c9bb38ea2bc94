namespace ComoMab.Model;

/// <summary>Who asked for a change, and under which key.</summary>
public sealed record Origin
{
    /// <summary>The caller's key, which makes a retry safe.</summary>
    public string? Key { get; init; }

    /// <summary>The name of the access key, or whatever else the caller gave as <see cref="RunCommand.By"/>.</summary>
    public string? By { get; init; }

    /// <summary>A hash of the request, by which a key that is used for another one is noticed.</summary>
    internal string? Fingerprint { get; init; }
}

/// <summary>Arms were added, updated, disabled or enabled. What was learned is kept.</summary>
public sealed record ArmsChanged : RunEvent
{
    /// <summary>
    /// Where the added arms are candidates that the next decision chose: the index that each takes, at the table's end or in place of an
    /// arm that no remembered decision has. Null for a change that was asked for.
    /// </summary>
    public IReadOnlyList<int>? OfferedAt { get; init => field = value?.ToValueList(); }

    /// <summary>The new arms, which take the next indices.</summary>
    public IReadOnlyList<Arm> Added { get; init => field = value.ToValueList(); } = ValueList<Arm>.Empty;

    /// <summary>The arms that no decision may use from now on, in rising order.</summary>
    public IReadOnlyList<int> Disabled { get; init => field = value.ToValueList(); } = ValueList<int>.Empty;

    /// <summary>The arms that decisions may use again, in rising order.</summary>
    public IReadOnlyList<int> Enabled { get; init => field = value.ToValueList(); } = ValueList<int>.Empty;

    /// <summary>Known arms with all their columns from now on.</summary>
    public IReadOnlyList<Arm> Updated { get; init => field = value.ToValueList(); } = ValueList<Arm>.Empty;
}

/// <summary>The run's preference was replaced.</summary>
public sealed record PreferenceChanged : RunEvent
{
    /// <summary>The preference from now on.</summary>
    public required Preference Preference { get; init; }
}

/// <summary>The set-up was changed, or the rules upgraded. It holds every part that can change, as it is from now on.</summary>
public sealed record SetupChanged : RunEvent
{
    /// <summary>The objectives, with their ranges.</summary>
    public required IReadOnlyList<Objective> Objectives { get; init => field = value.ToValueList(); }

    /// <summary>Which combinations of arms may be played.</summary>
    public required ActionSet Actions { get; init; }

    /// <summary>The learner.</summary>
    public required PolicySettings Policy { get; init; }

    /// <summary>The version of the policy's rule.</summary>
    public required int PolicyVersion { get; init; }

    /// <summary>How an action is drawn from the estimated front.</summary>
    public Sampling Sampling { get; init; }

    /// <summary>The waits and the defaults, which hold for the open decisions too.</summary>
    public required Feedback Feedback { get; init; }

    /// <summary>The decisions that go to a baseline; null for none.</summary>
    public Holdout? Holdout { get; init; }

    /// <summary>The versions of the rules.</summary>
    public required RuleVersions Rules { get; init; }
}

/// <summary>The run makes no more decisions. Pending ones still take their rewards.</summary>
public sealed record RunClosed : RunEvent;
