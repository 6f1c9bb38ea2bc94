using System.Numerics;
using System.Runtime.InteropServices;

namespace ComoMab.Model;

/// <summary>A diagram being written from its first node on, which may still hold dead ends and equal nodes.</summary>
internal sealed class DiagramDraft
{
    /// <summary>The target of an arc that completes an action.</summary>
    public const int End = -1;

    private const int Dead = -1;

    private readonly List<int> _starts = [];
    private readonly List<(int To, int Term)> _arcs = [];

    public int ArcCount => _arcs.Count;

    /// <summary>Starts the next node. Nodes are numbered from 0.</summary>
    public void AddNode() => _starts.Add(_arcs.Count);

    /// <summary>Adds an arc from the latest node to a later one, or to <see cref="End"/>.</summary>
    public void AddArc(int to, int term) => _arcs.Add((to, term));

    /// <summary>
    /// Drops dead ends, bypasses nodes that only pass on, and merges nodes with the same arcs, in one sweep from the
    /// end. Null if no path is left.
    /// </summary>
    public Diagram? Reduce()
    {
        var kept = new KeptNodes(_starts.Count, _arcs.Count);
        var renamed = new int[_starts.Count];
        var arcs = CollectionsMarshal.AsSpan(_arcs);
        for (int node = _starts.Count - 1, end = arcs.Length; node >= 0; end = _starts[node--])
        {
            var own = arcs[_starts[node]..end];
            var count = 0;
            foreach (var (to, term) in own)
            {
                var target = to == End ? 0 : renamed[to];
                if (target != Dead)
                {
                    own[count++] = (target, term);
                }
            }

            renamed[node] = count == 0 ? Dead
                : count == 1 && own[0].Term == Arc.Nothing ? own[0].To
                : kept.Intern(own[..count]);
        }

        return renamed.Length == 0 || renamed[0] <= 0 ? null : new Narrowing().Without(kept.Reverse(renamed[0]), []);
    }

    /// <summary>The distinct nodes, numbered from the end, which is 0.</summary>
    private sealed class KeptNodes(int mostNodes, int mostArcs)
    {
        private readonly int[] _slots = new int[BitOperations.RoundUpToPowerOf2((uint)(mostNodes * 3 / 2) + 2)];
        private readonly int[] _starts = new int[mostNodes + 2];
        private readonly (int To, int Term)[] _arcs = new (int, int)[mostArcs];
        private int _count = 1;

        public int Intern(ReadOnlySpan<(int To, int Term)> arcs)
        {
            var words = MemoryMarshal.Cast<(int, int), long>(arcs);
            var slot = StateTable.Hash(words) & (_slots.Length - 1);
            for (; _slots[slot] != 0; slot = (slot + 1) & (_slots.Length - 1))
            {
                if (words.SequenceEqual(MemoryMarshal.Cast<(int, int), long>(OutOf(_slots[slot]))))
                {
                    return _slots[slot];
                }
            }

            arcs.CopyTo(_arcs.AsSpan(_starts[_count]));
            _starts[_count + 1] = _starts[_count] + arcs.Length;
            return _slots[slot] = _count++;
        }

        /// <summary>Numbers the nodes from the root instead, and files each arc under the node where it ends.</summary>
        public Diagram Reverse(int root)
        {
            var starts = new int[root + 2];
            var arcs = new Arc[_starts[root + 1]];
            foreach (var (to, _) in _arcs.AsSpan(0, arcs.Length))
            {
                starts[root - to + 1]++;
            }

            for (var node = 1; node < starts.Length; node++)
            {
                starts[node] += starts[node - 1];
            }

            int[] next = [.. starts];
            for (var node = root; node > 0; node--)
            {
                foreach (var (to, term) in OutOf(node))
                {
                    arcs[next[root - to]++] = new Arc(root - node, term);
                }
            }

            return new Diagram(starts, arcs);
        }

        private ReadOnlySpan<(int To, int Term)> OutOf(int node) => _arcs.AsSpan(_starts[node].._starts[node + 1]);
    }
}
