namespace ComoMab.Model;

/// <summary>
/// Which version of each rule a run follows. It is set at the start and by an upgrade, and a run verifies for good under
/// the versions that it records.
/// </summary>
public sealed record RuleVersions
{
    /// <summary>The rules of the first release.</summary>
    public static RuleVersions First { get; } = new();

    /// <summary>The rules of a live run that is started or upgraded now.</summary>
    public static RuleVersions Newest { get; } = new() { Feedback = 2, Clock = 2, Catalogue = 2, Limits = 2 };

    /// <summary>
    /// Late and missing rewards. In 1, a default counts at expiry, silence counts for good, and too many open decisions stop
    /// the run. In 2, a default counts from the decision on, silence is forgotten, and the oldest decisions expire early.
    /// </summary>
    public int Feedback { get; init; } = 1;

    /// <summary>Time. In 1 it never goes back. In 2 it follows a clock that was set right.</summary>
    public int Clock { get; init; } = 1;

    /// <summary>
    /// Arms that come and go. In 1, actions are compiled over all arms that ever were, and events hold a selection's names. In 2,
    /// they are compiled over the enabled arms, and events hold the selection itself.
    /// </summary>
    public int Catalogue { get; init; } = 1;

    /// <summary>Limits on arms that leave no action. In 1 they are set aside. In 2 they give way as little as they can.</summary>
    public int Limits { get; init; } = 1;

    /// <summary>Whether no rule is older than in the other.</summary>
    internal bool Covers(RuleVersions other) =>
        Feedback >= other.Feedback && Clock >= other.Clock && Catalogue >= other.Catalogue && Limits >= other.Limits;
}
