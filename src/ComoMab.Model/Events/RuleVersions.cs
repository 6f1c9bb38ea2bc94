namespace ComoMab.Model;

/// <summary>
/// Which version of each rule a run records. It is set at the start and by an upgrade, and the run verifies for good under those
/// versions. <c>docs/events.md</c> says how they differ.
/// </summary>
public sealed record RuleVersions
{
    /// <summary>The rules of event format 1.</summary>
    public static RuleVersions First { get; } = new();

    /// <summary>The rules of a run that is started or upgraded now.</summary>
    public static RuleVersions Newest { get; } = new() { Feedback = 3, Clock = 2, Catalogue = 2, Limits = 2 };

    /// <summary>How late and missing rewards count, and how long they are waited for.</summary>
    public int Feedback { get; init; } = 1;

    /// <summary>How a clock that goes back is recorded.</summary>
    public int Clock { get; init; } = 1;

    /// <summary>Over which arms the actions are compiled, and how events name a selection of them.</summary>
    public int Catalogue { get; init; } = 1;

    /// <summary>How limits on arms give way when they leave no action.</summary>
    public int Limits { get; init; } = 1;

    /// <summary>Whether no rule is older than in the other.</summary>
    internal bool Covers(RuleVersions other) =>
        Feedback >= other.Feedback && Clock >= other.Clock && Catalogue >= other.Catalogue && Limits >= other.Limits;
}
