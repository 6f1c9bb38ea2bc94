namespace ComoMab.Model;

/// <summary>Observations to start from, summed up for each arm.</summary>
public sealed record History
{
    /// <summary>The hash of the file that they came from, if any, in lower-case hex.</summary>
    public string? Sha256 { get; init; }

    /// <summary>The run that they were learned in, if any. <see cref="Sha256"/> is then the hash of its last event.</summary>
    public string? Run { get; init; }

    /// <summary>The arms that have observations.</summary>
    public required IReadOnlyList<ArmHistory> Arms { get; init => field = value.ToValueList(); }

    /// <summary>
    /// The samples that the learner takes in place of those of <see cref="Arms"/>, where the log's probabilities or rounds show that its
    /// arms were not played alike. Each count is how many plain observations would tell as much.
    /// </summary>
    internal ValueList<ArmHistory> Adjusted { get; init; } = ValueList<ArmHistory>.Empty;

    /// <summary>Whether its file gave the chance with which each row's arm was played.</summary>
    internal bool HasProbabilities { get; init; }

    /// <summary>What it tells of how the rewards depend on the context, if anything.</summary>
    internal ContextSums? Contexts { get; init; }

    /// <summary>
    /// The log's rows, where the learner knows arms by their names and columns: those of rankings, whole actions, candidates and texts.
    /// </summary>
    internal ValueList<HistoryRow> Rows { get; init; } = ValueList<HistoryRow>.Empty;

    /// <summary>The rows behind the sums, if they came from a file.</summary>
    internal IgnoredByEquality<HistoryLog> Log { get; init; }
}

/// <summary>The past observations of one arm.</summary>
public sealed record ArmHistory
{
    /// <summary>The arm's name.</summary>
    public required string Arm { get; init; }

    /// <summary>One sample for each objective.</summary>
    public required IReadOnlyList<Sample> Samples { get; init => field = value.ToValueList(); }
}

/// <summary>Some observations of one objective, in the user's units.</summary>
public sealed record Sample
{
    /// <summary>How many there are; 0 if this objective was never observed.</summary>
    public long Count { get; init; }

    /// <summary>Their mean.</summary>
    public double Mean { get; init; }

    /// <summary>Their mean squared distance from <see cref="Mean"/>.</summary>
    public double Variance { get; init; }
}
