namespace ComoMab.Projections;

/// <summary>What the model expects for one kind of request, and what each target then plays and is expected to earn.</summary>
internal sealed class Plan(double[] means, int targetCount, int objectiveCount)
{
    public double[] Means => means;

    public ArmShares?[] Shares { get; } = new ArmShares?[targetCount];

    public double[] Values { get; } = new double[targetCount * objectiveCount];

    public double[] Wanted { get; } = new double[targetCount * objectiveCount];

    public double[]? Gains { get; set; }

    public double Decisions { get; set; }
}

/// <summary>
/// Makes the plan for each request of one block at a time, once for those that are alike, and within a bound on the work.
/// </summary>
internal sealed class Plans
{
    private const int FirstScoredBlock = 2;

    /// <summary>The steps that predictions and choices may take. Beyond that, a random share of the decisions is scored.</summary>
    private const double Work = 1e9;
    private const int MostKeptValues = 1 << 21;

    /// <summary>So few kinds of request are all planned for, whatever that costs.</summary>
    private const int FewRequests = 16;

    /// <summary>The draws that stand for a random choice: the most, and the fewest where all requests are alike.</summary>
    private const int MostDraws = 256, FewestDraws = 32;

    /// <summary>On about so many decisions the final learner is compared with the scored ones.</summary>
    private const double ComparedDecisions = 1_024;

    private readonly DecisionLog _log;
    private readonly Target[] _targets;
    private readonly ArmShares?[] _actions;
    private readonly Dictionary<(AllowedActions, RequestContext), Plan> _plans = new(new SameRequest());
    private readonly int _width, _draws, _mostKept;
    private Learner? _learner, _final;
    private int _madeInBlock;

    public Plans(DecisionLog log, Target[] targets)
    {
        _log = log;
        _targets = targets;
        _width = log.ObjectiveCount;
        _actions = Array.ConvertAll(targets, target => target.Kind == TargetKind.Action ? target.ActionIn(log) : null);
        (ScoredShare, _draws, _mostKept) = log.Decisions.Length > 0 && targets.Any(target => target.IsWeighted) ? Budget() : (1, 1, 0);
    }

    /// <summary>The share of the decisions on which the targets that need a model are scored.</summary>
    public double ScoredShare { get; }

    /// <summary>
    /// How many requests a decision stands for in a target; 0 if the target is not scored on it. Weighing each side of a holdout by
    /// the inverse of its share makes all targets average over the same times, however the share was changed.
    /// </summary>
    public double WeightOf(Target target, in LoggedDecision decision) => target.Kind switch
    {
        TargetKind.Logged => decision.IsHoldout ? 0 : 1 / (1.0 - decision.HoldoutShare),
        TargetKind.Holdout => decision is { IsHoldout: true, IsCompared: true } ? 1.0 / decision.HoldoutShare : 0,
        _ => decision.Lot <= ScoredShare && (target.Kind != TargetKind.Learned || decision.Block >= FirstScoredBlock) ? 1 : 0,
    };

    /// <summary>The same for the log's own decisions, as far as a target is compared with them.</summary>
    public double LoggedWeightOf(Target target, in LoggedDecision decision) =>
        target.Kind == TargetKind.Holdout && !decision.IsCompared ? 0 : WeightOf(Target.Logged, decision);

    /// <summary>Learns from the blocks before one, or for the first blocks, from those after them.</summary>
    public void MoveTo(int block, ProgressStage stage)
    {
        if (_final is null && _targets.Any(target => target.Kind == TargetKind.Learned))
        {
            _final = new Learner(_log, 0, DecisionLog.BlockCount, stage.Part(0, 0.5));
        }

        _madeInBlock = 0;
        _learner = !_targets.Any(target => target.IsWeighted) ? null
            : block >= FirstScoredBlock ? new Learner(_log, 0, block, stage)
            : _learner ?? new Learner(_log, FirstScoredBlock, DecisionLog.BlockCount, stage.Part(0.5, 1));
    }

    /// <summary>The plan for a decision of the block; null if no target needs one. It may settle others to make room.</summary>
    public Plan? For(in LoggedDecision decision, TargetSums[][] allSums)
    {
        if (_learner is null || decision.Lot > ScoredShare)
        {
            return null;
        }

        if (!_plans.TryGetValue((decision.AllowedActions, decision.Context), out var plan))
        {
            if (_plans.Count > _mostKept)
            {
                Settle(allSums);
            }

            _plans[(decision.AllowedActions, decision.Context)] = plan = NewPlan(decision);
        }

        plan.Decisions += decision.Count * _log.EntrySize;
        return plan;
    }

    /// <summary>Adds what the kept plans want of each arm to the sums, once for all their decisions, and forgets them.</summary>
    public void Settle(TargetSums[][] allSums)
    {
        foreach (var plan in _plans.Values)
        {
            for (var target = 0; target < _targets.Length; target++)
            {
                for (var objective = 0; objective < _width && plan.Shares[target] is { } shares; objective++)
                {
                    var sums = allSums[target][objective];
                    for (var index = 0; index < shares.Arms.Length; index++)
                    {
                        var arm = shares.Arms[index];
                        var wanted = plan.Decisions * shares.Weights[(index * _width) + objective];
                        sums.Wanted[arm] += wanted;
                        sums.Predicted[arm] += wanted * plan.Means[(arm * _width) + objective];
                    }

                    sums.Gain = plan.Gains is { } gains && _targets[target].Kind == TargetKind.Learned
                        ? (sums.Gain.Sum + (plan.Decisions * gains[objective]), sums.Gain.Count + plan.Decisions) : sums.Gain;
                }
            }
        }

        _plans.Clear();
    }

    /// <summary>The arms that the whole log leads to, if those are one action for every request that rules nothing out.</summary>
    public IReadOnlyList<string>? SettledArms()
    {
        var shares = _log.Setup.Scenario.Context.Count > 0 ? null
            : _final?.Choose(
                _log.AllowedActionsCache.Of(_log.Setup.EnabledArms, Restriction.None), _final.Predict(RequestContext.Empty), FewestDraws);
        return shares is { Arms.Length: > 0 } && shares.Chances.All(chance => chance > 1 - 1e-9) ? _log.Setup.NamesOf(shares.Arms) : null;
    }

    /// <summary>
    /// The share of the decisions that can be scored, how many draws stand for a random choice, and how many plans to keep. Where
    /// requests seldom repeat, keeping many would only burden the garbage collector.
    /// </summary>
    private (double Share, int Draws, int MostKept) Budget()
    {
        var scenario = _log.Setup.Scenario;
        var decisions = _log.Decisions.Length;
        var cells = _log.Setup.Arms.Count * _width;
        var requests = new HashSet<(AllowedActions, RequestContext)>(new SameRequest());
        var room = Math.Max(FewRequests, MostKeptValues / (cells + 64));
        for (var index = 0; index < decisions && requests.Count <= room; index++)
        {
            requests.Add((_log.Decisions[index].AllowedActions, _log.Decisions[index].Context));
        }

        double plans = requests.Count > room ? decisions : Math.Min(decisions, requests.Count * DecisionLog.BlockCount);
        var choice = AllowedActionsCache.WorkOfChoice(_log.AllowedActionsCache.NewestFirst.First(), Learner.FindsFront(scenario));
        var each = (cells * (2 + (scenario.Context.Count / 8.0))) + (_log.AllowedActionsCache.Count > 1 ? 4 * choice : choice);
        var isFew = requests.Count <= FewRequests;
        var affordable = Work / 16 / (plans * choice);
        var draws = isFew ? affordable : Math.Min(affordable, decisions / plans);
        return (
            isFew ? 1 : Math.Min(1, Work / (plans * each)),
            (int)Math.Clamp(draws, requests.Count == 1 ? FewestDraws : 1, MostDraws),
            requests.Count > room ? FewRequests : room);
    }

    private Plan NewPlan(in LoggedDecision decision)
    {
        var plan = new Plan(_learner!.Predict(decision.Context), _targets.Length, _width);
        for (var target = 0; target < _targets.Length; target++)
        {
            var shares = plan.Shares[target] = WeightOf(_targets[target], decision) == 0 ? null : _targets[target].Kind switch
            {
                TargetKind.Uniform => _log.AllowedActionsCache.UniformOf(decision.AllowedActions),
                TargetKind.Learned => _learner.Choose(decision.AllowedActions, plan.Means, _draws),
                _ => _actions[target],
            };
            for (var objective = 0; objective < _width && shares is not null; objective++)
            {
                plan.Values[(target * _width) + objective] = shares.ValueOf(plan.Means, objective, _width);
                for (var cell = objective; cell < shares.Weights.Length; cell += _width)
                {
                    plan.Wanted[(target * _width) + objective] += shares.Weights[cell];
                }
            }

            if (shares is not null && _targets[target].Kind == TargetKind.Learned
                && (_madeInBlock++ < FewRequests || decision.Lot * _log.Decisions.Length < ComparedDecisions))
            {
                var means = _final!.Predict(decision.Context);
                var final = _final.Choose(decision.AllowedActions, means, _draws);
                plan.Gains =
                    [.. Enumerable.Range(0, _width).Select(j => final.ValueOf(means, j, _width) - shares.ValueOf(means, j, _width))];
            }
        }

        return plan;
    }

    /// <summary>A log shares equal offers and contexts, so identity is enough, and far quicker.</summary>
    private sealed class SameRequest : IEqualityComparer<(AllowedActions AllowedActions, RequestContext Context)>
    {
        public bool Equals(
            (AllowedActions AllowedActions, RequestContext Context) x, (AllowedActions AllowedActions, RequestContext Context) y) =>
            x.AllowedActions == y.AllowedActions && ReferenceEquals(x.Context, y.Context);

        public int GetHashCode((AllowedActions AllowedActions, RequestContext Context) obj) =>
            HashCode.Combine(obj.AllowedActions, ReferenceEqualityComparer.Instance.GetHashCode(obj.Context));
    }
}
