namespace ComoMab.Projections;

/// <summary>One target's estimate in one objective, with all that its interval must allow for.</summary>
internal sealed class Appraisal
{
    /// <summary>Weights that miss their expected sum by so many standard errors do not do so by chance.</summary>
    private const double BalanceErrors = 3;

    private readonly TargetSums _sums;
    private readonly LogFacts _facts;
    private readonly double _least, _most, _armMean;

    /// <summary>How far the interval is widened to each side for what no row measures.</summary>
    private readonly double _below, _above;

    /// <param name="sums">The target's sums.</param>
    /// <param name="facts">What the log holds of the arms.</param>
    /// <param name="largestAction">No action's weights add up to more.</param>
    /// <param name="hasContexts">Whether an arm's rows may say nothing of the requests for which it was never played.</param>
    public Appraisal(TargetSums sums, LogFacts facts, double largestAction, bool hasContexts)
    {
        var range = facts.Range;
        var wanted = sums.Wanted.Sum();
        var errors = Margins.ErrorsAtOneLook(1);
        _sums = sums;
        _facts = facts;
        _least = Math.Min(0, range.Low) * largestAction;
        _most = Math.Max(0, range.High) * largestAction;
        if (sums.Decisions == 0)
        {
            Unsupported = 1;
            Estimate = new Bounded(facts.All.Mean * largestAction, _least, _most).Within(_least, _most);
            return;
        }

        // Where the log could show all that the target plays, the rows' weights add up to the target's own, on average.
        var (lacking, noise) = wanted > 0 ? (1 - (sums.Weights.Sum / wanted), BalanceErrors * sums.BalanceError / wanted) : (0, 0);
        var unseen = sums.Wanted.Where((_, arm) => !facts.IsSeen(arm)).Sum() / Math.Max(wanted, double.Epsilon);
        Unsupported = Math.Round(Math.Clamp(lacking - noise > unseen ? lacking : Math.Min(unseen, lacking + noise), 0, 1), 9);
        Overweight = -lacking > Math.Max(0.2, 1.5 * noise) ? 1 - lacking : null;
        (_below, _above) = Unsupported > 0 ? Doubt(Math.Min(unseen, Unsupported) * wanted, Unsupported * wanted, hasContexts) : (0, 0);
        var gain = sums.Gain.Count > 0 ? sums.Gain.Sum / sums.Gain.Count : 0;
        _below = _below + Math.Max(0, -gain);
        _above = _above + Math.Max(0, gain);
        var value = Math.Clamp(sums.Value, _least, _most);
        var step = sums.Weights.Typical / sums.Decisions;
        _armMean = wanted > 0 ? Math.Clamp(value * sums.Decisions / wanted, facts.Lowest, facts.Highest) : facts.Lowest;
        Estimate = new Bounded(
            value,
            value - _below - Margins.Of(errors, sums.Variance, step * (_armMean - facts.Lowest)),
            value + _above + Margins.Of(errors, sums.Variance, step * (facts.Highest - _armMean))).Within(_least, _most);
    }

    public Bounded Estimate { get; }

    public double Unsupported { get; }

    /// <summary>The rows' mean weight where that is clearly above the 1 that true chances give.</summary>
    public double? Overweight { get; }

    public double Decisions => _sums.ScoredDecisions;

    public WeightSums Weights => _sums.Weights;

    /// <summary>How many of the effective rows are expected to differ from the usual reward, as a click does.</summary>
    public double Events => Weights.EffectiveCount * _facts.VaryingShare;

    /// <summary>This estimate less the log's own, with an interval of so many standard errors.</summary>
    public Bounded Less(Appraisal logged, double errors)
    {
        if (_sums.Decisions == 0 || double.IsNaN(_sums.LoggedValue))
        {
            return new Bounded(Estimate.Value - logged.Estimate.Value, _least - logged.Estimate.High, _most - logged.Estimate.Low);
        }

        var loggedValue = Math.Clamp(_sums.LoggedValue, _least, _most);
        var value = Estimate.Value - loggedValue;
        var least = _least - loggedValue - (logged.Estimate.High - logged.Estimate.Value);
        var most = _most - loggedValue + (logged.Estimate.Value - logged.Estimate.Low);
        var (gaining, losing) = _sums.DifferenceWeights;
        var variance = _sums.DifferenceVariance;
        var down = Math.Max(gaining.Typical * (_armMean - _facts.Lowest), losing.Typical * (_facts.Highest - logged._armMean));
        var up = Math.Max(gaining.Typical * (_facts.Highest - _armMean), losing.Typical * (logged._armMean - _facts.Lowest));
        return new Bounded(
            value,
            value - _below - logged._above - Margins.Of(errors, variance, down),
            value + _above + logged._below + Margins.Of(errors, variance, up)).Within(least, most);
    }

    /// <summary>
    /// For the unsupported weight the estimate holds only the model's guess. An arm's own rows are from other times, when all
    /// rewards may have been higher or lower. So the truth may lie anywhere among the rewards seen, or for an arm without any rows, and
    /// under contexts, anywhere in the range (Manski, 1990).
    /// </summary>
    private (double Below, double Above) Doubt(double unseen, double unsupported, bool hasContexts)
    {
        double[] gaps = [.. _sums.Wanted.Zip(_sums.Shown, (wanted, shown) => Math.Max(0, wanted - shown))];
        var unseenGaps = gaps.Where((_, arm) => !_facts.IsSeen(arm)).Sum();
        var seenGaps = gaps.Where((_, arm) => _facts.IsSeen(arm)).Sum();
        var below = 0.0;
        var above = 0.0;
        foreach (var (arm, gap) in gaps.Index().Where(each => each.Item > 0))
        {
            var weight = gap * (_facts.IsSeen(arm) ? (unsupported - unseen) / seenGaps : unseen / unseenGaps) / _sums.Decisions;
            var guess = _sums.Predicted[arm] / _sums.Wanted[arm];
            var (low, high) = hasContexts || !_facts.IsSeen(arm) ? (_facts.Range.Low, _facts.Range.High) : (_facts.Lowest, _facts.Highest);
            below = below + (weight * Math.Max(0, guess - low));
            above = above + (weight * Math.Max(0, high - guess));
        }

        return (below, above);
    }
}
