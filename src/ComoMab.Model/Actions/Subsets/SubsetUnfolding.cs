using System.Runtime.InteropServices;

namespace ComoMab.Model;

/// <summary>
/// A layer for each arm, to take or leave. A state is the arms still needed, the places still free, and what is left of
/// each limit that is under way. None of them is more than the later arms could use, so that more states are equal.
/// </summary>
internal sealed class SubsetUnfolding : Unfolding
{
    private const int MostOpenLimits = 64;

    private readonly int[] _order;
    private readonly List<Step>[] _steps;
    private readonly long[] _state;

    private SubsetUnfolding(int[] order, List<Step>[] steps, int slotCount)
        : base(1 + (2 * slotCount)) => (_order, _steps, _state) = (order, steps, new long[1 + (2 * slotCount)]);

    /// <summary>The draft with the arms in a given order; null if it is too large.</summary>
    public static DiagramDraft? Draft(int[] order, int min, int max, IReadOnlyList<SubsetLimit> limits)
    {
        var layerOf = new int[order.Length];
        foreach (var (layer, arm) in order.Index())
        {
            layerOf[arm] = layer;
        }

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
            for (var index = members.Count - 1; index >= 0; index--)
            {
                var (layer, use) = members[index];
                steps[layer].Add(new Step(slot, index == 0 ? limit.Cap : 0, use, least, most, largest));
                (least, most) = use < 0 ? (least + use, most) : (least, most + use);
                largest = Int128.Max(largest, use);
            }
        }

        var start = new long[1 + (2 * busyUntil.Count)];
        start[0] = Counts(min, max);
        return new SubsetUnfolding(order, steps, busyUntil.Count).Unfold(start, order.Length);
    }

    protected override void Expand(int layer, ReadOnlySpan<long> state)
    {
        Decide(layer, state, taken: 0);
        Decide(layer, state, taken: 1);
    }

    private static long Counts(int needed, int free) => ((long)needed << 32) | (uint)free;

    private void Decide(int layer, ReadOnlySpan<long> state, int taken)
    {
        var later = _order.Length - 1 - layer;
        int needed = Math.Max(0, (int)(state[0] >> 32) - taken), free = Math.Min((int)state[0] - taken, later);
        if (needed > later)
        {
            return;
        }

        state.CopyTo(_state);
        _state[0] = Counts(needed, free);
        var slots = MemoryMarshal.Cast<long, Int128>(_state.AsSpan(1));
        foreach (ref var step in CollectionsMarshal.AsSpan(_steps[layer]))
        {
            var left = slots[step.Slot] + step.Opening - (taken == 1 ? step.Use : 0);
            if (left < (free == 0 ? 0 : step.LeastLater))
            {
                return;
            }

            slots[step.Slot] = Int128.Min(left, free < later ? step.MostIn(free) : step.MostLater);
        }

        var term = taken == 1 ? _order[layer] : Arc.Nothing;
        if (free == 0)
        {
            Complete(term);
        }
        else
        {
            Continue(term, _state);
        }
    }

    /// <summary>What one layer means for one limit.</summary>
    /// <param name="Slot">Where the state keeps what is left of the limit. It is 0 again after the last member.</param>
    /// <param name="Opening">The cap at the limit's first member, and otherwise 0.</param>
    /// <param name="Use">What this layer's arm uses.</param>
    /// <param name="LeastLater">The sum of the later negative uses.</param>
    /// <param name="MostLater">The sum of the later positive uses.</param>
    /// <param name="LargestLater">The largest later use, or 0.</param>
    private readonly record struct Step(
        int Slot, Int128 Opening, Int128 Use, Int128 LeastLater, Int128 MostLater, Int128 LargestLater)
    {
        public Int128 MostIn(int places) => Int128.Min(MostLater, LargestLater * places);
    }
}
