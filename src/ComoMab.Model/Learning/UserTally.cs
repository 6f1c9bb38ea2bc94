using System.Globalization;

namespace ComoMab.Model;

/// <summary>
/// How far the decisions of one user go together. Users fall into a fixed number of buckets by their hashes, so that any number of them
/// fit, and each bucket has the sums of what the learner's and the holdout's decisions earned in each objective.
/// </summary>
internal sealed class UserTally
{
    public const int Buckets = 2_048;

    private PagedRows<RunningMoments> _sums;

    public UserTally(int objectiveCount)
    {
        _sums = new(2 * objectiveCount, default);
        _sums.GrowTo(Buckets);
    }

    /// <summary>The bits of a recorded user, of which every use takes its own hash.</summary>
    public static ulong BitsOf(string user) =>
        ulong.Parse(user.AsSpan(0, 16), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);

    public UserTally Fork()
    {
        var fork = (UserTally)MemberwiseClone();
        fork._sums = _sums.Fork();
        return fork;
    }

    /// <summary>Takes a change in what a user's decision has earned. NaN is nothing.</summary>
    public void Revise(string user, bool isHoldout, int objective, double before, double after)
    {
        ref var sums = ref _sums.Writable((int)(BitsOf(user) % Buckets))[(2 * objective) + (isHoldout ? 1 : 0)];
        sums = sums.Revised(before, after);
    }

    /// <summary>
    /// By what factor a mean's variance exceeds that of as many decisions of different users (Kish's design effect), at least 1. A bucket
    /// is held against the mean of the others, so that one very busy user cannot hide by pulling the mean along.
    /// </summary>
    public static double DesignEffect(List<RunningMoments> buckets)
    {
        var all = buckets.Aggregate(default(RunningMoments), (sum, next) => sum.With(next));
        if (buckets.Count < 2 || all.Squares == 0)
        {
            return Math.Max(1, buckets.Count < 2 ? all.Count : 1);
        }

        var between = buckets.Sum(sums => Square(sums.Count * (sums.Mean - all.Mean) * all.Count / (all.Count - sums.Count)));

        // Where a few users make most of the decisions, that estimate rests on few of them.
        var users = Square(buckets.Sum(sums => Square(sums.Count))) / buckets.Sum(sums => Square(Square(sums.Count)));
        return Math.Max(1, between / all.Squares * (1 + (3 / users)));

        static double Square(double value) => value * value;
    }

    /// <summary>That of the decisions on one side of the holdout.</summary>
    public double DesignEffect(int objective, bool isHoldout) => DesignEffect(
        [.. Enumerable.Range(0, Buckets).Select(bucket => _sums[bucket, (2 * objective) + (isHoldout ? 1 : 0)]).Where(s => s.Count > 0)]);

    public void Write(SnapshotWriter writer) => _sums.Write(writer, Buckets);

    public void Read(SnapshotReader reader) => _sums.Read(reader, Buckets);
}
