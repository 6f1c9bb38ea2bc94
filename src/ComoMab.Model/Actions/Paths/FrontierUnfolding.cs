using System.Runtime.InteropServices;

namespace ComoMab.Model;

/// <summary>
/// Frontier-based search (Knuth's Simpath). A layer decides the edges between one pair of nodes, and the edges taken so
/// far are loose pieces of a path. The frontier is the nodes with both decided and undecided edges. A state has a byte
/// for each, which says where its piece ends, and then the hops taken.
/// </summary>
internal sealed class FrontierUnfolding : Unfolding
{
    /// <summary>The most nodes on the frontier.</summary>
    public const int Width = 14;

    private const byte Untouched = 0;
    private const byte Passed = 1;
    private const byte LeadsToSource = 2;
    private const byte LeadsToTarget = 3;

    /// <summary>Plus a slot: the other end of the piece is the node there.</summary>
    private const byte LeadsToSlot = 4;

    /// <summary>In a directed graph, marks the end that a piece points at, which needs an edge out.</summary>
    private const byte Head = 0x40;

    private readonly List<Layer> _layers = [];
    private readonly int[] _slotOf;
    private readonly int _maxHops;
    private readonly byte _head;

    private FrontierUnfolding(Network network, bool directed, int[] order)
        : base(2)
    {
        _maxHops = network.IsHopLimited ? network.MaxHops : 0;
        _head = directed ? Head : (byte)0;
        var place = new int[order.Length];
        foreach (var (index, node) in order.Index())
        {
            place[node] = index;
        }

        var pairs = (directed ? network.Hops : network.Hops.DistinctBy(hop => hop.Arm))
            .GroupBy(hop =>
                (Late: Math.Max(place[hop.From], place[hop.To]), Early: Math.Min(place[hop.From], place[hop.To])))
            .OrderBy(pair => pair.Key).ToList();
        var undecided = network.Neighbours().Select(neighbours => neighbours.Length).ToArray();
        var free = new SortedSet<int>(Enumerable.Range(0, Width));
        _slotOf = [.. order.Select(_ => -1)];
        foreach (var pair in pairs)
        {
            int[] ends = [order[pair.Key.Early], order[pair.Key.Late]];
            var entering = Array.FindAll(ends, node => _slotOf[node] < 0);
            Array.ForEach(entering, node => free.Remove(_slotOf[node] = free.Min));
            int[] leaving = [.. ends.Where(node => --undecided[node] == 0).Select(node => _slotOf[node])];
            free.UnionWith(leaving);
            int SlotIfEntering(int node) => entering.Contains(node) ? _slotOf[node] : -1;
            _layers.Add(new Layer([.. pair], SlotIfEntering(network.Source), SlotIfEntering(network.Target), leaving));
        }
    }

    public static DiagramDraft? Draft(Network network, bool directed) =>
        NodeOrder.Find(network.Neighbours(), Width - 1) is { } order
        && new FrontierUnfolding(network, directed, order) is var unfolding
            ? unfolding.Unfold([0, 0], unfolding._layers.Count)
            : null;

    protected override void Expand(int layer, ReadOnlySpan<long> state)
    {
        Span<byte> before = stackalloc byte[16], after = stackalloc byte[16];
        MemoryMarshal.AsBytes(state).CopyTo(before);
        var (hops, sourceSlot, targetSlot, leaving) = _layers[layer];
        if (sourceSlot >= 0)
        {
            before[sourceSlot] = (byte)(LeadsToSource | _head);
        }

        if (targetSlot >= 0)
        {
            before[targetSlot] = LeadsToTarget;
        }

        before.CopyTo(after);
        Leave(Arc.Nothing, after, leaving);
        foreach (var hop in hops)
        {
            before.CopyTo(after);
            Take(hop, after, leaving);
        }
    }

    private static int FarEnd(ReadOnlySpan<byte> ends, int slot) =>
        ends[slot] == Untouched ? LeadsToSlot + slot : ends[slot] & ~Head;

    private void Take(Hop hop, Span<byte> ends, int[] leaving)
    {
        int from = _slotOf[hop.From], to = _slotOf[hop.To], start = FarEnd(ends, from), end = FarEnd(ends, to);
        var facesAway = (ends[from] != Untouched && (ends[from] & Head) != _head) || (ends[to] & Head) != 0;
        if (start == Passed || end == Passed || start == LeadsToSlot + to || facesAway)
        {
            return;
        }

        ends[from] = ends[to] = Passed;
        if (start < LeadsToSlot && end < LeadsToSlot)
        {
            if (!ends[..Width].ContainsAnyExcept(Untouched, Passed))
            {
                Complete(hop.Arm);
            }

            return;
        }

        if (_maxHops > 0 && ++MemoryMarshal.AsRef<ushort>(ends[Width..]) == _maxHops)
        {
            return;
        }

        if (start >= LeadsToSlot)
        {
            ends[start - LeadsToSlot] = (byte)end;
        }

        if (end >= LeadsToSlot)
        {
            ends[end - LeadsToSlot] = (byte)(start | _head);
        }

        Leave(hop.Arm, ends, leaving);
    }

    /// <summary>A node may leave the frontier unless a piece ends at it.</summary>
    private void Leave(int term, Span<byte> ends, int[] leaving)
    {
        foreach (var slot in leaving)
        {
            if (ends[slot] > Passed)
            {
                return;
            }

            ends[slot] = Untouched;
        }

        Continue(term, MemoryMarshal.Cast<byte, long>(ends));
    }

    /// <summary>The hops between one pair of nodes, with the slots that start or end there; -1 for none.</summary>
    private sealed record Layer(Hop[] Hops, int SourceSlot, int TargetSlot, int[] Leaving);
}
