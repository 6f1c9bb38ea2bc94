namespace ComoMab.Model;

/// <summary>Which end of an objective's range is better.</summary>
public enum Goal
{
    /// <summary>More is better.</summary>
    Max,

    /// <summary>Less is better.</summary>
    Min,
}

/// <summary>What becomes of a measured value outside its objective's range.</summary>
public enum OutOfRange
{
    /// <summary>Its report, or its file, is refused.</summary>
    Refuse,

    /// <summary>It is held at the nearer end of the range, and counted.</summary>
    Clamp,
}

/// <summary>What one value of an objective is earned by.</summary>
public enum EarnedPer
{
    /// <summary>Each arm of an action earns its own, and the action their sum.</summary>
    Arm,

    /// <summary>The whole action earns one, as a page does its sale. The objective's range is then the action's.</summary>
    Action,
}

/// <summary>One thing that arms are judged by, in the user's own units.</summary>
public sealed record Objective
{
    /// <summary>The name, which is also that of its column in files unless <see cref="Column"/> gives another.</summary>
    public required string Name { get; init; }

    /// <summary>Whether more or less is better.</summary>
    public Goal Goal { get; init; }

    /// <summary>The lowest reward that one arm can give.</summary>
    public double Low { get; init; }

    /// <summary>The highest reward that one arm can give.</summary>
    public double High { get; init; } = 1;

    /// <summary>A label for tables and axes, such as <c>ms</c>.</summary>
    public string? Unit { get; init; }

    /// <summary>Its column in files; null if that is its name.</summary>
    public string? Column { get; init; }

    /// <summary>What becomes of a measured value outside the range.</summary>
    public OutOfRange OutOfRange { get; init; }

    /// <summary>Whether each arm earns a value, or the whole action one.</summary>
    public EarnedPer Per { get; init; }

    internal bool IsPerAction => Per == EarnedPer.Action;

    /// <summary>The unit of radii and gaps.</summary>
    internal double Width => High - Low;

    /// <summary>
    /// Times a value, gives one where more is better. A minimised objective is negated and never shifted: a shift
    /// is added once per arm, so it would favour long routes.
    /// </summary>
    internal double Sign => Goal == Goal.Max ? 1 : -1;

    internal double Worst => Goal == Goal.Max ? Low : High;

    /// <summary>A value as a score: 0 at the worst end of the range and 1 at the best.</summary>
    internal double ToScore(double value) => Sign * (value - Worst) / Width;

    internal double FromScore(double score) => Worst + (Sign * Width * score);

    /// <summary>Whether the value is in the range, which NaN never is.</summary>
    internal bool Admits(double value) => value >= Low && value <= High;

    /// <summary>A measured value as it is to be learned: held within the range if it is finite and the objective says so.</summary>
    internal double Held(double value) => OutOfRange == OutOfRange.Clamp && double.IsFinite(value) ? Math.Clamp(value, Low, High) : value;
}
