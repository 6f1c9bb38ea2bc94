namespace ComoMab.Projections;

/// <summary>The normal posteriors of the learner's own lines in one objective, for one context or on average over requests.</summary>
/// <remarks>
/// An arm is played mostly where it is good, so its value elsewhere rests on a line that need not hold there. For that, a share of the
/// step from its raw mean to its estimate counts as a further standard deviation, but no more than that share of the noise.
/// Over all requests there is a larger one, for the part of them that the arm did not get, unless its line hardly swings between them.
/// </remarks>
internal sealed class ContextPosteriors : IPosteriors
{
    private const double LineDoubt = 0.3;

    /// <summary>On tables of real cases, a line's mean over all requests was off by up to about twice this share of the noise.</summary>
    private const double ExtrapolationDoubt = 0.55;

    private readonly double[] _means;
    private readonly double[] _deviations;

    /// <param name="run">A run that learns contexts.</param>
    /// <param name="forecast">What its model expects.</param>
    /// <param name="objective">An objective that the forecast covers.</param>
    /// <param name="isOverRequests">Whether the forecast is for the mean of the contexts so far, which is itself only a sample's.</param>
    public ContextPosteriors(RunView run, Forecast forecast, int objective, bool isOverRequests)
    {
        var model = (BayesModel)run.Model!;
        var (meanSquares, weight) = isOverRequests ? model.Contexts!.ContextsSeen(objective) : ([], 1);

        // The mean of the contexts stands as of the last fit, when there may have been an eighth fewer.
        var requests = Math.Max(1, weight / run.EnabledArms.Problem.Space.MaxArmsPerAction * 8 / 9);
        _means = new double[run.EnabledArms.Count];
        _deviations = new double[run.EnabledArms.Count];
        for (var place = 0; place < _means.Length; place++)
        {
            var position = model.PooledArms.PositionOf(run.EnabledArms.ArmAt(place));
            var own = run.Estimates[run.EnabledArms.ArmAt(place), objective];
            _means[place] = Math.Clamp(forecast.MeanOf(position, objective), 0, 1);
            var doubt = own.Count == 0 ? 0 : LineDoubt * Math.Min(Math.Abs(own.Score - _means[place]), forecast.NoiseOf(objective));
            var swing = isOverRequests ? forecast.VarianceOver(meanSquares, position, objective) : 0;
            var unseen = Math.Max(0, 1 - ((double)own.Count / Math.Max(1, run.Rounds)));
            doubt = Math.Max(doubt, ExtrapolationDoubt * unseen * Math.Min(Math.Sqrt(swing), forecast.NoiseOf(objective)));
            _deviations[place] = Math.Sqrt(forecast.VarianceOf(position, objective) + (swing / requests) + (doubt * doubt));
        }
    }

    public double MeanOf(int place) => _means[place];

    public double Draw(int place, int index, SeededRandom random) =>
        Math.Clamp(_means[place] + (_deviations[place] * random.NextNormal()), 0, 1);
}
