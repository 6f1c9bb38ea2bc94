namespace ComoMab.App;

/// <summary>What to evaluate on a log, and how.</summary>
public sealed record EvaluationSettings
{
    /// <summary>
    /// Any of <c>logged</c>, <c>holdout</c>, <c>uniform</c>, <c>learned</c> and <c>action:ARM,ARM</c>. Without any, all of the first
    /// four that apply.
    /// </summary>
    public IReadOnlyList<string> Targets { get; init => field = value.ToValueList(); } = ValueList<string>.Empty;

    /// <summary>What the evaluation's own random draws derive from. The same log and seed give the same figures.</summary>
    public ulong Seed { get; init; }

    /// <summary>Is told, now and then, what share of the work is done.</summary>
    public IProgress<double>? Progress { get; init; }
}
