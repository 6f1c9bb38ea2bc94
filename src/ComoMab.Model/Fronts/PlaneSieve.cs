using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ComoMab.Model;

/// <summary>What came of merging two runs.</summary>
/// <param name="Length">The words written.</param>
/// <param name="HasRepeat">Whether some point was in both.</param>
internal readonly record struct Merged(int Length, bool HasRepeat);

/// <summary>The <see cref="Sieve"/> for two objectives, where merging and filtering are one pass.</summary>
internal static class PlaneSieve
{
    /// <summary>Merges two sorted runs that lie side by side, without repeats or beaten points.</summary>
    public static Merged Merge(ReadOnlySpan<long> runs, int middle, Span<long> merged, DominanceRule dominance) =>
        dominance is { Kind: FrontKind.Super, Margins: [0, 0] }
            ? MergeForDecision(runs, middle, merged)
            : MergeByAnyRule(runs, middle, merged, dominance);

    /// <summary>
    /// The inner loop of a decision. Which run comes next and which point stays are unpredictable, so both are worked
    /// out with masks of all ones or all zeros in place of branches. It checks no index: the loop's condition keeps the
    /// reads inside the runs, and a step writes at most one point for each that it has read.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Merged MergeForDecision(ReadOnlySpan<long> runs, int middle, Span<long> merged)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(runs.Length, merged.Length);
        ref var from = ref MemoryMarshal.GetReference(runs);
        ref var to = ref MemoryMarshal.GetReference(merged);

        // The highest y so far, and the highest at a greater x than the latest.
        const long Bottom = -(1L << 62);
        long highest = Bottom, highestAhead = Bottom, lastX = Bottom;
        nint a = 0, b = middle, written = 0, firstEnd = middle, secondEnd = runs.Length;
        var hasRepeat = false;
        while (a < firstEnd && b < secondEnd)
        {
            long x = Unsafe.Add(ref from, a), y = Unsafe.Add(ref from, a + 1);
            long leadX = x - Unsafe.Add(ref from, b), leadY = y - Unsafe.Add(ref from, b + 1);
            var fromSecond = leadX >> 63;
            if (leadX == 0)
            {
                fromSecond = leadY >> 63;
                if (leadY == 0)
                {
                    b += 2;
                    hasRepeat = true;
                }
            }

            x -= leadX & fromSecond;
            y -= leadY & fromSecond;
            a += 2 & ~(nint)fromSecond;
            b += 2 & (nint)fromSecond;
            highestAhead = x != lastX ? highest : highestAhead;
            Unsafe.Add(ref to, written) = lastX = x;
            Unsafe.Add(ref to, written + 1) = y;
            written += 2 & ~(nint)((y - highestAhead) >> 63);
            highest -= (highest - y) & ((highest - y) >> 63);
        }

        // No point of a run beats another of the same run, so only the points before this rest matter to it.
        var rest = a < middle ? runs[(int)a..middle] : runs[(int)b..];
        var length = (int)written;
        for (var at = 0; at < rest.Length; at += 2)
        {
            merged[length] = rest[at];
            merged[length + 1] = rest[at + 1];
            length += rest[at + 1] >= (rest[at] == lastX ? highestAhead : highest) ? 2 : 0;
        }

        return new Merged(length, hasRepeat);
    }

    private static Merged MergeByAnyRule(ReadOnlySpan<long> runs, int middle, Span<long> merged, DominanceRule dominance)
    {
        long marginX = dominance.Margins[0], marginY = dominance.Margins[1];
        var isSuper = dominance.Kind == FrontKind.Super;

        // The highest y among the kept points, and among those whose x is ahead by more than the margin.
        long highest = long.MinValue, highestFarAhead = long.MinValue;
        int a = 0, b = middle, written = 0, far = 0, steps = 0;
        for (; a < middle || b < runs.Length; steps++)
        {
            var order = b == runs.Length ? 1
                : a == middle ? -1
                : runs[a] != runs[b] ? runs[a] - runs[b] : runs[a + 1] - runs[b + 1];
            var (x, y) = order >= 0 ? (runs[a], runs[a + 1]) : (runs[b], runs[b + 1]);
            a += order >= 0 ? 2 : 0;
            b += order <= 0 ? 2 : 0;
            for (; far < written && merged[far] > x + marginX; far += 2)
            {
                highestFarAhead = Math.Max(highestFarAhead, merged[far + 1]);
            }

            if (isSuper ? highestFarAhead <= y + marginY : highestFarAhead < y && highest <= y + marginY)
            {
                merged[written] = x;
                merged[written + 1] = y;
                written += 2;
                highest = Math.Max(highest, y);
            }
        }

        return new Merged(written, runs.Length > 2 * steps);
    }
}
