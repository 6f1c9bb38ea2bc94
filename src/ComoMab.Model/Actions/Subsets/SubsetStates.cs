using System.Runtime.InteropServices;

namespace ComoMab.Model;

/// <summary>
/// What the arms taken so far, in some order, leave for the later ones: the arms still needed, the places still free,
/// and the rest of each limit that is under way. None is more than the later arms could use, so more states are equal.
/// </summary>
internal sealed class SubsetStates
{
    private const int MostOpenLimits = 64;

    /// <summary>The most arms for which the sums of half of them, 2¹⁸, are worth listing.</summary>
    private const int MostArmsWithSums = 36;

    private readonly List<Step>[] _steps;

    private SubsetStates(List<Step>[] steps, long[] start)
    {
        _steps = steps;
        Start = start;
    }

    /// <summary>The state before the first arm.</summary>
    public long[] Start { get; }

    /// <summary>The states for limits on some of the ordered arms; null if too many are under way at once.</summary>
    public static SubsetStates? Of(int[] order, int min, int max, IReadOnlyList<SubsetLimit> limits)
    {
        var layerOf = order.Index().ToDictionary(arm => arm.Item, arm => arm.Index);

        // A slot of the state serves one limit after another: this is the last layer of its present one.
        var busyUntil = new List<int>();
        List<Step>[] steps = [.. order.Select(_ => new List<Step>(0))];
        foreach (var limit in limits.OrderBy(limit => limit.Arms.Min(arm => layerOf[arm])))
        {
            var members = limit.Arms.Select((arm, i) => (Layer: layerOf[arm], Use: limit.Uses[i])).Order().ToList();
            var slot = busyUntil.FindIndex(last => last < members[0].Layer);
            if (slot < 0)
            {
                slot = busyUntil.Count;
                busyUntil.Add(0);
            }

            if (slot == MostOpenLimits)
            {
                return null;
            }

            busyUntil[slot] = members[^1].Layer;
            Int128 least = 0, most = 0, largest = 0;
            Int128[]? sums = limit.IsBudget && limit == limits[0] && order.Length <= MostArmsWithSums ? [0] : null;
            for (var index = members.Count - 1; index >= 0; index--)
            {
                var (layer, use) = members[index];
                steps[layer].Add(new Step(slot, index == 0 ? limit.Cap : 0, use, least, most, largest, sums));
                least += Int128.Min(use, 0);
                most += Int128.Max(use, 0);
                largest = Int128.Max(largest, use);
                sums = sums is null || 2 * index < members.Count ? null
                    : [.. sums.Union(sums.Select(sum => sum + use)).Order()];
            }
        }

        var start = new long[1 + (2 * Math.Max(1, busyUntil.Count))];
        start[0] = Counts(min, max);
        return new SubsetStates(steps, start);
    }

    /// <summary>Whether no place is free, so that the arms taken are an action.</summary>
    public static bool IsComplete(ReadOnlySpan<long> state) => state[0] == 0;

    /// <summary>The rest of each limit that is under way. Budgets come first.</summary>
    public static Span<Int128> Slots(Span<long> state) => MemoryMarshal.Cast<long, Int128>(state[1..]);

    /// <summary>Writes the state after a layer's arm is taken or left; false if no action goes on from there.</summary>
    public bool Advance(int layer, ReadOnlySpan<long> state, bool takes, Span<long> next)
    {
        int later = _steps.Length - 1 - layer, taken = takes ? 1 : 0;
        int needed = Math.Max(0, (int)(state[0] >> 32) - taken), free = Math.Min((int)state[0] - taken, later);
        if (needed > later)
        {
            return false;
        }

        state.CopyTo(next);
        next[0] = Counts(needed, free);
        var slots = Slots(next);
        foreach (ref var step in CollectionsMarshal.AsSpan(_steps[layer]))
        {
            var left = slots[step.Slot] + step.Opening - (takes ? step.Use : 0);
            if (left < (free == 0 ? 0 : step.LeastLater))
            {
                return false;
            }

            slots[step.Slot] = step.Usable(Int128.Min(left, free < later ? step.MostIn(free) : step.MostLater));
        }

        return true;
    }

    private static long Counts(int needed, int free) => ((long)needed << 32) | (uint)free;

    /// <summary>What one layer means for one limit.</summary>
    /// <param name="Slot">Where the state keeps what is left of the limit. It is 0 again after the last member.</param>
    /// <param name="Opening">The cap at the limit's first member, and otherwise 0.</param>
    /// <param name="Use">What this layer's arm uses.</param>
    /// <param name="LeastLater">The sum of the later negative uses.</param>
    /// <param name="MostLater">The sum of the later positive uses.</param>
    /// <param name="LargestLater">The largest later use, or 0.</param>
    /// <param name="LaterSums">
    /// Every sum of some later uses, in ascending order; null if they are not listed. With them, a budget in cents has
    /// no more states in its second half than in its first.
    /// </param>
    private readonly record struct Step(
        int Slot, Int128 Opening, Int128 Use, Int128 LeastLater, Int128 MostLater, Int128 LargestLater, Int128[]? LaterSums)
    {
        public Int128 MostIn(int places) => Int128.Min(MostLater, LargestLater * places);

        /// <summary>The most that later arms can use of what is left, which is not below their least sum.</summary>
        public Int128 Usable(Int128 left) =>
            LaterSums is not null && Array.BinarySearch(LaterSums, left) is < 0 and var above ? LaterSums[~above - 1] : left;
    }
}
