namespace ComoMab.Model;

/// <summary>
/// The four relations between vectors of objectives, where more is better in each: negate a minimised objective first.
/// Every method throws <see cref="ArgumentException"/> for an empty vector, for NaN, and for unequal lengths.
/// </summary>
public static class Dominance
{
    /// <summary>Whether the first vector is at least as high as the second in every objective.</summary>
    public static bool WeaklyDominates(IReadOnlyList<double> first, IReadOnlyList<double> second) =>
        Compare(first, second).Lower == 0;

    /// <summary>Whether the first vector is at least as high in every objective, and higher in some.</summary>
    public static bool Dominates(IReadOnlyList<double> first, IReadOnlyList<double> second) =>
        Compare(first, second) is { Lower: 0, Higher: > 0 };

    /// <summary>Whether the first vector is higher than the second in every objective.</summary>
    public static bool SuperDominates(IReadOnlyList<double> first, IReadOnlyList<double> second) =>
        Compare(first, second).Higher == first.Count;

    /// <summary>Whether neither vector super-dominates the other. Equal vectors are incomparable.</summary>
    public static bool AreIncomparable(IReadOnlyList<double> first, IReadOnlyList<double> second) =>
        !SuperDominates(first, second) && !SuperDominates(second, first);

    private static (int Higher, int Lower) Compare(IReadOnlyList<double> first, IReadOnlyList<double> second)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        if (first.Count == 0 || first.Count != second.Count || first.Concat(second).Any(double.IsNaN))
        {
            throw new ArgumentException("Both vectors need the same number of objectives, at least one, and no NaN.");
        }

        return (first.Zip(second).Count(p => p.First > p.Second), first.Zip(second).Count(p => p.First < p.Second));
    }
}
