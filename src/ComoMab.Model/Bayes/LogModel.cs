namespace ComoMab.Model;

/// <summary>
/// The model of <c>como-bayes</c>, fitted to logged rows outside any run. Rows go into sums and samples, so any number of them fit.
/// </summary>
internal sealed class LogModel
{
    private readonly Objective[] _objectives;
    private readonly PooledArms _pooled;
    private readonly Estimates _table;
    private readonly ScoreSums[] _sums;
    private readonly ContextModel? _contexts;
    private readonly LogTrees? _trees;
    private Population[]? _populations;
    private CommonValues _common = CommonValues.None;

    /// <summary>Each row passes for a decision before round 1.</summary>
    private long _round = long.MinValue / 2;

    /// <param name="scenario">A scenario whose arms, objectives, features and context are sound.</param>
    public LogModel(Scenario scenario)
    {
        _objectives = [.. scenario.Objectives];
        _pooled = PooledArms.Of(scenario, [.. Enumerable.Range(0, scenario.Arms.Count)]);
        _table = new Estimates(scenario.Arms.Count, _objectives, null);
        _sums = new ScoreSums[scenario.Arms.Count * _objectives.Length];
        _contexts = scenario.Context.Count == 0 ? null : new ContextModel(scenario.Context, _pooled, _objectives.Length, 0);
        _trees = _contexts is null ? null : new LogTrees(scenario.Context, _pooled, _objectives.Length);
    }

    /// <summary>What a history records of its contexts, once all rows are added; null if the scenario declares none.</summary>
    public ContextSums? Sums()
    {
        FitOnce();
        return _contexts is null ? null : _trees!.AddTo(_contexts.Sums());
    }

    /// <summary>Adds one row, before the first call of <see cref="Predict"/>.</summary>
    /// <param name="arm">The arm's index.</param>
    /// <param name="rewards">For each objective, the mean of the row's rewards in the user's units; NaN for none.</param>
    /// <param name="context">The row's context.</param>
    /// <param name="count">How many observations the row stands for.</param>
    public void Add(int arm, ReadOnlySpan<double> rewards, RequestContext context, long count = 1)
    {
        _common = _contexts is null ? _common : _common.After(context, ++_round, _contexts);
        var decision = new LearnedRequest(_common.Known(context, _round), _round, _round);
        for (var objective = 0; objective < _objectives.Length; objective++)
        {
            if (!double.IsNaN(rewards[objective]))
            {
                var change = ScoreSums.Replacing(double.NaN, _objectives[objective].ToScore(rewards[objective]), count);
                _sums[(arm * _objectives.Length) + objective] += change;
                _contexts?.Add(arm, objective, change, decision, _table.Forgetting);
                _trees?.Add(arm, objective, change, decision.Context);
            }
        }
    }

    /// <summary>Writes the posterior mean of each arm in each objective for a context, arm by arm, in the user's units.</summary>
    public void Predict(RequestContext context, Span<double> means)
    {
        FitOnce();
        var known = _common.Known(context, long.MaxValue);
        var forecast = _contexts?.For(known);
        var trees = _trees?.For(known);
        for (var cell = 0; cell < _sums.Length; cell++)
        {
            var (arm, objective) = Math.DivRem(cell, _objectives.Length);
            var score = ExpectedOf(arm, objective, forecast);
            score += _trees?.WeightOf(objective) is > 0 and var weight ? weight * trees!.Of(arm, objective).LeadOver(score) : 0;
            means[cell] = _objectives[objective].FromScore(score);
        }
    }

    private void FitOnce()
    {
        if (_populations is null)
        {
            _populations = Fit();
            _trees?.Fit((arm, objective, known) => ExpectedOf(arm, objective, _contexts!.For(known)));
        }
    }

    private double ExpectedOf(int arm, int objective, Forecast? forecast) => _populations![objective].ExpectedOf(
        arm, _table[arm, objective].Count > 0 ? _table.EstimateOf(arm, objective, 1) : default, forecast, objective);

    private Population[] Fit()
    {
        foreach (var (cell, sums) in _sums.Index().Where(cell => cell.Item.Weight > 0))
        {
            var range = _objectives[cell % _objectives.Length];
            var mean = Math.Clamp(sums.Sum / sums.Weight, 0, 1);
            var variance = Math.Max(0, (sums.SumOfSquares / sums.Weight) - (mean * mean)) * range.Width * range.Width;
            var sample = new Sample { Count = (long)sums.Weight, Mean = range.FromScore(mean), Variance = variance };
            _table.Load(cell / _objectives.Length, cell % _objectives.Length, sample);
        }

        _contexts?.Fit(0, _ => _table.Forgetting, ContextModel.SettlingPasses);
        return [.. _objectives.Select((_, objective) => PopulationFit.Of(_pooled.Seen(_table, objective, 1), _pooled.Features))];
    }
}
