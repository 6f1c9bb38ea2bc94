namespace ComoMab.Model;

/// <summary>A share of the decisions that goes to a baseline, against which the learner's gain is measured.</summary>
public sealed record Holdout
{
    /// <summary>The share, above 0 and below 1.</summary>
    public required double Share { get; init; }

    /// <summary>The arms of the baseline's action; null for a uniformly drawn action.</summary>
    public IReadOnlyList<string>? Action { get; init => field = value?.ToValueList(); }

    /// <summary>Whether the baseline is each request's own, in place of <see cref="Action"/>. One without is never held out.</summary>
    public bool FromRequest { get; init; }
}
