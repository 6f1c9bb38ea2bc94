using System.Buffers;

namespace ComoMab.Model;

/// <summary>
/// Among terms that can stand in for each other, and of which an action has at most K, a term that K others exceed in
/// every objective is on no front: one of those is always free to replace it.
/// </summary>
internal static class HopelessTerms
{
    private const int ComparisonsPerUnit = 6;

    /// <summary>Blocks such terms. It is only a shortcut, so it stops at a quarter of the budget.</summary>
    public static void Block(
        int[] rivals, int places, ReadOnlySpan<long> values, long[] margins, Span<bool> blocked, WorkBudget budget)
    {
        var keys = ArrayPool<long>.Shared.Rent(rivals.Length);
        var order = ArrayPool<int>.Shared.Rent(rivals.Length);
        int count = 0, kept = 0, d = margins.Length;
        foreach (var term in rivals)
        {
            if (!blocked[term])
            {
                keys[count] = 0;
                order[count] = term;
                foreach (var value in values.Slice(term * d, d))
                {
                    keys[count] -= value / Limits.Objectives;
                }

                // The term's own number makes the keys distinct, so the order does not depend on how the sort works.
                keys[count] = (keys[count++] & ~0xFFFFFL) | (uint)term;
            }
        }

        // The highest sums come first: they are the likeliest to exceed a later term.
        keys.AsSpan(0, count).Sort(order.AsSpan(0, count));
        long comparisons = 0, allowed = budget.Left / 4 * ComparisonsPerUnit;
        for (var index = 0; index < count && comparisons <= allowed; index++)
        {
            var own = values.Slice(order[index] * d, d);
            int rival = 0, ahead = 0;
            for (; rival < kept && ahead < places; rival++)
            {
                ahead += Exceeds(values.Slice(order[rival] * d, d), own, margins) ? 1 : 0;
            }

            comparisons += rival;
            blocked[order[index]] = ahead == places;
            order[kept] = order[index];
            kept += ahead == places ? 0 : 1;
        }

        budget.Spend(comparisons / ComparisonsPerUnit);
        ArrayPool<long>.Shared.Return(keys);
        ArrayPool<int>.Shared.Return(order);
    }

    private static bool Exceeds(ReadOnlySpan<long> high, ReadOnlySpan<long> low, long[] margins)
    {
        var signs = 0L;
        for (var j = 0; j < margins.Length; j++)
        {
            signs |= high[j] - low[j] - margins[j] - 1;
        }

        return signs >= 0;
    }
}
