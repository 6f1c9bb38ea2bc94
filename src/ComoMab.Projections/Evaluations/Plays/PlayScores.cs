using System.Runtime.InteropServices;

namespace ComoMab.Projections;

/// <summary>
/// One target's scores in one objective, beside the log's own on the same plays. An estimate is the sum over the places of the mean score
/// there. The plays of one user, or else of one decision, count as one draw.
/// </summary>
/// <param name="weights">The objective's weights.</param>
internal sealed class PlayScores(PlayWeights weights)
{
    private readonly Dictionary<(int Place, ulong Cluster), Sums> _clusters = [];
    private readonly Dictionary<int, Sums> _places = [];

    /// <summary>For each place, the sums of squares and products of the plays whose observations are each a draw of their own.</summary>
    private readonly Dictionary<int, (Sums Sums, double Own, double Cross, double Logged)> _loose = [];
    private WeightSums _sizes;

    public double EffectiveRows => _places.Count == 0 ? 0 : _sizes.EffectiveCount;

    /// <summary>How many independent draws the scores are worth.</summary>
    public double Draws => _loose.Values.Sum(each => each.Sums.Count) + _clusters.Keys.DistinctBy(key => key.Cluster).Count();

    /// <summary>The share of the target that the log could not have shown.</summary>
    public double Unsupported => _places.Count == 0 ? 1 : Lacking / _places.Keys.Sum(place => weights.Sizes[place]);

    private double Lacking => _places.Sum(place => weights.Sizes[place.Key] * place.Value.Unsupported / place.Value.Count);

    /// <param name="play">The play.</param>
    /// <param name="reward">What it earned.</param>
    /// <param name="score">What the target earns at its place, by this play alone.</param>
    /// <param name="weight">By how much that changes with the reward.</param>
    /// <param name="unsupported">The share of the target at its place that the log could not have shown.</param>
    public void Add(LoggedPlay play, double reward, double score, double weight, double unsupported)
    {
        var place = play.Showing.Place;
        var size = weights.Sizes[place];
        double count = play.Count;
        var added = new Sums(count, count * score, count * size * reward, count * Math.Abs(weight), count * unsupported);
        CollectionsMarshal.GetValueRefOrAddDefault(_places, place, out _) += added;
        _sizes.Add(Math.Abs(weight), play.Count);
        if (play is { Count: > 1, User: null })
        {
            // Its observations spread as widely as their mean allows.
            var spread = (reward - weights.Range.Low) * (weights.Range.High - reward);
            ref var loose = ref CollectionsMarshal.GetValueRefOrAddDefault(_loose, place, out _);
            loose.Sums += added;
            loose.Own += count * ((score * score) + (weight * weight * spread));
            loose.Cross += count * size * ((score * reward) + (weight * spread));
            loose.Logged += count * size * size * ((reward * reward) + spread);
        }
        else
        {
            CollectionsMarshal.GetValueRefOrAddDefault(_clusters, (place, play.User ?? play.Decision), out _) += added;
        }
    }

    /// <summary>The target's value less some multiple of the log's, with an interval of so many standard errors.</summary>
    public Bounded Less(double logged, double errors)
    {
        var range = weights.Range;
        var size = weights.Sizes.Values.Sum();
        var least = (Math.Min(0, range.Low) - (logged * Math.Max(0, range.High))) * size;
        var most = (Math.Max(0, range.High) - (logged * Math.Min(0, range.Low))) * size;
        if (_places.Count == 0)
        {
            return new((least + most) / 2, least, most);
        }

        var means = _places.ToDictionary(place => place.Key, place => place.Value.Less(logged) / place.Value.Count);
        var variance = Margins.ClusteredVariance(_clusters.GroupBy(each => each.Key.Cluster).Select(cluster => (
            cluster.Sum(each => (each.Value.Less(logged) - (each.Value.Count * means[each.Key.Place])) / _places[each.Key.Place].Count),
            cluster.Sum(each => each.Value.Weight) / Math.Max(_sizes.Sum, double.Epsilon))));
        foreach (var (place, (sums, own, cross, theirs)) in _loose)
        {
            var squares = own - (2 * logged * cross) + (logged * logged * theirs);
            variance += (squares - (2 * means[place] * sums.Less(logged)) + (sums.Count * means[place] * means[place]))
                / _places[place].Count / _places[place].Count;
        }

        var value = means.Values.Sum();
        var mean = Math.Clamp(_places.Values.Sum(sums => sums.Score / sums.Count) / size, weights.Lowest, weights.Highest);
        var step = _sizes.Typical / _places.Values.Max(sums => sums.Count);
        return new Bounded(
            value,
            value - (Lacking * (mean - range.Low)) - Margins.Of(errors, variance, step * (mean - weights.Lowest)),
            value + (Lacking * (range.High - mean)) + Margins.Of(errors, variance, step * (weights.Highest - mean))).Within(least, most);
    }

    private readonly record struct Sums(double Count, double Score, double Logged, double Weight, double Unsupported)
    {
        public static Sums operator +(Sums first, Sums second) => new(
            first.Count + second.Count,
            first.Score + second.Score,
            first.Logged + second.Logged,
            first.Weight + second.Weight,
            first.Unsupported + second.Unsupported);

        public double Less(double logged) => Score - (logged * Logged);
    }
}
