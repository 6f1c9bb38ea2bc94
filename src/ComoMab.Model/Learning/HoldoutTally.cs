using System.Collections.Immutable;

namespace ComoMab.Model;

/// <summary>The count, the mean and the summed squared deviations of some values, merged as in Chan, Golub and LeVeque (1979).</summary>
internal readonly record struct RunningMoments(long Count, double Mean, double Squares)
{
    /// <summary>These values with some others, or without them if their count is negative.</summary>
    public RunningMoments With(RunningMoments other)
    {
        var count = Count + other.Count;
        var step = other.Mean - Mean;
        return count == 0 ? default : Count == 0 ? other : new RunningMoments(
            count, Mean + (step * other.Count / count), Math.Max(
                0, Squares + other.Squares + (step * step * Count * other.Count / count)));
    }

    /// <summary>These values with one in place of another. NaN is none.</summary>
    public RunningMoments Revised(double before, double after)
    {
        var added = double.IsNaN(after) ? this : With(new RunningMoments(1, after, 0));
        return double.IsNaN(before) ? added : added.With(new RunningMoments(-1, before, 0));
    }
}

/// <summary>The least and the most that some values have been, and how many are there now.</summary>
internal readonly record struct Extremes(double Least, long AtLeast, double Most, long AtMost)
{
    public static Extremes None { get; } = new(double.PositiveInfinity, 0, double.NegativeInfinity, 0);

    /// <summary>The extremes with one value in place of another. NaN is none.</summary>
    public Extremes Revised(double before, double after) => new(
        after < Least ? after : Least,
        after < Least ? 1 : AtLeast + (after == Least ? 1 : 0) - (before == Least ? 1 : 0),
        after > Most ? after : Most,
        after > Most ? 1 : AtMost + (after == Most ? 1 : 0) - (before == Most ? 1 : 0));
}

/// <summary>Consecutive rounds under one share of the holdout. Nobody changes its array.</summary>
/// <param name="FirstRound">Where it begins. It ends where the next one begins.</param>
/// <param name="Share">The holdout's share; 0 for none.</param>
/// <param name="Sides">For each objective, what the learner's decisions earned and then what the baseline's did.</param>
internal sealed record Period(long FirstRound, double Share, RunningMoments[] Sides);

/// <summary>
/// What the learner and the holdout's baseline have earned, over the decisions that could have gone to either. It never changes.
/// The sums are kept by periods of rounds, so that a reader can leave out the newest, whose rewards are still under way. Periods
/// in which nothing is pending are merged, and the others lengthen with the backlog, so there are at most a few hundred.
/// </summary>
/// <param name="Baseline">The arms of the baseline's action; null for a uniform one, and one without a name for each request's own.</param>
/// <param name="Periods">In the order of their rounds.</param>
/// <param name="Extremes">For each objective, those of what decisions have counted as.</param>
internal sealed record HoldoutTally(ValueList<string>? Baseline, ImmutableList<Period> Periods, Extremes[] Extremes)
{
    private const int ShortestPeriod = 16;
    private const int PeriodsPerBacklog = 32;

    private static readonly Comparer<Period> s_byRound = Comparer<Period>.Create((a, b) => a.FirstRound.CompareTo(b.FirstRound));

    /// <summary>The tally under a scenario after so many rounds. Another baseline starts it anew, and another share does not.</summary>
    public static HoldoutTally? Under(Scenario scenario, HoldoutTally? earlier, long rounds)
    {
        var holdout = scenario.Holdout;
        var count = scenario.Objectives.Count;
        if (holdout is null && earlier is null)
        {
            return null;
        }

        var baseline = holdout is null ? earlier?.Baseline
            : holdout.FromRequest ? new ValueList<string>([""])
            : holdout.Action?.Order(StringComparer.Ordinal).ToValueList();
        var next = new Period(rounds + 1, holdout?.Share ?? 0, new RunningMoments[2 * count]);
        if (earlier is null || !Equals(baseline, earlier.Baseline))
        {
            return new HoldoutTally(baseline, [next], [.. Enumerable.Repeat(Model.Extremes.None, count)]);
        }

        return earlier.Periods[^1].Share == next.Share ? earlier
            : earlier with { Periods = earlier.Periods.RemoveAll(period => period.FirstRound > rounds).Add(next) };
    }

    /// <summary>The arms of a set-up's fixed baseline, in rising order; null if it has none, or they are no available action.</summary>
    public static int[]? FixedArmsOf(Setup setup) =>
        setup.Scenario.Holdout?.Action?.Select(name => setup.FindArm(name) ?? -1).Order().ToArray() is [>= 0, ..] arms
        && !Array.Exists(arms, setup.IsDisabled) && (setup.IsByRequest || setup.EnabledArms.Find(arms) is not null) ? arms : null;

    /// <summary>Whether a request could go to a holdout, given what <see cref="FixedArmsOf"/> says.</summary>
    public static bool IsEligible(Holdout? holdout, int[]? fixedArms, ActionSelected decision) => holdout switch
    {
        null => false,
        { FromRequest: true } => decision.Baseline.Count > 0,
        { Action: null } => true,
        { Action: var names } when decision.Candidates.Count > 0 => names.All(name => decision.Candidates.Any(row => row.Name == name)),
        _ => fixedArms is not null && (decision.Restriction.IsEmpty || decision.Restriction.Allows(fixedArms)),
    };

    public static HoldoutTally? Read(SnapshotReader reader) => !reader.Read<bool>() ? null : new HoldoutTally(
        reader.ReadEach(() => reader.ReadText()!) is [_, ..] names ? new ValueList<string>(names) : null,
        [.. reader.ReadEach(() => new Period(reader.Read<long>(), reader.Read<double>(), reader.ReadAll<RunningMoments>()))],
        reader.ReadAll<Extremes>());

    public static void Write(SnapshotWriter writer, HoldoutTally? tally)
    {
        writer.Write(tally is not null);
        if (tally is not null)
        {
            writer.WriteEach([.. tally.Baseline ?? ValueList<string>.Empty], (string name) => writer.WriteText(name));
            writer.WriteEach(tally.Periods, period =>
            {
                writer.Write(period.FirstRound);
                writer.Write(period.Share);
                writer.WriteAll<RunningMoments>(period.Sides);
            });
            writer.WriteAll<Extremes>(tally.Extremes);
        }
    }

    /// <summary>The tally as a round is decided, given the oldest round that is pending, or else that one.</summary>
    public HoldoutTally At(long round, long oldestPending)
    {
        var last = Periods[^1];
        if (last.Share == 0 || round - last.FirstRound < Math.Max(ShortestPeriod, (round - oldestPending) / PeriodsPerBacklog))
        {
            return this;
        }

        var kept = new List<Period>();
        foreach (var (period, end) in Periods.Zip(Periods.Skip(1).Select(next => next.FirstRound).Append(round)))
        {
            if (end <= oldestPending && kept is [.., var before] && before.Share == period.Share)
            {
                kept[^1] = before with { Sides = [.. before.Sides.Zip(period.Sides, (first, second) => first.With(second))] };
            }
            else
            {
                kept.Add(period);
            }
        }

        return this with { Periods = [.. kept, new Period(round, last.Share, new RunningMoments[last.Sides.Length])] };
    }

    /// <summary>The tally after a decision's value in an objective has gone from one figure to another. NaN is none.</summary>
    public HoldoutTally Revised(ActionSelected decision, int objective, double before, double after)
    {
        var found = Periods.BinarySearch(new Period(decision.Round, 0, []), s_byRound);
        var index = found < 0 ? ~found - 1 : found;
        if (index < 0 || before.Equals(after))
        {
            return this;
        }

        var period = Periods[index];
        var side = (2 * objective) + (decision.Holdout ? 1 : 0);
        Extremes[] extremes = [.. Extremes];
        RunningMoments[] sides = [.. period.Sides];
        sides[side] = sides[side].Revised(before, after);
        extremes[objective] = extremes[objective].Revised(before, after);
        return new HoldoutTally(Baseline, Periods.SetItem(index, period with { Sides = sides }), extremes);
    }
}
