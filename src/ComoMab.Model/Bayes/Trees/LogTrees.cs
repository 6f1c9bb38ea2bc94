namespace ComoMab.Model;

/// <summary>
/// The trees of a log's rows. For an evenly spaced sample of the rows it keeps what the trees predicted before they learned from them,
/// by which they are weighed against the regressions once those are fitted.
/// </summary>
internal sealed class LogTrees(IReadOnlyDictionary<string, FeatureKind> declared, PooledArms pooled, int objectiveCount)
{
    private const int MostTrials = 1 << 14;

    private readonly TreeModel _model = new(declared, pooled, objectiveCount);
    private readonly Forgetting _never = Forgetting.Of(null);
    private readonly Blend[] _blends = [.. Enumerable.Repeat(Blend.OfTrees, objectiveCount)];
    private readonly List<Trial> _trials = [];
    private long _count;

    /// <summary>A row is tried if its hash has none of these bits.</summary>
    private ulong _skipped;

    public double WeightOf(int objective) => _blends[objective].Weight;

    /// <summary>Some sums with what a history records of the trees.</summary>
    public ContextSums AddTo(ContextSums sums) => _model.AddTo(sums, Array.ConvertAll(_blends, blend => blend.Weight));

    public TreeForecast For(RequestContext context) => new(_model, context);

    public void Add(int arm, int objective, in ScoreSums scores, RequestContext context)
    {
        if (context.Count == 0)
        {
            return;
        }

        var row = _model.RowOf(context);
        var hash = StableHash.Of((ulong)++_count, 0);
        if ((hash & _skipped) == 0)
        {
            _trials.Add(new(hash, arm, objective, context, scores, _model.Predict(arm, objective, row)));
            if (_trials.Count == MostTrials)
            {
                _skipped = (2 * _skipped) + 1;
                _trials.RemoveAll(trial => (trial.Hash & _skipped) != 0);
            }
        }

        _model.Add((arm, objective, _count), _count, row, scores, _never, isInUse: false);
    }

    /// <param name="plainer">Gives the score that an arm is expected to have in an objective and a context, without trees.</param>
    public void Fit(Func<int, int, RequestContext, double> plainer)
    {
        foreach (var trials in _trials.GroupBy(trial => trial.Objective))
        {
            var errors = trials.Select(trial => plainer(trial.Arm, trial.Objective, trial.Context) is var expected
                ? (Lead: trial.Trees.TestedLeadOver(expected),
                    Error: (trial.Scores.Sum / trial.Scores.Weight) - expected,
                    trial.Scores.Weight)
                : default).ToList();
            var noise = errors.Average(row => row.Weight * row.Error * row.Error) + 1e-300;
            errors.ForEach(row => _blends[trials.Key].Add(row.Lead, row.Error, row.Weight / noise));
            _blends[trials.Key].Fit();
        }

        _model.FitAll(_count, _never);
    }

    private readonly record struct Trial(
        ulong Hash, int Arm, int Objective, RequestContext Context, ScoreSums Scores, TreePrediction Trees);
}
