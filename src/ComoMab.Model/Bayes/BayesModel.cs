namespace ComoMab.Model;

/// <summary>
/// The model of <c>como-bayes</c>. For each objective, the <see cref="ArmEvidence"/> says what each arm's rewards are worth now, a
/// <see cref="Population"/> of all arms is the prior of each, and a <see cref="ContextModel"/> says how they depend on the request.
/// The last two are fitted again whenever the data have grown by some share, when old evidence fades, and when the set-up changes.
/// Those times depend on the events alone, so every fold of a run has the same bits.
/// </summary>
internal sealed partial class BayesModel : ILearner, IPooledModel
{
    /// <summary>
    /// Better choices for each context can look like a move of the level. So with contexts, evidence fades as if the variance of a reward
    /// were at least this share of its squared mean.
    /// </summary>
    private const double LeastContextualNoise = 0.5;

    private readonly IReadOnlyDictionary<string, FeatureKind> _declared;
    private ObjectiveModel[] _objectives;
    private Population[] _populations;
    private ContextModel? _contexts;
    private TreeModel? _trees;
    private CommonValues _common = CommonValues.None;
    private FitSchedule _contextSchedule;

    /// <summary>The latest round that has had a revision.</summary>
    private long _newest;

    // The last revision's context as it was given and as it is known, which the other arms and objectives of its decision need again.
    private (RequestContext? Given, long Round, RequestContext Known, float[] Row) _last;

    /// <summary>A model that starts from what a table of arms holds after so many rounds, and from another's lessons.</summary>
    public BayesModel(Setup setup, IEstimates arms, long rounds, bool learnsContexts, Lesson[]? lessons = null)
    {
        PooledArms = PooledArms.Of(setup);
        _declared = setup.Scenario.Context;
        _objectives = [.. setup.Objectives.Select((_, index) => new ObjectiveModel(setup.Scenario, index, rounds))];
        _populations = new Population[_objectives.Length];
        _contexts = _declared.Count > 0 && learnsContexts ? new ContextModel(_declared, PooledArms, _objectives.Length, rounds) : null;
        _trees = _contexts is null ? null : new TreeModel(_declared, PooledArms, _objectives.Length);
        foreach (var (index, (arm, objective, context, score, weight)) in (lessons ?? []).Index())
        {
            // Each passes for a decision before round 1.
            var round = (long.MinValue / 2) + index;
            _common = _common.After(context, round, _contexts!);
            var request = new LearnedRequest(_common.Known(context, round), round, round);
            _contexts!.Add(arm, objective, new(weight, weight * score, 0), request, Forgetting.Of(null));
        }

        Array.ForEach(_objectives, objective => Restart(objective, arms, rounds, readsSilence: false));
        FitAll(rounds, ContextModel.SettlingPasses);
    }

    public PooledArms PooledArms { get; private set; }

    public IRunModel Fork()
    {
        var fork = (BayesModel)MemberwiseClone();
        fork._objectives = Array.ConvertAll(_objectives, objective => objective.Fork());
        fork._populations = [.. _populations];
        fork._contexts = _contexts?.Fork();
        fork._trees = _trees?.Fork();
        return fork;
    }

    public void Open(LedgerEntry decision, ILedger ledger)
    {
        if (_contexts is not null)
        {
            _common = _common.After(decision.Selected.Context, decision.Round, _contexts);
        }

        foreach (var objective in _objectives)
        {
            objective.Evidence.Advance(decision.Round, ledger);
        }

        CountPlays(decision, decision.Round, 1);
    }

    public void Update(LedgerEntry before, LedgerEntry after, long now)
    {
        if (after.Outcome == Outcome.Cancelled)
        {
            CountPlays(after, now, -1);
        }
    }

    public void Revise(in Revision revision, IEstimates arms)
    {
        var objective = _objectives[revision.Objective];
        if (objective.Default is null && !double.IsNaN(revision.After))
        {
            objective.Reporting.Report(revision);
        }

        var wasFitted = Learn(objective.ReadsSilence && double.IsNaN(revision.Before) ? revision with { Before = 0 } : revision);
        if (objective.MisreadsSilence(PooledArms, revision.Now, looksClosely: wasFitted))
        {
            Reread(objective, arms, revision.Now);
            FitAll(revision.Now, ContextModel.SettlingPasses);
        }
    }

    public void Change(Setup setup, IEstimates arms, long rounds)
    {
        PooledArms = PooledArms.Of(setup);
        _contexts?.MoveTo(PooledArms);
        _trees?.MoveTo(PooledArms);
        foreach (var (objective, now) in _objectives.Zip(setup.Objectives))
        {
            if (objective.Range is var was && (was.Low, was.High) != (now.Low, now.High))
            {
                _contexts?.Rescale(objective.Index, was.Width / now.Width, now.ToScore(was.Worst), arms.RowCount);
                _trees?.Forget((_, index) => index == objective.Index);
            }

            objective.Change(setup.Scenario, rounds);
            if (objective.MisreadsSilence(PooledArms, rounds, looksClosely: true))
            {
                Reread(objective, arms, rounds);
            }
        }

        FitAll(rounds, passes: 1);
    }

    public void Load(History history, Setup setup, IEstimates arms)
    {
        if (history.Contexts is { } sums && _contexts is not null)
        {
            _contexts = new ContextModel(_declared, PooledArms, _objectives.Length, sums);
            _common = CommonValues.Of(sums);
            _trees!.Load(sums.Samples);
        }

        // A file's sums over contexts count a user's many rows for less, and must not be filled up to their plain number.
        var worth = history.Adjusted.Where(_ => history is { Run: null, Contexts: not null })
            .ToDictionary(past => setup.IndexOf(past.Arm, "history"), past => past.Samples);
        Array.ForEach(_objectives, objective =>
            Restart(objective, arms, 0, readsSilence: false, arm => worth.GetValueOrDefault(arm)?[objective.Index].Count));
        foreach (var (objective, weight) in _objectives.Zip(history.Contexts?.TreeWeights ?? ValueList<double>.Empty))
        {
            objective.Evidence.TrustTrees(weight);
        }

        foreach (var past in history.Adjusted)
        {
            foreach (var (objective, sample) in _objectives.Zip(past.Samples).Where(pair => pair.Second.Count > 0))
            {
                var range = objective.Range;
                var variance = sample.Variance / range.Width / range.Width;
                var seen = new Estimate { Count = sample.Count, Mean = range.ToScore(sample.Mean), Variance = variance };
                objective.Evidence.Load(setup.IndexOf(past.Arm, "history"), seen, 0);
            }
        }

        FitAll(0, ContextModel.SettlingPasses);
    }

    public void Write(SnapshotWriter writer)
    {
        writer.Write(_newest);
        writer.Write(_contextSchedule);
        Array.ForEach(_objectives, objective => objective.Write(writer));
        _common.Write(writer);
        _contexts?.Write(writer);
        _trees?.Write(writer);
    }

    public void Read(SnapshotReader reader)
    {
        _newest = reader.Read<long>();
        _contextSchedule = reader.Read<FitSchedule>();
        Array.ForEach(_objectives, objective => objective.Read(reader));
        _populations = Array.ConvertAll(_objectives, objective => objective.Population);
        _common = CommonValues.Read(reader);
        _contexts?.Read(reader, _declared);
        _trees?.Read(reader);
    }

    /// <summary>Counts a decision's plays where no default does, or with −1 takes them back.</summary>
    private void CountPlays(LedgerEntry decision, long now, int change)
    {
        foreach (var objective in _objectives)
        {
            foreach (var arm in objective.Default is null ? decision.Arms.Span : [])
            {
                objective.Reporting.Play(arm, change);
                if (objective.ReadsSilence)
                {
                    var silent = new Revision(arm, objective.Index, double.NaN, 0, decision.Round, now, decision.Selected.Context);
                    Learn(change > 0 ? silent : silent with { Before = 0, After = double.NaN });
                }
            }
        }
    }

    /// <returns>Whether the objective's population was fitted again.</returns>
    private bool Learn(in Revision revision)
    {
        var objective = _objectives[revision.Objective];
        var evidence = objective.Evidence;
        var wasConstant = objective.Population.IsConstant;
        var context = _contexts is null || revision.Round <= objective.Since ? RequestContext.Empty : KnownAt(revision);
        _newest = Math.Max(_newest, revision.Round);
        evidence.Revise(revision, double.IsNaN(revision.Before) ? LeadOf(revision, context) : default);

        var contextsAreDue = false;
        if (_contexts is not null)
        {
            if (_newest - _contexts.FittedAt > evidence.Forgetting.HalfLife / 4)
            {
                FitContexts();
            }

            var change = ScoreSums.Replacing(revision.Before, revision.After, 1);
            var request = new LearnedRequest(context, revision.Round, revision.Now);
            var isSound = _contexts.Add(revision.Arm, objective.Index, change, request, evidence.Forgetting);
            contextsAreDue = _contextSchedule.Count(isNew: double.IsNaN(revision.Before)) || !isSound;
            if (context.Count > 0 && PooledArms.PositionOf(revision.Arm) >= 0)
            {
                var play = (revision.Arm, revision.Objective, revision.Round);
                _trees!.Add(play, _newest + 1, _last.Row, change, evidence.Forgetting, isInUse: evidence.TreeWeight > 0);
            }
        }

        // The regressions hold their weights as of their last fit, so a cut must come after that.
        var fades = !(_newest < _contexts?.FittedAt) && evidence.Fade(_newest, _contexts is null ? 0 : LeastContextualNoise);
        var isDue = objective.Count(revision) || fades;
        if (isDue)
        {
            FitPopulation(objective, revision.Now);
        }

        if (contextsAreDue || fades || wasConstant != objective.Population.IsConstant)
        {
            FitContexts();
        }

        return isDue;
    }

    /// <summary>By how much a play is expected to score more than its arm's mean: for its context, and for the arm's luck so far.</summary>
    private Lead LeadOf(in Revision revision, RequestContext context)
    {
        var (arm, objective, _, _, round, now, _) = revision;
        var seen = EvidenceOf(objective).Of(arm, round);
        if (seen.Count == 0)
        {
            return default;
        }

        var position = PooledArms.PositionOf(arm);
        var alone = _populations[objective].ExpectedOf(position, seen, null, objective);
        if (_contexts is null)
        {
            return new Lead((float)(alone - seen.Mean), 0, 0);
        }

        var forecast = Completed(_contexts.For(new LearnedRequest(context, round, now)), context, round);
        var inContext = _populations[objective].ExpectedOf(position, seen, forecast, objective);
        var trees = position < 0 ? default : forecast.TreesOf(position, objective);
        var byTrees = trees.TestedLeadOver(Blend.Of(alone, inContext, ContextWeight(objective)));
        return new Lead((float)(alone - seen.Mean), (float)(inContext - alone), (float)byTrees);
    }

    private RequestContext KnownAt(in Revision revision)
    {
        if (!ReferenceEquals(_last.Given, revision.Context) || _last.Round != revision.Round)
        {
            var known = _common.Known(revision.Context, revision.Round);
            _last = (revision.Context, revision.Round, known, _trees!.RowOf(known));
        }

        return _last.Known;
    }

    /// <summary>A forecast of the regressions, with what brings it up to date in a round, and with the trees'.</summary>
    private Forecast Completed(Forecast forecast, RequestContext known, long round)
    {
        forecast.CorrectionOf = (arm, objective, priorWeight) => EvidenceOf(objective).CorrectionOf(arm, round, priorWeight);
        forecast.Trees = new TreeForecast(_trees!, known);
        return forecast;
    }

    /// <summary>Takes silence the other way. What was learned of contexts held only under the last reading.</summary>
    private void Reread(ObjectiveModel objective, IEstimates arms, long now)
    {
        _contexts?.Forget((_, index) => index == objective.Index);
        _trees?.Forget((_, index) => index == objective.Index);
        Restart(objective, arms, now, !objective.ReadsSilence);
    }

    private void Restart(ObjectiveModel objective, IEstimates arms, long now, bool readsSilence, Func<int, long?>? mostOf = null)
    {
        _newest = Math.Max(_newest, now);
        foreach (var (arm, seen) in objective.Restart(arms, now, readsSilence).Index().Where(arm => arm.Item.Count > 0))
        {
            _contexts?.Complete(arm, objective.Index, seen with { Count = Math.Min(seen.Count, mostOf?.Invoke(arm) ?? seen.Count) });
        }

        _contextSchedule.Rewards = _objectives.Sum(each => each.RewardCount);
    }

    private void FitAll(long now, int passes)
    {
        Array.ForEach(_objectives, objective => FitPopulation(objective, now));
        FitContexts(passes);
    }

    private void FitPopulation(ObjectiveModel objective, long now)
    {
        objective.Fit(PooledArms, now);
        _populations[objective.Index] = objective.Population;
    }

    private void FitContexts(int passes = 1)
    {
        if (_contexts is not null)
        {
            _contexts.Fit(_newest + 1, objective => EvidenceOf(objective).Forgetting, passes);
            var work = 4.0 * PooledArms.Arms.Length * _objectives.Length * _contexts.ColumnCount;
            _contextSchedule.Wait(share: 1.0 / 8, least: 0, most: 256 + work);
        }
    }
}
