namespace ComoMab.Projections;

/// <summary>What a run would start from after some plays of a log, and what it would then choose without exploring.</summary>
internal sealed class PlayLearner
{
    private readonly Setup _setup;
    private readonly FeatureModel _model;
    private readonly Encoded[] _arms;
    private readonly double[] _weights;
    private readonly Chooser? _chooser;

    /// <param name="setup">The run's set-up.</param>
    /// <param name="plays">The plays, in a random order, of which it learns as many as a history has room for.</param>
    public PlayLearner(Setup setup, IEnumerable<LoggedPlay> plays)
    {
        var sums = new PlaySums(setup.Objectives);
        foreach (var play in plays.TakeWhile(_ => !sums.IsFull))
        {
            sums.Add(play);
        }

        var table = new Estimates(setup.Arms.Count, setup.Objectives, null);
        _setup = setup;
        _model = new FeatureModel(setup, table, 0);
        _model.Load(new History { Arms = [], Rows = sums.ToRows() }, setup, table);
        _arms = [.. setup.Arms.Select(_model.Encode)];
        _weights = Selector.WeightsOf(setup.Scenario) ?? [.. setup.Objectives.Select(_ => 1.0)];
        _chooser = setup.Scenario.Actions is RankActions { Budgets: [], GroupLimits: [] } ? null
            : setup.WholeTable.Problem.Space.NewChooser();
    }

    /// <summary>What it expects of all arms in a context.</summary>
    public PlayForecast In(ValueList<ContextValue> context)
    {
        var encoded = _model.Encode(context);
        return new(this, [.. _setup.Objectives.Select((_, j) => _model.ForecastOf(encoded, _arms, j))]);
    }

    public double ReachOf(int place, int objective) => _model.ReachOf(place, objective);

    /// <summary>The best action under the preference's weights, or equal ones, with its best arm first.</summary>
    public ValueList<int> Choose(FeatureForecast[] forecasts)
    {
        var width = forecasts.Length;
        var values = new double[_arms.Length * width];
        var sums = new double[_arms.Length];
        foreach (var (j, forecast) in forecasts.Index())
        {
            var range = forecast.Model.Range;
            var best = range.IsPerAction ? forecast.BestIn(_setup.WholeTable) : null;
            foreach (var (arm, share) in forecast.SharesIn(best).Index())
            {
                values[(arm * width) + j] = range.Sign * forecast.Model.ValueOf(share.Mean) / (best?.Count ?? 1);
                sums[arm] += _weights[j] * values[(arm * width) + j] / range.Width;
            }
        }

        var chosen = _chooser?.Best(values, _weights, [], new SeededRandom(0))?.Action.Arms ?? Enumerable.Range(0, _arms.Length);
        return chosen.OrderByDescending(arm => sums[arm]).Take(_setup.WholeTable.Problem.Space.MaxArmsPerAction).ToValueList();
    }
}

/// <summary>What a <see cref="PlayLearner"/> expects in one context, in the user's units.</summary>
/// <param name="learner">The learner.</param>
/// <param name="forecasts">Its forecast for each objective.</param>
internal sealed class PlayForecast(PlayLearner learner, FeatureForecast[] forecasts)
{
    private readonly Dictionary<PlayPlan, double> _sums = [];

    public ValueList<int> Choose() => learner.Choose(forecasts);

    /// <summary>What a target is expected to earn at a play's place, and what the play was.</summary>
    /// <param name="plan">What the target plays there.</param>
    /// <param name="action">Those arms, if they are sure.</param>
    /// <param name="play">The play.</param>
    /// <param name="objective">The objective.</param>
    /// <param name="usual">The mean of the log's rewards there.</param>
    public (double Target, double Played) MeansOf(PlayPlan plan, ValueList<int>? action, LoggedPlay play, int objective, double usual)
    {
        var forecast = forecasts[objective];
        var model = forecast.Model;
        int[] played = [.. play.Showing.Arms.Select(arm => arm.Index)];
        if (!model.Range.IsPerAction)
        {
            return (SumOf(arm => MeanOf([arm])), MeanOf(played));
        }

        // The mean over a mixture of whole actions is known only of a model that adds up over arms.
        var slope = model.Range.Width * model.ShareOf(usual) * (1 - model.ShareOf(usual));
        return action is not null ? (MeanOf(action), MeanOf(played))
            : (usual, usual + (slope * (played.Sum(arm => forecast.Own[arm].Mean) - SumOf(arm => forecast.Own[arm].Mean))));

        double MeanOf(IReadOnlyList<int> arms) =>
            model.ValueOf(forecast.Of(arms).Expected * learner.ReachOf(play.Showing.Place, objective));

        double SumOf(Func<int, double> valueOf) =>
            _sums.TryGetValue(plan, out var sum) ? sum : _sums[plan] = plan.Shares.Sum(arm => arm.Value * valueOf(arm.Key));
    }
}
