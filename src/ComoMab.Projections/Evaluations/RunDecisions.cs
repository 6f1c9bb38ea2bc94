namespace ComoMab.Projections;

/// <summary>
/// Makes a log of a run's events: each decision with its last rewards, and with the chances of its arms if those are wanted.
/// </summary>
/// <param name="whole">The run after its last event.</param>
/// <param name="seed">What the evaluation's random draws derive from.</param>
/// <param name="redraws">Finds the chances; null if no target needs them.</param>
/// <param name="stage">Is told of each decision.</param>
internal sealed class RunDecisions(RunView whole, ulong seed, Redraws? redraws, ProgressStage stage) : IProjection
{
    private readonly DecisionLog _log = new(whole.Started.Run, RunRules.PlaceOf(whole), whole.Setup, seed);
    private readonly double[] _nothing = [.. whole.Objectives.Select(_ => double.NaN)];

    /// <summary>For each objective, how many of the oldest decisions are past their wait.</summary>
    private readonly int[] _expired = new int[whole.Objectives.Count];
    private (Setup? Setup, int[]? Arms) _baseline;
    private bool _hasUncompared;

    public void Apply(RunView run, RunEvent happened)
    {
        switch (happened)
        {
            case ActionSelected selected:
                Add(run, selected);
                break;
            case ArmsObserved observed:
                Set(observed.Round, observed.Arms, observed.Rewards);
                break;
            case RewardsCorrected corrected:
                Set(corrected.Round, corrected.Arms, corrected.Rewards);
                break;
            case DecisionCancelled cancelled:
                _log.Decisions[(int)cancelled.Round - 1].Count = 0;
                break;
            case RoundsExpired expired:
                FillDefaults(run, expired.Objectives, expired.ThroughRound);
                break;
        }
    }

    /// <summary>The log after the last event, in which open decisions count as their defaults, as in every summary.</summary>
    public DecisionLog Finish()
    {
        FillDefaults(whole, [], whole.Rounds);
        string?[] notes =
        [
            RunNotices.OnOpenDecisions(whole),
            whole.Counts.HoldoutRounds > 0 && _hasUncompared
                ? "Some requests could not go to the last holdout. As in the run's lift, \"holdout\" and its difference from \"logged\" "
                    + "count only those that could have gone to either."
                : null,
            whole.Scenario.Environment is AudienceRewards { Diversity: Diversity.Cosine }
                ? "An arm's diversity depends on the other arms of its action, which the estimates for other targets do not allow for."
                : null,
            redraws?.Note,
        ];
        _log.Notes.AddRange(notes.OfType<string>());
        _log.Doubts.AddRange(whole.Objectives.Select((_, index) => RunNotices.OnTellingSilence(whole, index)).OfType<string>());
        if (whole.Users is not null)
        {
            _log.Doubts.Add("Its users may come many times, which only the run's lift and the target holdout, asked for alone, allow for.");
        }

        return _log;
    }

    private void Add(RunView run, ActionSelected selected)
    {
        stage.At(selected.Round, whole.Rounds);
        var holdout = run.Scenario.Holdout;
        var allowed = _log.AllowedActionsCache.Of(run.EnabledArms, selected.Restriction);
        if (_baseline.Setup != run.Setup)
        {
            _baseline = (run.Setup, HoldoutTally.FixedArmsOf(run.Setup));
        }

        var share = HoldoutTally.IsEligible(holdout, _baseline.Arms, selected) ? holdout!.Share : 0;
        ref var decision = ref _log.Begin(allowed, _log.Shared(selected.Context));
        decision.IsHoldout = selected.Holdout;
        decision.HoldoutShare = (float)share;
        decision.IsCompared = share > 0 && selected.Round >= whole.HoldoutTally!.Periods[0].FirstRound;
        _hasUncompared |= !decision.IsCompared;
        decision.Weights = _log.WeightsOf(run.Scenario.Actions, selected.Action);
        var (own, sampled) = redraws?.ChancesOf(run, selected, () => _log.AllowedActionsCache.UniformOf(allowed)) ?? (null, 1);
        foreach (var (slot, arm) in selected.Arms.Index())
        {
            var held = own is null || share == 0 ? 0
                : holdout!.FromRequest ? selected.Baseline.Contains(run.Arms[arm].Name) ? 1 : 0
                : _baseline.Arms is { } arms ? arms.AsSpan().BinarySearch(arm) >= 0 ? 1 : 0
                : _log.AllowedActionsCache.UniformOf(allowed).ChanceOf(arm);
            var chance = own is null ? 0 : (share * held) + ((1 - share) * own[slot]);
            _log.AddRow(arm, _nothing, chance > 0 ? 1 / (chance * sampled) : 0);
        }
    }

    private void Set(long round, IReadOnlyList<int> arms, IReadOnlyList<double> values)
    {
        var row = _log.Decisions[(int)round - 1].FirstRow;
        for (var index = 0; index < arms.Count; index++, row++)
        {
            row += _log.Arms[row..].IndexOf(arms[index]);
            var rewards = _log.RewardsOf(row);
            for (var objective = 0; objective < rewards.Length; objective++)
            {
                rewards[objective] = values[(index * rewards.Length) + objective] is var value and not double.NaN ? value
                    : rewards[objective];
            }
        }
    }

    private void FillDefaults(RunView run, IReadOnlyList<int> objectives, long throughRound)
    {
        foreach (var objective in objectives.Count > 0 ? objectives : Enumerable.Range(0, _expired.Length))
        {
            var missing = run.Scenario.Feedback.Default?[objective] ?? double.NaN;
            for (ref var next = ref _expired[objective]; next < throughRound; next++)
            {
                var decision = _log.Decisions[next];
                for (var row = decision.FirstRow; row < decision.FirstRow + decision.RowCount; row++)
                {
                    ref var reward = ref _log.RewardsOf(row)[objective];
                    reward = double.IsNaN(reward) ? missing : reward;
                }
            }
        }
    }
}
