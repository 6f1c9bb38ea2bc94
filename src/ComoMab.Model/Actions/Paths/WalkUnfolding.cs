namespace ComoMab.Model;

/// <summary>
/// A layer for each hop from the source. A state is the node reached and, where the graph has cycles, the set of nodes
/// passed. It suits graphs that are acyclic, tiny, or dense with a low limit on hops.
/// </summary>
internal sealed class WalkUnfolding : Unfolding
{
    private const int Tiny = 10;
    private const int MostNodesWithoutLimit = 20;
    private const int MostNodes = 1024;

    private readonly Network _network;
    private readonly long[] _state;

    private WalkUnfolding(Network network, int passedWords)
        : base(1 + passedWords)
    {
        _network = network;
        _state = new long[1 + passedWords];
    }

    public static DiagramDraft? IfAcyclicOrTiny(Network network)
    {
        var rank = StrongComponents.Of(network.NodeCount, [.. network.Hops.Select(hop => (hop.From, hop.To))]);
        if (rank.Max() < network.NodeCount - 1)
        {
            return network.NodeCount <= Tiny ? IfShort(network) : null;
        }

        if (network.IsHopLimited)
        {
            return new WalkUnfolding(network, 0).Draft();
        }

        // The graph is its own diagram. The source comes first, since every node can be reached from it.
        var draft = new DiagramDraft();
        foreach (var node in Enumerable.Range(0, network.NodeCount).OrderBy(node => rank[node]))
        {
            draft.AddNode();
            foreach (var hop in network.Leaving(node))
            {
                draft.AddArc(hop.To == network.Target ? DiagramDraft.End : rank[hop.To], hop.Arm);
            }
        }

        return draft;
    }

    public static DiagramDraft? IfShort(Network network) =>
        network.NodeCount <= (network.IsHopLimited ? MostNodes : MostNodesWithoutLimit)
            ? new WalkUnfolding(network, (network.NodeCount + 63) / 64).Draft()
            : null;

    protected override void Expand(int layer, ReadOnlySpan<long> state)
    {
        var remembers = state.Length > 1;
        foreach (var hop in _network.Leaving((int)state[0]))
        {
            var word = 1 + (hop.To >> 6);
            var bit = 1L << hop.To;
            if (hop.To == _network.Target)
            {
                Complete(hop.Arm);
            }
            else if (layer + 1 + _network.HopsToTarget[hop.To] <= _network.MaxHops
                     && !(remembers && (state[word] & bit) != 0))
            {
                // Where only the hop to the target is left, the nodes passed no longer matter.
                Array.Clear(_state);
                if (remembers && layer + 2 < _network.MaxHops)
                {
                    state.CopyTo(_state);
                    _state[word] |= bit;
                }

                _state[0] = hop.To;
                Continue(hop.Arm, _state);
            }
        }
    }

    private DiagramDraft? Draft()
    {
        _state[0] = _network.Source;
        return Unfold(_state, _network.MaxHops);
    }
}
