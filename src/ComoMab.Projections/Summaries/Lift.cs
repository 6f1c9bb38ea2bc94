namespace ComoMab.Projections;

/// <summary>
/// How much more a decision of the learner has earned than one of the holdout, in one objective, on average since the holdout began.
/// The intervals of all objectives hold together at every look, in 95 of 100 runs.
/// </summary>
public sealed record Lift
{
    /// <summary>With fewer decisions on a side, their spread says too little for an interval.</summary>
    private const int FewestDecisions = 10;

    /// <summary>Where most decisions earn the same, fewer others say too little of how large those can be.</summary>
    private const int FewestUnusual = 30;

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

    /// <summary>How many of the newest decisions do not count yet, since their rewards may be under way.</summary>
    public long TooRecent { get; init; }

    /// <summary>How the learner compares with the holdout.</summary>
    public Finding Finding { get; init; }

    /// <summary>That in one plain sentence.</summary>
    public string Sentence { get; init; } = "";

    internal static IReadOnlyList<Lift> AllOf(RunView run) =>
        run.HoldoutTally is { } tally ? [.. run.Objectives.Select((_, index) => Of(run, tally, index))] : [];

    /// <summary>The variance of each side's mean, in a run that has a holdout.</summary>
    internal static (double Learner, double Holdout) VariancesOf(RunView run, int objective)
    {
        var (learner, baseline, _, _) = SidesOf(run, run.HoldoutTally!, objective);
        return (learner.Variance, baseline.Variance);
    }

    private static Lift Of(RunView run, HoldoutTally tally, int index)
    {
        var objective = run.Objectives[index];
        if (RunNotices.OnTellingSilence(run, index) is { } silence)
        {
            return new Lift { Objective = objective.Name, Sentence = silence };
        }

        var (learner, baseline, pooled, recent) = SidesOf(run, tally, index);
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
            var possible = Possible(run, index, tally.Extremes[index]);
            var surprises = Surprises(WholeSide(tally, 2 * index).With(WholeSide(tally, (2 * index) + 1)), tally.Extremes[index], possible);
            var (low, high) = Interval(run.Objectives.Count, learner, baseline, pooled, surprises);
            low = Math.Max(low, possible.Least - possible.Most);
            high = Math.Min(high, possible.Most - possible.Least);
            lift = lift with { Low = low, High = high, Finding = Findings.Of(objective, low, high) };
        }

        return lift with { Sentence = lift.InWords(objective) };
    }

    /// <summary>The decisions that count, on each side and together, and how many are too recent to.</summary>
    private static (Side Learner, Side Baseline, RunningMoments Pooled, long Recent) SidesOf(RunView run, HoldoutTally tally, int index)
    {
        var allOwn = WholeSide(tally, 2 * index);
        var allHeld = WholeSide(tally, (2 * index) + 1);
        var through = MatureThrough(run, index, isOneSideSilent: allOwn.Squares == 0 || allHeld.Squares == 0);
        var recent = 0L;
        var learner = default(Side);
        var baseline = default(Side);
        var pooled = default(RunningMoments);
        var ends = tally.Periods.Skip(1).Select(next => next.FirstRound - 1).Append(run.Rounds);
        foreach (var (period, end) in tally.Periods.Zip(ends).Where(each => each.First.Share > 0))
        {
            var own = period.Sides[2 * index];
            var held = period.Sides[(2 * index) + 1];
            recent += end > through ? end - period.FirstRound + 1 : 0;
            if (end <= through)
            {
                learner = learner.With(own, 1 / (1 - period.Share));
                baseline = baseline.With(held, 1 / period.Share);
                pooled = pooled.With(own).With(held);
            }
        }

        learner = learner.Times(run.Users?.DesignEffect(index, isHoldout: false) ?? 1);
        baseline = baseline.Times(run.Users?.DesignEffect(index, isHoldout: true) ?? 1);
        return (learner, baseline, pooled, recent);
    }

    private static RunningMoments WholeSide(HoldoutTally tally, int side) =>
        tally.Periods.Aggregate(default(RunningMoments), (all, period) => all.With(period.Sides[side]));

    /// <summary>
    /// The last round whose rewards should have come. Counting newer ones would favour the side that reports sooner, since a
    /// default stands in for what is still under way. Of a side that has had nothing but defaults no delay is known, so then only
    /// decisions whose wait is over count.
    /// </summary>
    private static long MatureThrough(RunView run, int objective, bool isOneSideSilent)
    {
        var marks = run.Marks[objective];
        if (run.Ledger.FirstPendingFrom(marks.ExpiredThrough + 1) is not var (oldest, _))
        {
            return run.Rounds;
        }

        return isOneSideSilent && run.Scenario.Feedback.Default?[objective] is not null ? oldest - 1
            : Math.Max(oldest - 1, run.Rounds - (long)Math.Ceiling(marks.LongestDelay));
    }

    /// <summary>What a decision can earn, under the present actions or earlier ones.</summary>
    private static (double Least, double Most) Possible(RunView run, int objective, Extremes seen)
    {
        var range = run.Objectives[objective];
        var largest = range.IsPerAction ? 1
            : run.Setup.IsOpen ? run.Counts.LongestAction
            : run.EnabledArms.Problem.Space.MaxArmsPerAction * run.EnabledArms.Problem.Space.MaxWeight;
        var smallest = range.IsPerAction ? 1 : run.Scenario.Actions is ChooseActions choose ? choose.MinCount : 0;
        return (
            Math.Min(seen.Least, Math.Min(smallest * range.Low, largest * range.Low)),
            Math.Max(seen.Most, Math.Max(smallest * range.High, largest * range.High)));
    }

    /// <summary>
    /// The values to each side that the interval is skewed for. They come from the data, so a range that is far too wide costs
    /// nothing. Where most decisions earn the same u, as those without a sale do, the other end is the value that a typical unit of
    /// the total comes in: u + Σ (y − u)² / Σ (y − u). The largest sale would make the interval twice as wide.
    /// </summary>
    private static (double Least, double Most) Surprises(RunningMoments all, Extremes seen, (double Least, double Most) possible)
    {
        var usual = seen.AtLeast >= seen.AtMost ? seen.Least : seen.Most;
        var unusual = all.Count - Math.Max(seen.AtLeast, seen.AtMost);
        if (2 * unusual > all.Count)
        {
            return (seen.Least, seen.Most);
        }

        var typical = all.Mean + (all.Squares / all.Count / (all.Mean - usual));
        return unusual < FewestUnusual ? possible : (Math.Min(usual, typical), Math.Max(usual, typical));
    }

    /// <summary>
    /// A side that has missed the rare values looks steadier than it is. So towards those, it counts as no steadier than both together.
    /// </summary>
    private static (double Low, double High) Interval(
        int objectives, Side learner, Side baseline, RunningMoments pooled, (double Least, double Most) surprises)
    {
        var (least, most) = surprises;
        var errors = Margins.ErrorsAtEveryLook(objectives, 1 / (learner.Step + baseline.Step));
        var value = learner.Mean - baseline.Mean;
        var spread = pooled.Squares / pooled.Count;
        var ifLearnerMissed = Math.Max(learner.Variance, spread * learner.Step) + baseline.Variance;
        var ifBaselineMissed = learner.Variance + Math.Max(baseline.Variance, spread * baseline.Step);
        var areRareHigh = pooled.Mean - least < most - pooled.Mean;
        var down = Math.Max(learner.Step * (learner.Mean - least), baseline.Step * (most - baseline.Mean));
        var up = Math.Max(learner.Step * (most - learner.Mean), baseline.Step * (baseline.Mean - least));
        return (
            value - Margins.Of(errors, areRareHigh ? ifBaselineMissed : ifLearnerMissed, down),
            value + Margins.Of(errors, areRareHigh ? ifLearnerMissed : ifBaselineMissed, up));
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

        /// <summary>The side with a larger variance and a smaller effective sample, as the many visits of one user make them.</summary>
        public Side Times(double effect) => this with { Ww = Ww * effect, Wwy = Wwy * effect, Wwyy = Wwyy * effect };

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
