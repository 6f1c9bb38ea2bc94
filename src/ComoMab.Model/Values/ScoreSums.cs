namespace ComoMab.Model;

/// <summary>The total weight of some scores, their weighted sum and that of their squares, or a change in these.</summary>
internal readonly record struct ScoreSums(double Weight, double Sum, double SumOfSquares)
{
    public static ScoreSums operator +(ScoreSums first, ScoreSums second) =>
        new(first.Weight + second.Weight, first.Sum + second.Sum, first.SumOfSquares + second.SumOfSquares);

    /// <summary>The change when a score of some weight replaces another. NaN is no score.</summary>
    public static ScoreSums Replacing(double before, double after, double weight)
    {
        var count = (double.IsNaN(after) ? 0 : 1) - (double.IsNaN(before) ? 0 : 1);
        before = double.IsNaN(before) ? 0 : before;
        after = double.IsNaN(after) ? 0 : after;
        return new(weight * count, weight * (after - before), weight * ((after * after) - (before * before)));
    }

    /// <summary>The sums with every score y turned into scale · y + shift.</summary>
    public ScoreSums Rescaled(double scale, double shift) => new(
        Weight, (scale * Sum) + (shift * Weight), (scale * scale * SumOfSquares) + (shift * ((2 * scale * Sum) + (shift * Weight))));

    public ScoreSums Times(double factor) => new(Weight * factor, Sum * factor, SumOfSquares * factor);
}
