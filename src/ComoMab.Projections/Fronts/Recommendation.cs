namespace ComoMab.Projections;

/// <summary>What to settle on now: the learned Pareto front, within the run's preference.</summary>
public sealed record Recommendation
{
    /// <summary>The normal quantile of a two-sided 95 % interval.</summary>
    internal const double Errors = 1.959964;

    /// <summary>The objectives, in the order of every list of values.</summary>
    public required IReadOnlyList<Objective> Objectives { get; init => field = value.ToValueList(); }

    /// <summary>
    /// The best trade-offs, or the one that the preference's weights pick. Empty before enough is observed.
    /// </summary>
    public required IReadOnlyList<Recommended> Points { get; init => field = value.ToValueList(); }

    /// <summary>Whether the preference's limits were set aside, since they left no action.</summary>
    public bool LimitsDropped { get; init; }

    internal static Recommendation Of(RunView run)
    {
        var (excluded, dropsLimits) = Exclusions.WithinLimits(run, LearnedFronts.WithUnobserved(run, run.Lineup.Disabled));
        return new Recommendation
        {
            Objectives = run.Lineup.Problem.Objectives,
            Points = [.. Actions(run, excluded).Select(action => Describe(run, action))],
            LimitsDropped = dropsLimits,
        };
    }

    /// <summary>
    /// An action's observed value in one objective with its interval, which stays within what it can earn.
    /// </summary>
    internal static (double Value, double Low, double High) IntervalOf(RunView run, Choice action, int index)
    {
        var (problem, objective) = (run.Lineup.Problem, run.Lineup.Problem.Objectives[index]);
        var value = problem.ValueOf(action, index, arm => run.Estimates[run.Lineup.ArmAt(arm), index].Mean ?? objective.Worst);
        var variance = action.Arms.Select((arm, slot) =>
        {
            var weight = problem.Scenario.Actions.WeightOf(action, slot, index);
            return weight * weight * run.Estimates.EstimateOf(run.Lineup.ArmAt(arm), index, run.Rounds + 1).Belief().Variance;
        }).Sum();
        var margin = Errors * Math.Sqrt(variance) * objective.Width;
        var totalWeight = problem.ValueOf(action, index, _ => 1);
        return (
            value,
            Math.Min(value, Math.Max(value - margin, totalWeight * objective.Low)),
            Math.Max(value, Math.Min(value + margin, totalWeight * objective.High)));
    }

    private static IEnumerable<Choice> Actions(RunView run, bool[] excluded)
    {
        var (front, weights) = (LearnedFronts.Of(run, excluded), Selector.WeightsOf(run));
        if (weights is null)
        {
            return front?.Points.Select(point => point.Example) ?? throw Refuse.TooLarge(
                $"run {Refuse.Quote(run.Started.Run)}",
                "Its learned front is too large to compute.",
                "Give it a preference with weights, which picks one trade-off.");
        }

        // Among equal sums, which a weight of 0 makes common, only a point of the ordinary front is worth settling on.
        var best = front is not null
            ? front.Points.MaxBy(
                p => p.Value.Select((v, j) => weights[j] * v / run.Lineup.Problem.Objectives[j].Width).Sum())?.Example
            : run.Lineup.Problem.Space.NewChooser()
                .Best(LearnedFronts.Means(run), weights, excluded, new SeededRandom(0))?.Action;
        return best is { } action ? [action] : [];
    }

    private static Recommended Describe(RunView run, Choice action)
    {
        var intervals = run.Lineup.Problem.Objectives.Select((_, index) => IntervalOf(run, action, index)).ToList();
        return new Recommended
        {
            Value = [.. intervals.Select(interval => interval.Value)],
            Low = [.. intervals.Select(interval => interval.Low)],
            High = [.. intervals.Select(interval => interval.High)],
            Arms = run.Lineup.Problem.NamesOf(action.Arms),
        };
    }
}

/// <summary>An action with its observed value and a 95 % interval, in the user's units.</summary>
public sealed record Recommended
{
    /// <summary>The sum of its arms' observed means, for each objective.</summary>
    public required IReadOnlyList<double> Value { get; init => field = value.ToValueList(); }

    /// <summary>The lower ends of the intervals.</summary>
    public required IReadOnlyList<double> Low { get; init => field = value.ToValueList(); }

    /// <summary>The upper ends of the intervals.</summary>
    public required IReadOnlyList<double> High { get; init => field = value.ToValueList(); }

    /// <summary>The action's arms.</summary>
    public required IReadOnlyList<string> Arms { get; init => field = value.ToValueList(); }
}
