namespace ComoMab.Model;

/// <summary>The <see cref="Sieve"/> for two objectives, where merging and filtering are one pass.</summary>
internal static class PlaneSieve
{
    /// <summary>Merges two sorted runs without repeats or beaten points, and gives the length written.</summary>
    public static int Merge(ReadOnlySpan<long> first, ReadOnlySpan<long> second, Span<long> merged, Beating beating)
    {
        long marginX = beating.Margins[0], marginY = beating.Margins[1];
        var isSuper = beating.Kind == FrontKind.Super;

        // The highest y among the kept points, and among those whose x is ahead by more than the margin.
        long highest = long.MinValue, highestFarAhead = long.MinValue;
        int a = 0, b = 0, written = 0, far = 0;
        while (a < first.Length || b < second.Length)
        {
            var order = b == second.Length ? 1
                : a == first.Length ? -1
                : first[a] != second[b] ? first[a] - second[b] : first[a + 1] - second[b + 1];
            var (x, y) = order >= 0 ? (first[a], first[a + 1]) : (second[b], second[b + 1]);
            a += order >= 0 ? 2 : 0;
            b += order <= 0 ? 2 : 0;
            for (; far < written && merged[far] > x + marginX; far += 2)
            {
                highestFarAhead = Math.Max(highestFarAhead, merged[far + 1]);
            }

            if (isSuper ? highestFarAhead <= y + marginY : highestFarAhead < y && highest <= y + marginY)
            {
                (merged[written], merged[written + 1]) = (x, y);
                written += 2;
                highest = Math.Max(highest, y);
            }
        }

        return written;
    }
}
