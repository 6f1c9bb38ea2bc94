using System.Runtime.InteropServices;

namespace ComoMab.Model;

/// <summary>
/// How much a log's rows tell of each arm in one objective: less where their weights differ, or where one user has many, and more where
/// their values are steadier than those of 0 or 1.
/// </summary>
/// <param name="range">The objective.</param>
internal sealed class ArmWorth(Objective range)
{
    private readonly Dictionary<int, Sums> _arms = [];

    /// <summary>Takes observations of an arm. Several are taken to spread as widely as their mean allows.</summary>
    public void Add(int arm, double mean, long count, double weight, ulong? user)
    {
        var share = (mean - range.Low) / range.Width;
        var added = new RunningMoments(count, share, count == 1 ? 0 : count * share * (1 - share));
        var sums = CollectionsMarshal.GetValueRefOrAddDefault(_arms, arm, out _) ??= new Sums();
        sums.All = sums.All.With(added);
        sums.Weights += count * weight;
        sums.SquaredWeights += count * weight * weight;
        if (user is { } hash)
        {
            ref var bucket = ref CollectionsMarshal.GetValueRefOrAddDefault(sums.Users ??= [], (int)(hash % UserTally.Buckets), out _);
            bucket = bucket.With(added);
        }
    }

    public Sample SampleOf(int arm) => _arms.GetValueOrDefault(arm)?.All is not { } all ? new() : new()
    {
        Count = all.Count,
        Mean = Math.Clamp(range.Low + (range.Width * all.Mean), range.Low, range.High),
        Variance = Math.Min(0.25, all.Squares / all.Count) * range.Width * range.Width,
    };

    /// <summary>
    /// By what factor the rows of one user make an arm's mean vary more. It is at most what it would be if they were all the same.
    /// </summary>
    public double DesignEffectOf(int arm)
    {
        if (_arms.GetValueOrDefault(arm) is not { Users.Values: { } users } sums)
        {
            return 1;
        }

        var known = users.Sum(user => (double)user.Count);
        var effect = Math.Min(UserTally.DesignEffect([.. users]), users.Sum(user => (double)user.Count * user.Count) / known);
        return 1 + ((effect - 1) * known / sums.All.Count);
    }

    /// <summary>For each arm, how many independent values of 0 or 1 a unit of its rows' weight is worth (Kish, 1965).</summary>
    public Dictionary<int, double> PerWeight()
    {
        var all = _arms.Values.Aggregate(default(RunningMoments), (sum, arm) => sum.With(arm.All));

        // Two values at the ends of the range keep a few rows that happen to agree from counting as exact.
        var doubt = (2 * all.Mean * (1 - all.Mean)) + 1e-300;
        var widest = _arms.Values.Sum(arm => (arm.All.Count - 1) * arm.All.Mean * (1 - arm.All.Mean));
        var dispersion = Math.Clamp((_arms.Values.Sum(arm => arm.All.Squares) + doubt) / (widest + doubt), 1e-6, 1);
        return _arms.ToDictionary(
            arm => arm.Key, arm => arm.Value.Weights / arm.Value.SquaredWeights / DesignEffectOf(arm.Key) / dispersion);
    }

    private sealed class Sums
    {
        public RunningMoments All;
        public double Weights, SquaredWeights;

        /// <summary>The values of each bucket of users, by their hashes.</summary>
        public Dictionary<int, RunningMoments>? Users;
    }
}
