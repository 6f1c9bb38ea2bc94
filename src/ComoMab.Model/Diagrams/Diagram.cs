namespace ComoMab.Model;

/// <summary>An arc of a <see cref="Diagram"/>, stored at the node where it ends.</summary>
/// <param name="From">The node where it starts, which has a lower number.</param>
/// <param name="Term">What it adds to an action: an arm, an item of a list, or <see cref="Nothing"/>.</param>
internal readonly record struct Arc(int From, int Term)
{
    public const int Nothing = -1;

    /// <summary>Whether its term is not blocked. An empty span blocks nothing.</summary>
    public bool IsOpen(ReadOnlySpan<bool> blocked) => (uint)Term >= (uint)blocked.Length || !blocked[Term];
}

/// <summary>
/// An acyclic graph whose paths from node 0 to the last node are actions, one path for each. Every node lies on such a
/// path, and the nodes are in topological order.
/// </summary>
/// <param name="starts">Where each node's arcs start, and lastly their number.</param>
/// <param name="arcs">The arcs, grouped by the node where they end.</param>
internal sealed class Diagram(int[] starts, Arc[] arcs)
{
    public int NodeCount => starts.Length - 1;

    public int Sink => starts.Length - 2;

    public ReadOnlySpan<Arc> Arcs => arcs;

    /// <summary>The diagram in which action i is term i alone.</summary>
    public static Diagram OfSingles(int count) =>
        new([0, 0, count], [.. Enumerable.Range(0, count).Select(term => new Arc(0, term))]);

    public ReadOnlySpan<Arc> Into(int node) => arcs.AsSpan(starts[node], starts[node + 1] - starts[node]);

    /// <summary>The diagram with one more node, to which each of so many last nodes leads.</summary>
    public Diagram JoiningLast(int count) => new(
        [.. starts, arcs.Length + count],
        [.. arcs, .. Enumerable.Range(NodeCount - count, count).Select(node => new Arc(node, Arc.Nothing))]);

    /// <summary>The most terms on a path.</summary>
    public int LongestPath()
    {
        var longest = new int[NodeCount];
        for (var node = 1; node < longest.Length; node++)
        {
            foreach (var arc in Into(node))
            {
                longest[node] = Math.Max(longest[node], longest[arc.From] + (arc.Term == Arc.Nothing ? 0 : 1));
            }
        }

        return longest[Sink];
    }

    /// <summary>For each term, whether some path has it.</summary>
    public bool[] UsedTerms(int termCount)
    {
        var used = new bool[termCount];
        foreach (var arc in arcs)
        {
            if (arc.Term != Arc.Nothing)
            {
                used[arc.Term] = true;
            }
        }

        return used;
    }
}
