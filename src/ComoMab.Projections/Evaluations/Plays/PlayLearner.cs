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

    /// <summary>What it expects of all arms in a context, for each objective.</summary>
    public FeatureForecast[] ForecastsIn(ValueList<ContextValue> context) =>
        _model.Encode(context) is var encoded ? [.. _setup.Objectives.Select((_, j) => _model.ForecastOf(encoded, _arms, j))] : [];

    /// <summary>What a whole action earns, or one arm in its place, in the user's units.</summary>
    public double MeanOf(FeatureForecast forecast, IReadOnlyList<int> arms, int place) =>
        forecast.Model.ValueOf(forecast.Of(arms).Expected * _model.ReachOf(place, forecast.Model.Index));

    /// <summary>The best action under the preference's weights, or equal ones, with its best arm first.</summary>
    public IReadOnlyList<int> Choose(FeatureForecast[] forecasts)
    {
        var width = forecasts.Length;
        var values = new double[_arms.Length * width];
        foreach (var (j, forecast) in forecasts.Index())
        {
            var range = forecast.Model.Range;
            var best = range.IsPerAction ? forecast.BestIn(_setup.WholeTable) : null;
            foreach (var (arm, share) in forecast.SharesIn(best).Index())
            {
                values[(arm * width) + j] = range.Sign * forecast.Model.ValueOf(share.Mean) / (best?.Count ?? 1);
            }
        }

        var chosen = _chooser?.Best(values, _weights, [], new SeededRandom(0))?.Action.Arms ?? Enumerable.Range(0, _arms.Length);
        return [.. chosen.OrderByDescending(arm => forecasts.Select((each, j) => _weights[j] * values[(arm * width) + j] / each.Model.Range.Width).Sum())
            .Take(_setup.WholeTable.Problem.Space.MaxArmsPerAction)];
    }
}
