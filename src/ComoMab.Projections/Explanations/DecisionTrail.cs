namespace ComoMab.Projections;

/// <summary>
/// Follows one decision through the later events, for when the ledger has forgotten it. It needs only their set-up, and no fold.
/// </summary>
/// <param name="before">The state just before the decision.</param>
/// <param name="selected">The decision.</param>
internal sealed class DecisionTrail(RunView before, ActionSelected selected)
{
    private long _rounds = selected.Round;
    private DateTimeOffset? _time = selected.Time, _settledAt;

    public Setup Setup { get; private set; } = before.Setup;

    public LedgerEntry Entry { get; private set; } = new(selected, before.EventCount) { WholeObjectives = before.Setup.WholeObjectives };

    /// <summary>
    /// Whether no later event can concern it. A ledger forgets in the order of settling, so it may have stayed for as long as one with a
    /// key that was made just as it settled.
    /// </summary>
    public bool IsOver => Entry.Outcome != Outcome.Pending && _rounds - Entry.SettledInRound is var age
        && (!before.IsLive || age > 2L * Limits.OpenDecisions
            || (age > Limits.RememberedRounds && !Setup.Rules.Remembers(Setup.Waits, hasKey: true, age, _time - _settledAt)));

    public void Follow(RunEvent happened, long position)
    {
        var was = Entry.Outcome;
        var objectiveCount = Setup.Objectives.Count;
        Setup = Setup.After(happened);
        _rounds = (happened as ActionSelected)?.Round ?? _rounds;
        _time = happened.Time ?? _time;
        Entry = happened switch
        {
            ArmsObserved observed when observed.Round == Entry.Round => With(observed.Arms, observed.Rewards, observed.Seen),
            RewardsCorrected corrected when corrected.Round == Entry.Round => With(corrected.Arms, corrected.Rewards, corrected.Seen),
            DecisionCancelled cancelled when cancelled.Round == Entry.Round => Entry with { Outcome = Outcome.Cancelled },
            RoundsExpired expired when expired.ThroughRound >= Entry.Round && was == Outcome.Pending => Entry.Expire(
                expired.Objectives.Count == 0 ? ~0 : WaitGroup.BitsOf(expired.Objectives), objectiveCount, Setup.Scenario.Feedback.Default),
            _ => Entry,
        };
        if (Entry.Outcome == Outcome.Pending && !Entry.IsWaiting(objectiveCount))
        {
            Entry = Entry with { Outcome = Entry.ExpiredObjectives == 0 ? Outcome.Observed : Outcome.Expired };
        }

        if (Entry.Outcome != was)
        {
            Entry = Entry with { SettledInRound = _rounds };
            _settledAt = _time;
        }

        LedgerEntry With(IReadOnlyList<int> arms, IReadOnlyList<double> rewards, int? seen) =>
            Entry.With([.. arms], [.. rewards], position) with { Seen = seen is { } places ? (places, position) : Entry.Seen };
    }
}
