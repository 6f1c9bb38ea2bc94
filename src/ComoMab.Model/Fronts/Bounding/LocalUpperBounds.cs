namespace ComoMab.Model;

/// <summary>
/// The lowest corners of the region that some known points do not super-dominate: a value is in that region exactly if
/// it is at least some corner in every objective. They are the local upper bounds of Klamroth, Lacour and
/// Vanderpooten (2015), who minimise.
/// </summary>
internal static class LocalUpperBounds
{
    /// <summary>Lower than any sum.</summary>
    private const long Bottom = -(1L << 62);

    private const int MostCorners = 200_000;
    private const int ComparisonsPerUnit = 4;
    private const int UnitsPerPoint = 8;

    /// <summary>
    /// The corners for points in the order of a <see cref="Sieve"/>. Any part of the points gives true corners, only
    /// lower ones, so it thins them out while the corners are too many or take a quarter of the budget.
    /// </summary>
    public static List<long[]> Of(ReadOnlySpan<long> points, int dimensions, WorkBudget budget)
    {
        for (var stride = dimensions; stride < 4L * points.Length; stride *= 4)
        {
            List<long[]> done = [], open = [[.. Enumerable.Repeat(Bottom, dimensions)]];
            var at = 0;
            var allowed = Math.Max(0, budget.Left / 4);
            var part = new WorkBudget(allowed);
            while (at < points.Length && Add(points.Slice(at, dimensions), open, done, part))
            {
                at += stride;
            }

            budget.Spend(allowed - Math.Max(0, part.Left));
            if (at >= points.Length)
            {
                return [.. done, .. open];
            }
        }

        return [[.. Enumerable.Repeat(Bottom, dimensions)]];
    }

    /// <summary>
    /// Each corner under the point gives way to one for each objective, raised to the point there. No later point is
    /// higher in the first objective, so a corner that is raised in that one is done. False if it is too much.
    /// </summary>
    private static bool Add(ReadOnlySpan<long> point, List<long[]> open, List<long[]> done, WorkBudget budget)
    {
        List<long[]> under = [], touching = [];
        var kept = 0;
        for (var index = 0; index < open.Count; index++)
        {
            var corner = open[index];
            long above = 0, notUnder = 0;
            for (var j = 1; j < point.Length; j++)
            {
                above |= point[j] - corner[j];
                notUnder |= point[j] - corner[j] - 1;
            }

            (notUnder >= 0 ? under : above >= 0 ? touching : null)?.Add(corner);
            if (notUnder < 0 && kept++ != index)
            {
                open[kept - 1] = corner;
            }
        }

        var comparisons = open.Count + ((long)point.Length * under.Count * (under.Count + touching.Count));
        if (!budget.Spend(UnitsPerPoint + (comparisons / ComparisonsPerUnit)))
        {
            return false;
        }

        open.RemoveRange(kept, open.Count - kept);
        for (var j = 0; j < point.Length; j++)
        {
            foreach (var old in under)
            {
                long[] raised = [.. old];
                raised[j] = point[j];
                if (j == 0 || !(HasLower(under, raised, old) || HasLower(touching, raised, old)))
                {
                    (j == 0 ? done : open).Add(raised);
                }
            }
        }

        return done.Count + open.Count <= MostCorners;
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
