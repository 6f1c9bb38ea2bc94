namespace ComoMab.Projections;

/// <summary>
/// How much more a decision of the learner has earned than one of the holdout, in one objective, on average since the holdout began.
/// The intervals of all objectives hold together at every look, in 95 of 100 runs.
/// </summary>
public sealed record Lift
{
    /// <summary>With fewer decisions on a side, their spread says too little for an interval.</summary>
    private const int FewestDecisions = 10;

    /// <summary>The objective's name.</summary>
    public required string Objective { get; init; }

    /// <summary>The mean of the learner's decisions; null before the first.</summary>
    public double? Learner { get; init; }

    /// <summary>The mean of the holdout's decisions; null before the first.</summary>
    public double? Holdout { get; init; }

    /// <summary>The learner's mean less the holdout's, in the user's units.</summary>
    public double? Value => Learner - Holdout;

    /// <summary>The lower end of the interval; null until each side has ten decisions.</summary>
    public double? Low { get; init; }

    /// <summary>The upper end of the interval.</summary>
    public double? High { get; init; }

    /// <summary>How many of the learner's decisions count.</summary>
    public long LearnerDecisions { get; init; }

    /// <summary>How many of the holdout's decisions count.</summary>
    public long HoldoutDecisions { get; init; }

    /// <summary>How many of the newest decisions do not count yet, since rewards have been seen to take longer than their age.</summary>
    public long TooRecent { get; init; }

    /// <summary>How the learner compares with the holdout.</summary>
    public Finding Finding { get; init; }

    /// <summary>That in one plain sentence.</summary>
    public string Sentence { get; init; } = "";

    internal static IReadOnlyList<Lift> AllOf(RunView run) =>
        run.HoldoutTally is { } tally ? [.. run.Objectives.Select((_, index) => Of(run, tally, index))] : [];

    private static Lift Of(RunView run, HoldoutTally tally, int index)
    {
        var objective = run.Objectives[index];
        var through = MatureThrough(run, index);
        var recent = 0L;
        Side learner = default, baseline = default;
        var ends = tally.Periods.Skip(1).Select(next => next.FirstRound - 1).Append(run.Rounds);
        foreach (var (period, end) in tally.Periods.Zip(ends).Where(each => each.First.Share > 0))
        {
            var own = period.Sides[2 * index];
            var held = period.Sides[(2 * index) + 1];
            recent += end > through ? end - period.FirstRound + 1 : 0;
            (learner, baseline) = end > through ? (learner, baseline)
                : (learner.With(own, 1 / (1 - period.Share)), baseline.With(held, 1 / period.Share));
        }

        var lift = new Lift
        {
            Objective = objective.Name,
            Learner = learner.Count > 0 ? learner.Mean : null,
            Holdout = baseline.Count > 0 ? baseline.Mean : null,
            LearnerDecisions = learner.Count,
            HoldoutDecisions = baseline.Count,
            TooRecent = recent,
        };
        if (Math.Min(learner.Count, baseline.Count) >= FewestDecisions)
        {
            var (low, high) = Interval(run, index, learner, baseline, tally.Extremes[2 * index], tally.Extremes[(2 * index) + 1]);
            lift = lift with { Low = low, High = high, Finding = Findings.Of(objective, low, high) };
        }

        return lift with { Sentence = lift.InWords(objective) };
    }

    /// <summary>
    /// The last round whose rewards should have come. Counting newer ones would favour the side that reports sooner, since a
    /// default stands in for what is still under way.
    /// </summary>
    private static long MatureThrough(RunView run, int objective) =>
        run.Ledger.FirstPendingFrom(run.Marks[objective].ExpiredThrough + 1) is var (oldest, _)
            ? Math.Max(oldest - 1, run.Rounds - (long)Math.Ceiling(run.Marks[objective].LongestDelay)) : run.Rounds;

    /// <summary>The values' own extremes bound a surprise, so a range that is far too wide costs nothing once they have varied.</summary>
    private static (double Low, double High) Interval(RunView run, int index, Side learner, Side baseline, double least, double most)
    {
        if (least == most)
        {
            var range = run.Objectives[index];
            var space = run.EnabledArms.Problem.Space;
            var size = space.MaxArmsPerAction * space.MaxWeight;
            least = Math.Min(least, size * range.Low);
            most = Math.Max(most, size * range.High);
        }

        var errors = Margins.ErrorsAtEveryLook(run.Objectives.Count, 1 / (learner.Step + baseline.Step));
        var value = learner.Mean - baseline.Mean;
        var variance = learner.Variance + baseline.Variance;
        var down = Math.Max(learner.Step * (learner.Mean - least), baseline.Step * (most - baseline.Mean));
        var up = Math.Max(learner.Step * (most - learner.Mean), baseline.Step * (baseline.Mean - least));
        return (value - Margins.Of(errors, variance, down), value + Margins.Of(errors, variance, up));
    }

    private string InWords(Objective objective) => (Finding, Value, Low, High) switch
    {
        (not Finding.Unclear, { } value, { } low, { } high) =>
            $"In {Objective}, the learner is {(Finding == Finding.Better ? "better" : "worse")} than the holdout, "
            + $"with {Findings.Gap(objective, value, low, high)}",
        (_, _, { } low, { } high) => $"In {Objective}, there is too little data to tell the learner from the holdout: "
            + $"it is ahead by {Findings.Figure(objective.Goal == Goal.Max ? low : -high)} to "
            + $"{Findings.Figure(objective.Goal == Goal.Max ? high : -low)} a decision",
        _ => $"In {Objective}, there is too little data to tell the learner from the holdout: each needs {FewestDecisions} decisions "
            + $"with rewards, and they have {Refuse.Count(LearnerDecisions)} and {Refuse.Count(HoldoutDecisions)}",
    } + (TooRecent > 0 ? $"; the newest {Refuse.Count(TooRecent)} decisions do not count yet, as their rewards may be under way." : ".");

    /// <summary>
    /// One side's decisions, each weighed by the inverse of its chance to go there (Hájek, 1971). Both sides then average over the
    /// same times, however the share was changed, and whatever the learner or the world did meanwhile.
    /// </summary>
    /// <param name="Count">How many there are.</param>
    /// <param name="Origin">A typical value, from which the sums are taken so that they keep their digits.</param>
    /// <param name="W">The sum of the weights w.</param>
    /// <param name="Wy">That of w y, for the values y less the origin.</param>
    /// <param name="Ww">That of w².</param>
    /// <param name="Wwy">That of w² y.</param>
    /// <param name="Wwyy">That of w² y².</param>
    private readonly record struct Side(long Count, double Origin, double W, double Wy, double Ww, double Wwy, double Wwyy)
    {
        public double Mean => Origin + (Wy / W);

        public double Variance => (Wwyy - (2 * Wwy * Wy / W) + (Ww * Wy * Wy / W / W)) / W / W * Count / (Count - 1);

        /// <summary>The share of the mean that a typical decision makes up: 1 over the effective sample.</summary>
        public double Step => Ww / W / W;

        public Side With(RunningMoments values, double weight)
        {
            var origin = Count == 0 ? values.Mean : Origin;
            var mean = values.Mean - origin;
            var sum = weight * values.Count;
            return new Side(
                Count + values.Count,
                origin,
                W + sum,
                Wy + (sum * mean),
                Ww + (weight * sum),
                Wwy + (weight * sum * mean),
                Wwyy + (weight * ((weight * values.Squares) + (sum * mean * mean))));
        }
    }
}
