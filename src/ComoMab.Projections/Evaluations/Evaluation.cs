namespace ComoMab.Projections;

/// <summary>What ways of choosing would have earned on a log. Values are for one decision, in the user's units.</summary>
public sealed record Evaluation
{
    /// <summary>The run's ID, or the history's file.</summary>
    public required string Source { get; init; }

    /// <summary>How many decisions the log holds.</summary>
    public long Decisions { get; init; }

    /// <summary>How many rows it holds: one for each arm of each decision.</summary>
    public long Rows { get; init; }

    /// <summary>What the evaluation's own random draws derive from.</summary>
    public ulong Seed { get; init; }

    /// <summary>The objectives, in the order of every list of values.</summary>
    public required IReadOnlyList<Objective> Objectives { get; init => field = value.ToValueList(); }

    /// <summary>The targets, in the order in which they were asked for.</summary>
    public required IReadOnlyList<TargetEstimate> Targets { get; init => field = value.ToValueList(); }

    /// <summary>What the log itself earned, whether or not that is among the targets.</summary>
    public required Intervals Logged { get; init; }

    /// <summary>Sentences on what the figures assume.</summary>
    public required IReadOnlyList<string> Notes { get; init => field = value.ToValueList(); }
}

/// <summary>An estimate and its interval for each objective.</summary>
public sealed record Intervals
{
    /// <summary>The estimates.</summary>
    public required IReadOnlyList<double> Value { get; init => field = value.ToValueList(); }

    /// <summary>The lower ends.</summary>
    public required IReadOnlyList<double> Low { get; init => field = value.ToValueList(); }

    /// <summary>The upper ends.</summary>
    public required IReadOnlyList<double> High { get; init => field = value.ToValueList(); }

    internal static Intervals Of(IReadOnlyList<Bounded> each) =>
        new() { Value = [.. each.Select(e => e.Value)], Low = [.. each.Select(e => e.Low)], High = [.. each.Select(e => e.High)] };
}

/// <summary>What one way of choosing would have earned.</summary>
public sealed record TargetEstimate
{
    /// <summary><c>logged</c>, <c>holdout</c>, <c>uniform</c>, <c>learned</c> or <c>action:ARM,ARM</c>.</summary>
    public required string Target { get; init; }

    /// <summary>What it earns in each objective.</summary>
    public required IReadOnlyList<double> Value { get; init => field = value.ToValueList(); }

    /// <summary>The lower ends of the 95 % intervals.</summary>
    public required IReadOnlyList<double> Low { get; init => field = value.ToValueList(); }

    /// <summary>The upper ends of the 95 % intervals.</summary>
    public required IReadOnlyList<double> High { get; init => field = value.ToValueList(); }

    /// <summary>This target less <c>logged</c>. Its intervals hold for all objectives together, at 95 %.</summary>
    public required Intervals Difference { get; init; }

    /// <summary>How many rows of the target's own log would tell as much: (Σ w)² / Σ w² for the rows' weights w.</summary>
    public double EffectiveRows { get; init; }

    /// <summary>The share of the target's arms that the log could not have shown.</summary>
    public double Unsupported { get; init; }

    /// <summary>Whether the log holds enough to judge the target. One without probabilities can judge only its own choices.</summary>
    public bool Reliable => Reasons.Count == 0;

    /// <summary>Why it does not, each in a sentence.</summary>
    public IReadOnlyList<string> Reasons { get; init => field = value.ToValueList(); } = ValueList<string>.Empty;

    /// <summary>About how many times as long a log of this kind would tell; null if this one does, or no length would.</summary>
    public double? DataNeeded { get; init; }

    /// <summary>How it compares with <c>logged</c>. It is unclear unless the estimate is reliable.</summary>
    public Finding Finding { get; init; }

    /// <summary>That in plain words.</summary>
    public string Sentence { get; init; } = "";

    /// <summary>For <c>learned</c>, the action that the whole log leads to, if that is one action for every request.</summary>
    public IReadOnlyList<string>? Arms { get; init => field = value?.ToValueList(); }
}

/// <summary>An estimate and its interval.</summary>
internal readonly record struct Bounded(double Value, double Low, double High)
{
    public Bounded Within(double least, double most) =>
        new(Math.Clamp(Value, least, most), Math.Clamp(Low, least, most), Math.Clamp(High, least, most));
}
