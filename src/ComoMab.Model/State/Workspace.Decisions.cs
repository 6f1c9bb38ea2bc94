namespace ComoMab.Model;

/// <summary>The fold of a decision's life: it is made, takes reports and corrections, and settles.</summary>
internal sealed partial class Workspace
{
    /// <summary>The holdout's fixed action, as it was last found under a set-up.</summary>
    private (Setup? Setup, int[]? Arms) _baseline;

    private void Select(ActionSelected selected)
    {
        Tally.Rounds++;
        Tally.LongestAction = Math.Max(Tally.LongestAction, selected.Action.Arms.Count);
        Tally.WeightedRounds += selected.FrontSize is null ? 1 : 0;
        Tally.HoldoutRounds += selected.Holdout ? 1 : 0;
        while (IsLive && Book.NextToForget() is { } settled && IsForgotten(settled))
        {
            Learned.Learner?.Forget(settled, Rounds);
            Book.Forget(settled);
        }

        Remember(selected);
        var entry = new LedgerEntry(selected.Candidates.Count == 0 ? selected : WithChosenOnly(selected), EventCount)
        {
            CandidatesHash = selected.Candidates.Count == 0 ? 0 : Arm.HashOf(selected.Candidates),
            WholeObjectives = Setup.WholeObjectives,
            ArmCount = Arms.Count,
            IsCompared = HoldoutTally is not null && CouldHoldOut(selected),
            Weights = selected.Action.Item < 0 && Setup.WholeObjectives == 0 ? [] : WeightsOf(selected.Action),
            Expected = Debts.Length == 0 ? [] : ExpectedOf(selected.Action),
        };
        Book.Open(entry);
        if (HoldoutTally is { } holdout)
        {
            Learned.HoldoutTally = holdout.At(Rounds, Book.FirstPendingFrom(0)?.Round ?? Rounds);
        }

        Learned.Open(entry, Book);
        UnderOwnRules?.Open(entry, Book);
        Charge(null, entry);
    }

    /// <summary>Notes the user's action, and that its arms must keep their places for as long as the decision is remembered.</summary>
    private void Remember(ActionSelected selected)
    {
        if (selected is { User: not null, Sticky: false })
        {
            Learned.StickyActions?.Keep(selected, Setup);
        }

        foreach (var arm in Setup.IsOpen ? selected.Action.Arms.Span : [])
        {
            LastChosen!.Writable(arm)[0] = selected.Round;
        }
    }

    /// <summary>The learner needs only the features of the candidates that were chosen.</summary>
    private ActionSelected WithChosenOnly(ActionSelected selected) => selected with
    {
        Candidates = [.. Setup.NamesOf(selected.Arms).Select(name => selected.Candidates.First(row => row.Name == name))
            .Select(row => row with { Columns = row.Columns.Where(cell => Scenario.Features.ContainsKey(cell.Key)).ToNameMap() })],
    };

    private bool CouldHoldOut(ActionSelected selected)
    {
        _baseline = _baseline.Setup == Setup ? _baseline : (Setup, HoldoutTally.FixedArmsOf(Setup));
        return HoldoutTally.IsEligible(Scenario.Holdout, _baseline.Arms, selected);
    }

    private void Observe(ArmsObserved observed)
    {
        Record(observed.RewardList.Span, observed.Unclamped, observed.Round);
        var isPlain = Debts.Length == 0 && !Setup.LearnsFeatures && !observed.RewardList.Span.Contains(double.NaN);
        if (isPlain && Book.TakeLatest(observed.Round, observed.ArmList) is { } whole)
        {
            Learned.Complete(whole, observed.RewardList.Span, Rounds);
            return;
        }

        var entry = Book.Find(observed.Round)!;
        Update(entry, WithSeen(entry.With(observed.ArmList.Span, observed.RewardList.Span, EventCount), observed.Seen));
    }

    private void Correct(RewardsCorrected corrected)
    {
        var entry = Book.Find(corrected.Round)!;
        var rewards = corrected.Rewards.ToValueList();
        Record(rewards.Span, corrected.Unclamped, round: null);
        Tally.Corrected += rewards.Count(reward => !double.IsNaN(reward));
        Update(entry, WithSeen(entry.With(corrected.Arms.ToValueList().Span, rewards.Span, EventCount, corrected.Key), corrected.Seen));
    }

    private LedgerEntry WithSeen(LedgerEntry entry, int? seen) => seen is { } places ? entry with { Seen = (places, EventCount) } : entry;

    private void Cancel(long round)
    {
        var entry = Book.Find(round)!;
        Tally.Cancelled++;
        Update(entry, entry with { Outcome = Outcome.Cancelled, CancelledAt = EventCount, SettledInRound = Rounds });
    }

    private void Expire(RoundsExpired expired)
    {
        var objectives = expired.Objectives.Count == 0 ? ~0 : WaitGroup.BitsOf(expired.Objectives);
        var from = long.MaxValue;
        for (var objective = 0; objective < Marked.Length; objective++)
        {
            ref var through = ref Marked[objective].ExpiredThrough;
            (from, through) = (objectives >> objective & 1) == 0 ? (from, through)
                : (Math.Min(from, through + 1), Math.Max(through, expired.ThroughRound));
        }

        for (; Book.FirstPendingFrom(from) is var (round, _) && round <= expired.ThroughRound; from = round + 1)
        {
            var entry = Book.Find(round)!;
            if (entry.Expire(objectives, Marked.Length, Scenario.Feedback.Default) is var after && !ReferenceEquals(after, entry))
            {
                Record(after.Rewards, [], round: null);
                Tally.ExpiredEarly += expired.Early ? 1 : 0;
                Update(entry, after);
            }
        }
    }

    private void Update(LedgerEntry before, LedgerEntry after)
    {
        if (after.Outcome == Outcome.Pending && !after.IsWaiting(Marked.Length))
        {
            Tally.Expired += after.ExpiredObjectives == 0 ? 0 : 1;
            after = after with { Outcome = after.ExpiredObjectives == 0 ? Outcome.Observed : Outcome.Expired, SettledInRound = Rounds };
        }

        Book.Update(after);
        Learned.Update(before, after, Rounds);
        UnderOwnRules?.Update(before, after, Rounds);
        Charge(before, after);
    }

    /// <param name="values">Rows of one value per objective, NaN for none.</param>
    /// <param name="unclamped">The same as they were reported, if that differs.</param>
    /// <param name="round">Their decision's round, if they are its first reports.</param>
    private void Record(ReadOnlySpan<double> values, IReadOnlyList<double> unclamped, long? round)
    {
        for (var objective = 0; objective < Marked.Length && IsLive; objective++)
        {
            var hasValue = false;
            for (var cell = objective; cell < values.Length; cell += Marked.Length)
            {
                Marked[objective].Record(values[cell]);
                hasValue |= !double.IsNaN(values[cell]);
                Tally.Clamped += cell < unclamped.Count && !unclamped[cell].Equals(values[cell]) ? 1 : 0;
            }

            if (hasValue && round is { } reported)
            {
                Marked[objective].Report(reported, Rounds);
            }
        }
    }

    /// <summary>
    /// A settled decision is remembered for a fixed number of rounds, and while there is room for as long as the rules say.
    /// </summary>
    private bool IsForgotten(LedgerEntry settled) => settled.SettledInRound < Rounds - Limits.RememberedRounds
        && (Book.IsOverfull || HoldsTooManyArms(settled.Round)
            || !Setup.Rules.Remembers(Setup.Waits, settled.Selected.Key is not null, Rounds - settled.Round, Time - settled.Selected.Time));

    private double[] WeightsOf(Choice action)
    {
        var weights = new double[action.Arms.Count * Marked.Length];
        for (var cell = 0; cell < weights.Length; cell++)
        {
            var (slot, objective) = Math.DivRem(cell, Marked.Length);
            weights[cell] = Objectives[objective].IsPerAction ? slot == 0 ? 1 : 0 : Scenario.Actions.WeightOf(action, slot, objective);
        }

        return weights.AsSpan().ContainsAnyExcept(1) ? weights : [];
    }

    /// <summary>
    /// A cell's default if it has one, or else its arm's mean, the mean of what arms have earned, or a share of the limit.
    /// </summary>
    private double[] ExpectedOf(Choice action)
    {
        var expected = new double[action.Arms.Count * Marked.Length];
        foreach (var debt in Debts)
        {
            var earned = Learned.Earnings[debt.Objective];
            for (var slot = 0; slot < action.Arms.Count; slot++)
            {
                expected[(slot * Marked.Length) + debt.Objective] = Scenario.Feedback.Default?[debt.Objective]
                    ?? Learned.Arms[action.Arms[slot], debt.Objective].Mean
                    ?? (earned.Count > 0 ? earned.Sum / earned.Count : debt.Limit) / action.Arms.Count;
            }
        }

        return expected;
    }

    /// <summary>Brings the debts in line with what a decision now counts as having spent.</summary>
    private void Charge(LedgerEntry? before, LedgerEntry after)
    {
        if (after.Expected.Length > 0)
        {
            var was = Spent(before);
            var now = Spent(after);
            Debts = Array.ConvertAll(Debts, debt => after.Round <= debt.Since ? debt
                : debt.Revised(after.Earned(debt.Objective, was), after.Earned(debt.Objective, now)));
        }

        static double[] Spent(LedgerEntry? entry) => entry is null or { Outcome: Outcome.Cancelled } ? []
            : [.. entry.Expected.Select((expected, cell) => entry.RewardOf(cell) is var value and not double.NaN ? value : expected)];
    }
}
