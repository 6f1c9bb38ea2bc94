namespace ComoMab.Projections;

/// <summary>What checking a history showed. After a fault, the figures are those of the events before it.</summary>
public sealed record Verification
{
    /// <summary>Whether the chain holds, every receipt is in it, and every decision was derived again.</summary>
    public bool Ok { get; init; }

    /// <summary>The run's ID.</summary>
    public string? Run { get; init; }

    /// <summary>How many decisions the history has.</summary>
    public long Rounds { get; init; }

    /// <summary>The last event's hash; null after a fault.</summary>
    public string? Head { get; init; }

    /// <summary>
    /// The position of the first bad event. For a missing receipt it is the position after the last event.
    /// </summary>
    public long? FirstBadPosition { get; init; }

    /// <summary>Why the history is not <see cref="Ok"/>.</summary>
    public string? Reason { get; init; }

    /// <summary>Whether decisions were derived again, which needs the run's policy.</summary>
    public bool DecisionsChecked { get; init; }

    /// <summary>
    /// Whether rewards were derived again, which needs a simulation whose events hold its environment.
    /// </summary>
    public bool RewardsChecked { get; init; }

    /// <summary>The seed, which whoever started the run could choose.</summary>
    public ulong? Seed { get; init; }

    /// <summary>How many decisions the caller restricted with <c>without</c>, <c>only</c> or <c>with</c>.</summary>
    public long RestrictedRounds { get; init; }

    /// <summary>
    /// How many decisions lack some reward and were not cancelled: those that are pending or expired.
    /// </summary>
    public long UnobservedRounds { get; init; }

    /// <summary>How many decisions were cancelled.</summary>
    public long CancelledRounds { get; init; }

    /// <summary>How many reported rewards were replaced by corrections.</summary>
    public long CorrectedRewards { get; init; }

    /// <summary>How many times the recorded time goes back, as it does when a wrong clock is set right.</summary>
    public long ClockSteps { get; init; }

    /// <summary>How many times the arms, the preference or the set-up were changed.</summary>
    public long Changes { get; init; }
}
