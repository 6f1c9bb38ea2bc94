namespace ComoMab.Model;

/// <summary>For each event of a live run, the command that would have caused it. Verification decides that command again.</summary>
internal static class Causes
{
    /// <param name="run">The run before the event.</param>
    /// <param name="happened">The event.</param>
    /// <returns>Null for an event that no live command causes by itself.</returns>
    public static RunCommand? Of(RunView run, RunEvent happened) =>
        Plain(run, happened, happened.Origin?.Key) is { } command && happened.Origin is var origin
            ? origin is null ? command : command with { By = origin.By, Fingerprint = origin.Fingerprint }
            : null;

    private static RunCommand? Plain(RunView run, RunEvent happened, string? key) => happened switch
    {
        ActionSelected selected => new SelectAction
        {
            Without = TextsOf(run, selected.Restriction.Without),
            Only = TextsOf(run, selected.Restriction.Only),
            With = TextsOf(run, selected.Restriction.With),
            Context = selected.Context,
            Key = selected.Key,
            Candidates = selected.Candidates,
            Baseline = selected.Baseline,
            UserHash = selected.User,
            Scores = selected.Scores,
        },
        ArmsObserved e => new ObserveRewards { Reports = [ReportOf(run, e.Round, e.Arms, e.Rewards, e.Unclamped) with { Seen = e.Seen }] },
        RewardsCorrected e => new ObserveRewards
        {
            Reports = [ReportOf(
                run, e.Round, e.Arms, e.Rewards, e.Unclamped) with { Correct = true, CorrectionKey = e.Key, Seen = e.Seen }],
        },
        DecisionCancelled cancelled => new CancelDecision { Round = cancelled.Round },
        PreferenceChanged changed => new ChangePreference { Preference = changed.Preference, Key = key },
        ArmsChanged { OfferedAt: not null } offer => new AdmitCandidates(offer.Added),
        ArmsChanged changed => Of(run, changed) with { Key = key },
        SetupChanged changed => new ChangeSetup
        {
            Objectives = [.. changed.Objectives.Select(
                o => new ObjectiveChange { Name = o.Name, Low = o.Low, High = o.High, OutOfRange = o.OutOfRange, Unit = o.Unit })],
            Actions = changed.Actions,
            Policy = changed.Policy,
            Sampling = changed.Sampling,
            Feedback = changed.Feedback,
            Holdout = changed.Holdout,
            EndHoldout = changed.Holdout is null,
            Upgrade = changed.Rules != run.Rules,
            Versions = new(changed.PolicyVersion, changed.Rules),
            Key = key,
        },
        RunClosed => new CloseRun(),
        RunStarted or HistoryLoaded or RoundsExpired => null,
        _ => throw new ArgumentException($"There is no cause of {happened.GetType().Name}.", nameof(happened)),
    };

    private static ChangeArms Of(RunView run, ArmsChanged changed)
    {
        // A change with a key is recorded even if it changes nothing, as adding a known arm does.
        if (changed is { Added: [], Updated: [], Disabled: [], Enabled: [] })
        {
            return new ChangeArms { Add = [run.Arms[0]] };
        }

        string NameOf(int arm) => (arm < run.Arms.Count ? run.Arms[arm] : changed.Added[arm - run.Arms.Count]).Name;
        return new ChangeArms
        {
            Add = changed.Added,
            Update =
            [
                .. changed.Updated.Select(arm => run.Arms[run.Setup.IndexOf(arm.Name, "updated")].Columns.Keys
                    .Where(column => arm.Cell(column) is null).Aggregate(arm, (updated, removed) => updated.WithColumn(removed, ""))),
            ],
            Disable = [.. changed.Disabled.Select(NameOf)],
            Enable = [.. changed.Enabled.Select(NameOf)],
        };
    }

    private static ValueList<string> TextsOf(RunView run, Selected selected) =>
        selected.Texts.Count > 0 || selected.IsEmpty ? selected.Texts : run.Setup.NamesOf(selected.Arms);

    private static RewardReport ReportOf(
        RunView run, long round, IReadOnlyList<int> arms, IReadOnlyList<double> held, IReadOnlyList<double> unclamped) => new()
        {
            Round = round,
            Rewards =
        [
            .. arms.Zip((unclamped.Count > 0 ? unclamped : held).Chunk(run.Objectives.Count), (arm, row) =>
                new Reward { Arm = run.Arms[arm].Name,
                    Values = [.. row.Select((value, j) => double.IsNaN(value) || run.Objectives[j].IsPerAction ? (double?)null : value)]
                }),
            ],
            Outcome = run.Objectives.Zip(unclamped.Count > 0 ? unclamped : held)
                .Where(pair => pair.First.IsPerAction && !double.IsNaN(pair.Second))
                .ToDictionary(pair => pair.First.Name, pair => pair.Second),
        };
}
