namespace ComoMab.Model;

/// <summary>
/// The lowest corners of the region that some known points do not super-dominate: a value is in that region exactly if
/// it is at least some corner in every objective. The literature calls them local bounds.
/// </summary>
internal static class Corners
{
    /// <summary>Lower than any sum.</summary>
    private const long Bottom = -(1L << 62);

    private const int MostCorners = 30_000;
    private const int ComparisonsPerUnit = 6;

    /// <summary>
    /// The corners for sorted points of which none dominates another. Any part of the points gives true corners, only
    /// lower ones, so it stops when there are too many or half of the budget is gone.
    /// </summary>
    public static List<long[]> Of(ReadOnlySpan<long> points, int dimensions, WorkBudget budget)
    {
        var count = points.Length / dimensions;
        if (dimensions == 2)
        {
            var stairs = new List<long[]>(count + 1);
            for (var step = 0; step <= count; step++)
            {
                stairs.Add([step < count ? points[2 * step] : Bottom, step > 0 ? points[(2 * step) - 1] : Bottom]);
            }

            return stairs;
        }

        List<long[]> corners = [[.. Enumerable.Repeat(Bottom, dimensions)]];
        var reserve = budget.Left / 2;

        // Points far apart come first, so that stopping early leaves no side bare.
        foreach (var index in Enumerable.Range(0, count).OrderBy(index => (uint)index * 0x9E3779B9))
        {
            if (corners.Count > MostCorners || budget.Left < reserve)
            {
                break;
            }

            budget.Spend(Add(points.Slice(index * dimensions, dimensions), corners) / ComparisonsPerUnit);
        }

        return corners;
    }

    /// <summary>Each corner under the point gives way to one for each objective, raised to the point there.</summary>
    private static long Add(ReadOnlySpan<long> point, List<long[]> corners)
    {
        List<long[]> under = [], touching = [];
        long comparisons = corners.Count;
        var kept = 0;
        for (var index = 0; index < corners.Count; index++)
        {
            var corner = corners[index];
            long above = 0, notUnder = 0;
            for (var j = 0; j < point.Length; j++)
            {
                above |= point[j] - corner[j];
                notUnder |= point[j] - corner[j] - 1;
            }

            (notUnder >= 0 ? under : above >= 0 ? touching : null)?.Add(corner);
            if (notUnder < 0 && kept++ != index)
            {
                corners[kept - 1] = corner;
            }
        }

        corners.RemoveRange(kept, corners.Count - kept);
        for (var j = 0; j < point.Length; j++)
        {
            foreach (var old in under)
            {
                long[] raised = [.. old];
                raised[j] = point[j];
                if (!HasLower(under, raised, old) && !HasLower(touching, raised, old))
                {
                    corners.Add(raised);
                }
            }
        }

        return comparisons + ((long)point.Length * under.Count * (under.Count + touching.Count));
    }

    private static bool HasLower(List<long[]> corners, long[] than, long[] except)
    {
        foreach (var corner in corners)
        {
            var signs = 0L;
            for (var j = 0; j < than.Length; j++)
            {
                signs |= than[j] - corner[j];
            }

            if (signs >= 0 && corner != except)
            {
                return true;
            }
        }

        return false;
    }
}
