namespace ComoMab.Projections;

/// <summary>
/// What <c>como-bayes</c> learns from some blocks of a log, and what it would then settle on without exploring: the best action under
/// the preference's weights, or else a uniform draw from the front, within the preference's limits.
/// </summary>
internal sealed class Learner
{
    /// <summary>Prices for limits on a mean are found in so many rounds of planning, of which the later half is kept.</summary>
    private const int PlanningRounds = 1_024;

    private readonly DecisionLog _log;
    private readonly Scenario _scenario;
    private readonly LogModel? _model;

    /// <summary>The model in its place, where there are words, tags or vectors.</summary>
    private readonly FeatureModel? _byFeatures;
    private readonly bool[] _isSeen;
    private readonly SeededRandom _random;
    private readonly double[]? _weights;
    private readonly Debt[] _limits;
    private readonly List<int> _requests = [];
    private List<double[]>? _pricedWeights;

    /// <param name="log">The log.</param>
    /// <param name="from">The first block that it learns from.</param>
    /// <param name="to">The block after the last.</param>
    /// <param name="stage">Is told of each decision.</param>
    public Learner(DecisionLog log, int from, int to, ProgressStage stage)
    {
        _log = log;
        _scenario = log.Setup.Scenario;
        _model = log.Setup.LearnsFeatures ? null : new LogModel(_scenario);
        _isSeen = new bool[_scenario.Arms.Count];
        _limits = Debt.Under(_scenario, [], 0);
        _random = new SeededRandom(log.Seed).At(-8 - to, Purpose.Action);
        _weights = Selector.WeightsOf(_scenario);
        var decisions = log.Decisions;
        var lessons = new List<Lesson>();
        for (var index = 0; index < decisions.Length; index++)
        {
            ref readonly var decision = ref decisions[index];
            if (decision.Block >= from && decision.Block < to && decision.Count > 0)
            {
                stage.At(index, decisions.Length);
                for (var row = decision.FirstRow; row < decision.FirstRow + decision.RowCount; row++)
                {
                    _model?.Add(log.Arms[row], log.RewardsOf(row), decision.Context, decision.Count);
                    for (var j = 0; _model is null && j < log.ObjectiveCount; j++)
                    {
                        if (_scenario.Objectives[j].ToScore(log.RewardsOf(row)[j]) is var score and not double.NaN)
                        {
                            lessons.Add(new(log.Arms[row], j, decision.Context, score, decision.Count));
                        }
                    }

                    _isSeen[log.Arms[row]] |= log.RewardsOf(row).ContainsAnyExcept(double.NaN);
                }

                if (_limits.Length > 0)
                {
                    _requests.Add(index);
                }
            }
        }

        _byFeatures = _model is null ? new(log.Setup, new Estimates(_isSeen.Length, _scenario.Objectives, null), 0, [.. lessons]) : null;
    }

    /// <summary>Whether a choice needs the whole front.</summary>
    public static bool FindsFront(Scenario scenario) =>
        scenario.Objectives.Count > 1 && scenario.Prefer is { Weights.Count: 0, MeanAtMost.Count: 0, MeanAtLeast.Count: 0 };

    /// <summary>A row of means for each arm of the run's table.</summary>
    public double[] Predict(RequestContext context)
    {
        var means = new double[_isSeen.Length * _log.ObjectiveCount];
        _model?.Predict(context, means);
        for (var j = 0; _byFeatures is not null && j < _log.ObjectiveCount; j++)
        {
            foreach (var (arm, expected) in _byFeatures.Predict(context, [.. Enumerable.Range(0, _isSeen.Length)], j, 1).Index())
            {
                means[(arm * _log.ObjectiveCount) + j] = _scenario.Objectives[j].FromScore(expected.Mean);
            }
        }

        return means;
    }

    /// <summary>What it plays, given its predictions for a request. Where that is random, it is a mixture of so many draws.</summary>
    public ArmShares Choose(AllowedActions allowed, double[] means, int mostDraws)
    {
        var priced = _limits.Length > 0 && _requests.Count > 0 ? _pricedWeights ??= Plan() : null;
        var excluded = ExcludedOf(allowed, means);
        var draws = new List<Choice>();
        var start = _random.NextDouble();
        for (var index = 0; index < mostDraws; index++)
        {
            var weights = priced?[(int)((start + index) / mostDraws * priced.Count) % priced.Count] ?? _weights;
            if (Draw(allowed, means, excluded, weights) is { } draw)
            {
                draws.Add(draw.Action);
                if (priced is null && draw.Among == 1)
                {
                    break;
                }
            }
        }

        return ArmShares.Evenly(allowed.EnabledArms, draws);
    }

    /// <summary>The best action for weights, which may be negative, or without any one of the front.</summary>
    private Draw? Draw(AllowedActions allowed, double[] means, bool[] excluded, double[]? weights)
    {
        var enabled = allowed.EnabledArms;
        var width = _log.ObjectiveCount;
        var chooser = _log.AllowedActionsCache.ChooserFor(allowed);
        var values = new double[enabled.Count * width];
        for (var j = 0; j < width; j++)
        {
            var range = enabled.Problem.Objectives[j];
            var flip = weights?[j] < 0 ? -1 : 1;
            for (var place = 0; place < enabled.Count; place++)
            {
                values[(place * width) + j] =
                    flip * range.Sign * Math.Clamp(means[(enabled.ArmAt(place) * width) + j], range.Low, range.High);
            }
        }

        return weights is not null ? chooser.Best(values, Array.ConvertAll(weights, Math.Abs), excluded, _random)
            : width == 1 ? chooser.Best(values, [1], excluded, _random)
            : chooser.FromFront(values, excluded, _scenario.Sampling == Sampling.Weighted ? Sampling.Weighted : Sampling.Auto, _random);
    }

    /// <summary>Leaves out arms that are expected to miss a limit, and those that it has not seen, as far as an action remains.</summary>
    private bool[] ExcludedOf(AllowedActions allowed, double[] means)
    {
        var enabled = allowed.EnabledArms;
        var prefer = _scenario.Prefer;
        var hasLimits = prefer.ArmAtLeast.Count + prefer.ArmAtMost.Count > 0;
        var misses = new double[hasLimits || _isSeen.AsSpan().Contains(false) ? enabled.Count : 0];
        for (var place = 0; place < misses.Length; place++)
        {
            var arm = enabled.ArmAt(place);
            misses[place] = _isSeen[arm] || !enabled.Problem.Space.IsInSomeAction(place) ? 0 : double.Epsilon;
            for (var j = 0; j < _log.ObjectiveCount && hasLimits; j++)
            {
                var objective = _scenario.Objectives[j];
                var mean = means[(arm * _log.ObjectiveCount) + j];
                var below = prefer.ArmAtLeast.GetValueOrDefault(objective.Name, mean) - mean;
                misses[place] += Math.Max(
                    0, Math.Max(below, mean - prefer.ArmAtMost.GetValueOrDefault(objective.Name, mean))) / objective.Width;
            }
        }

        return Exclusions.WithinLimits(misses, allowed.Excluded, givesWayLeast: true, flags =>
            Draw(allowed, means, flags, [.. _scenario.Objectives.Select(_ => 1.0)]) is { Action.Arms: var arms }
            && allowed.Required.All(arms.Contains)).Excluded;
    }

    /// <summary>
    /// Weights whose even mixture meets the limits on a mean by the predictions. It plays requests that it learned from, and prices
    /// each limited objective by its debt, as <see cref="ShadowPrices"/> does in a run.
    /// </summary>
    private List<double[]> Plan()
    {
        var objectives = _scenario.Objectives;
        var debts = _limits;
        var kept = new List<double[]>();
        var typical = Predict(RequestContext.Empty);
        double[] spreads = [.. objectives.Select((objective, j) => SpreadOf(typical, j) / objective.Width)];
        for (var round = 0; round < PlanningRounds; round++)
        {
            var request = _log.Decisions[_requests[_random.NextBelow(_requests.Count)]];
            var enabled = request.AllowedActions.EnabledArms;
            var means = request.Context.Count == 0 ? typical : Predict(request.Context);
            var weights = ShadowPrices.Gains(_scenario, debts, _random);
            var gain = weights.Zip(spreads, (weight, spread) => weight * spread).Sum();
            foreach (var debt in debts)
            {
                var objective = objectives[debt.Objective];
                var spread = spreads[debt.Objective];
                var space = enabled.Problem.Space;
                var scale = spread * objective.Width * space.MaxWeight * Math.Sqrt(space.MaxArmsPerAction * PlanningRounds / 4.0);
                weights[debt.Objective] -= objective.Sign * debt.Sign * gain / spread * (Math.Exp(Math.Min(20, debt.Owed / scale)) - 1);
            }

            if (Draw(request.AllowedActions, means, ExcludedOf(request.AllowedActions, means), weights) is { Action: var action })
            {
                debts = Array.ConvertAll(debts, debt => debt.Revised(double.NaN, enabled.Problem.ValueOf(
                    action, debt.Objective, place => means[(enabled.ArmAt(place) * objectives.Count) + debt.Objective])));
            }

            kept.Add(weights);
        }

        // In order of their prices, evenly spaced ones stand for all.
        return [.. kept.Skip(PlanningRounds / 2).OrderBy(weights => weights[debts[0].Objective])];
    }

    /// <summary>The standard deviation of the arms' means, but at least a trace of the range.</summary>
    private double SpreadOf(double[] means, int objective)
    {
        var all = means.Where((_, cell) => cell % _log.ObjectiveCount == objective)
            .Aggregate(default(RunningMoments), (sums, mean) => sums.Revised(double.NaN, mean));
        return Math.Max(Math.Sqrt(all.Squares / all.Count), 1e-9 * _scenario.Objectives[objective].Width);
    }
}
