namespace ComoMab.Projections;

/// <summary>Picks the part of a large front that a page shows.</summary>
internal static class Thinning
{
    /// <summary>Evenly spaced points, in their order. The best in each objective stays, so that the part spans the whole.</summary>
    /// <param name="points">The front.</param>
    /// <param name="most">How many are spaced evenly.</param>
    /// <param name="gains">A point's value in each objective, negated where less is better.</param>
    public static List<T> Of<T>(IReadOnlyList<T> points, int most, Func<T, IEnumerable<double>> gains)
    {
        if (points.Count <= most)
        {
            return [.. points];
        }

        var values = points.Select(point => gains(point).ToArray()).ToList();
        var best = values[0].Select((_, j) => values.Index().MaxBy(value => value.Item[j]).Index);
        var even = Enumerable.Range(0, most).Select(step => (int)((long)step * (points.Count - 1) / (most - 1)));
        return [.. even.Union(best).Order().Select(index => points[index])];
    }

    public static IEnumerable<double> Gains(IReadOnlyList<Objective> objectives, IReadOnlyList<double> value) =>
        value.Select((figure, j) => objectives[j].Sign * figure);
}
