namespace ComoMab.Model;

/// <summary>
/// Whether an event can follow a state at all, so that the fold only accumulates. Whether the rules would have decided it is a
/// question for verification.
/// </summary>
internal static class EventChecks
{
    public static void Check(RunView? run, RunEvent happened)
    {
        try
        {
            var fault = run is not null ? FaultOf(run, happened) : happened is RunStarted ? null : "It comes before the run has started.";
            if (fault is not null)
            {
                throw Refuse.BadEvent(fault);
            }
        }
        catch (RefusalException refused) when (refused.Refusal.Kind != RefusalKind.BadHistory)
        {
            throw Refuse.BadEvent($"{refused.Refusal.Place}: {refused.Refusal.Problem}");
        }
    }

    /// <summary>Checks a first event that a caller has made. A stored one is checked as it is read.</summary>
    public static void CheckStart(RunStarted started)
    {
        var fault = Results.Catch(() => Resolution.Resolve(started.Scenario)).Match(
            resolved => resolved.Arms.Count != started.Scenario.Arms.Count
                ? "Its scenario lacks the arms that its environment makes."
                : null,
            refusal => $"{refusal.Place}: {refusal.Problem}");
        if (fault is not null)
        {
            throw Refuse.BadEvent(fault);
        }
    }

    private static string? FaultOf(RunView run, RunEvent happened) => happened switch
    {
        ActionSelected selected => FaultOf(run, selected),
        ArmsObserved observed =>
            FaultOf(run, observed.Round, observed.ArmList.Span, observed.RewardList.Span, observed.Seen, isCorrection: false),
        RewardsCorrected e => FaultOf(run, e.Round, e.Arms.ToValueList().Span, e.Rewards.ToValueList().Span, e.Seen, isCorrection: true),
        RoundsExpired expired => expired.ThroughRound > run.Rounds || expired.Objectives.Any(j => (uint)j >= (uint)run.Objectives.Count)
            ? "It names a round or an objective that the run does not have."
            : null,
        DecisionCancelled cancelled => run.Ledger.Find(cancelled.Round) is not { Outcome: Outcome.Pending } entry
            ? NotPending(cancelled.Round)
            : entry.ReportedAt.Length > 0 ? "It cancels a decision that has rewards." : null,
        ArmsChanged changed => FaultOf(run, changed),
        PreferenceChanged changed => Passes(() => Resolution.CheckPreference(changed.Preference, run.Objectives)),
        SetupChanged changed => FaultOf(run, changed),
        HistoryLoaded loaded => run.EventCount != 1 ? "Only a run's second event can be a history."
            : Passes(() => LearningChecks.CheckHistory(loaded.History, run.Scenario)),
        RunClosed => run.IsClosed ? "The run is closed already." : null,
        RunStarted => "It starts a run that has started already.",
        _ => throw new ArgumentException($"There is no check for {happened?.GetType().Name ?? "null"}.", nameof(happened)),
    };

    private static string? FaultOf(RunView run, ActionSelected selected)
    {
        var action = selected.Action;
        var asked = selected.Restriction;
        var armCount = run.Arms.Count;
        var arms = action.Arms.Span;
        var fits = run.Scenario.Actions is ListActions list
            ? (uint)action.Item < (uint)list.Items.Count && list.Items[action.Item].Count == arms.Length
            : action.Item < 0 && !arms.IsEmpty;
        for (var slot = 0; slot < arms.Length && arms.Length <= 16; slot++)
        {
            fits &= !arms[..slot].Contains(arms[slot]);
        }

        return selected.Round != run.Rounds + 1 ? $"It decides round {selected.Round}, but round {run.Rounds + 1} is next."
            : run.IsClosed ? "It decides a round of a closed run."
            : !AreArms(arms, armCount) || (uint)(selected.Opening ?? 0) >= (uint)armCount || !AreArms(asked, armCount)
                ? "It names an arm that the run does not have."
            : !fits || (arms.Length > 16 && action.Arms.Distinct().Count() != arms.Length) ? "Its arms are not an action of the scenario."
            : selected.Candidates.Count > 0
                && !run.Setup.NamesOf(selected.Arms).All(name => selected.Candidates.Any(row => row.Name == name))
                ? "It chooses an arm that is no candidate."
            : selected.User is { } user && (user.Length != 32 || !user.All(char.IsAsciiHexDigitLower)) ? "Its user is no hash."
            : selected.Context.Count > 0 && run.Scenario.Context.Count == 0 ? "It has a context, and the scenario declares none."
            : null;
    }

    private static string? FaultOf(
        RunView run, long round, ReadOnlySpan<int> arms, ReadOnlySpan<double> rewards, int? seen, bool isCorrection)
    {
        if (run.Ledger.Find(round) is not { } entry || (entry.Outcome != Outcome.Pending && !isCorrection && !arms.IsEmpty))
        {
            return NotPending(round);
        }

        if (seen < 0 || seen > entry.Arms.Count || (seen is not null && entry.Outcome == Outcome.Cancelled))
        {
            return "It says that places were seen which its decision did not show.";
        }

        var hasValue = seen is not null;
        var slot = 0;
        var objectives = run.Objectives.ToValueList().Span;
        if (rewards.Length != arms.Length * objectives.Length)
        {
            return "It does not have one value for each of its arms and each objective.";
        }

        foreach (var arm in arms)
        {
            if (entry.Arms.Span[slot..].IndexOf(arm) is not (>= 0 and var ahead))
            {
                return "It reports an arm out of the order of its decision's arms.";
            }

            slot += ahead;
            for (var j = 0; j < objectives.Length; j++)
            {
                hasValue |= !double.IsNaN(rewards[j]);
                var cell = (slot * objectives.Length) + j;
                if (!double.IsNaN(rewards[j]) && FaultOf(entry, cell, objectives[j], j, rewards[j], isCorrection) is { } fault)
                {
                    return fault;
                }
            }

            rewards = rewards[objectives.Length..];
            slot++;
        }

        return hasValue ? null : "It has no reward.";
    }

    private static string? FaultOf(LedgerEntry entry, int cell, Objective objective, int index, double reward, bool isCorrection) =>
        !objective.Admits(reward) ? $"Its reward {Refuse.Number(reward)} is outside the range of {Refuse.Quote(objective.Name)}."
        : isCorrection ? entry.IsReported(cell) ? null : "It corrects a reward that was never reported."
        : entry.IsReported(cell) || entry.HasExpired(index) ? "It brings a reward that was reported before, or whose wait is over."
        : null;

    private static string? FaultOf(RunView run, ArmsChanged changed)
    {
        Resolution.CheckArms([], changed.Added, run.Objectives);
        Resolution.CheckArms([], changed.Updated, run.Objectives);
        FeatureChecks.CheckArms(changed.Added.Concat(changed.Updated), run.Scenario.Features);
        var end = run.Arms.Count;
        return changed.Added.Any(arm => run.Setup.FindArm(arm.Name) is not null) ? "It adds an arm that the run has already."
            : changed.OfferedAt is { } indices && (indices.Count != changed.Added.Count || indices.Distinct().Count() != indices.Count
                || !indices.All(arm => arm == end ? ++end > 0 : arm >= 0 && arm < end)) ? "Its candidates have no places in the table."
            : changed.Updated.Any(arm => run.Setup.FindArm(arm.Name) is null)
                || !AreArms([.. changed.Disabled, .. changed.Enabled], run.Arms.Count + changed.Added.Count)
                ? "It names an arm that the run does not have."
            : null;
    }

    private static string? FaultOf(RunView run, SetupChanged changed)
    {
        Resolution.CheckSettings(run.Setup.After(changed).Scenario);
        return !changed.Objectives.Select(o => (o.Name, o.Goal)).SequenceEqual(run.Objectives.Select(o => (o.Name, o.Goal)))
            ? "It changes the names or the goals of the objectives."
            : null;
    }

    private static bool AreArms(ReadOnlySpan<int> arms, int armCount) => !arms.ContainsAnyExceptInRange(0, armCount - 1);

    private static bool AreArms(Restriction asked, int count) => ReferenceEquals(asked, Restriction.None)
        || (AreArms(asked.Without.Arms.Span, count) && AreArms(asked.Only.Arms.Span, count) && AreArms(asked.With.Arms.Span, count));

    private static string NotPending(long round) => $"It refers to round {round}, which is not pending.";

    private static string? Passes(Action check)
    {
        check();
        return null;
    }
}
