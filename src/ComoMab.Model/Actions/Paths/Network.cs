namespace ComoMab.Model;

/// <summary>An edge taken in one direction.</summary>
/// <param name="From">The node that it leaves.</param>
/// <param name="To">The node that it reaches.</param>
/// <param name="Arm">The edge.</param>
internal readonly record struct Hop(int From, int To, int Arm);

/// <summary>A directed graph with a source, a target and a limit on hops. An undirected edge is two hops.</summary>
internal sealed class Network
{
    public const int Unreachable = int.MaxValue / 4;

    private readonly Hop[][] _leaving;

    public Network(int nodeCount, int source, int target, int maxHops, Hop[] hops)
    {
        Source = source;
        Target = target;
        MaxHops = Math.Min(maxHops, nodeCount - 1);
        Hops = Array.FindAll(hops, hop => hop.From != hop.To && hop.To != source && hop.From != target);
        _leaving = ByNode(nodeCount, Hops, hop => hop.From, hop => hop);
        HopsToTarget = Distances(target, ByNode(nodeCount, Hops, hop => hop.To, hop => hop.From));
    }

    public int NodeCount => _leaving.Length;

    public int Source { get; }

    public int Target { get; }

    public int MaxHops { get; }

    /// <summary>Whether a simple path could be longer than <see cref="MaxHops"/>.</summary>
    public bool IsHopLimited => MaxHops < NodeCount - 1;

    public Hop[] Hops { get; }

    /// <summary>For each node, the fewest hops to the target.</summary>
    public int[] HopsToTarget { get; }

    public ReadOnlySpan<Hop> Leaving(int node) => _leaving[node];

    /// <summary>For each node, the nodes that an edge joins it to in either direction, once each.</summary>
    public int[][] Neighbours() => NeighboursOver(Hops);

    /// <summary>
    /// The network without the hops that are on no short enough walk, or on a branch that could only be left the way it
    /// was entered. Its nodes are numbered afresh. The target must be within reach.
    /// </summary>
    public Network Trimmed()
    {
        var fromSource = Distances(Source, ByNode(NodeCount, Hops, hop => hop.From, hop => hop.To));
        var hops = Array.FindAll(Hops, hop => fromSource[hop.From] + 1 + HopsToTarget[hop.To] <= MaxHops);
        var numbers = new int[NodeCount];
        Array.Fill(numbers, -1);
        var between = NodesBetween(NeighboursOver(hops));
        foreach (var (number, node) in between.Order().Index())
        {
            numbers[node] = number;
        }

        var kept = hops.Select(hop => new Hop(numbers[hop.From], numbers[hop.To], hop.Arm))
            .Where(hop => hop is { From: >= 0, To: >= 0 });
        return new Network(between.Count, numbers[Source], numbers[Target], MaxHops, [.. kept]);
    }

    private static T[][] ByNode<T>(int nodeCount, IEnumerable<Hop> hops, Func<Hop, int> node, Func<Hop, T> item)
    {
        var lookup = hops.ToLookup(node, item);
        return [.. Enumerable.Range(0, nodeCount).Select(key => lookup[key].ToArray())];
    }

    private static int[] Distances(int start, int[][] next)
    {
        var distances = new int[next.Length];
        Array.Fill(distances, Unreachable);
        distances[start] = 0;
        for (var queue = new Queue<int>([start]); queue.TryDequeue(out var node);)
        {
            foreach (var other in next[node].Where(other => distances[other] == Unreachable))
            {
                distances[other] = distances[node] + 1;
                queue.Enqueue(other);
            }
        }

        return distances;
    }

    private int[][] NeighboursOver(Hop[] hops)
    {
        var both = hops.SelectMany(hop => new[] { hop with { Arm = 0 }, new Hop(hop.To, hop.From, 0) }).Distinct();
        return ByNode(NodeCount, both, hop => hop.From, hop => hop.To);
    }

    /// <summary>
    /// The nodes on simple undirected paths: the biconnected component of an added edge from the source to the target,
    /// by the low points of a depth-first search that starts along that edge.
    /// </summary>
    private List<int> NodesBetween(int[][] neighbours)
    {
        int[] depth = new int[NodeCount], low = new int[NodeCount];
        int[] parent = new int[NodeCount], tried = new int[NodeCount];
        depth[Source] = 1;
        depth[Target] = 2;
        low[Target] = 2;
        parent[Target] = Source;
        var found = new List<int>();
        for (var node = Target; node != Source;)
        {
            if (tried[node] == neighbours[node].Length)
            {
                low[parent[node]] = Math.Min(low[parent[node]], low[node]);
                node = parent[node];
            }
            else if (neighbours[node][tried[node]++] is var other && depth[other] > 0)
            {
                low[node] = Math.Min(low[node], depth[other]);
            }
            else
            {
                depth[other] = depth[node] + 1;
                low[other] = depth[other];
                parent[other] = node;
                found.Add(node = other);
            }
        }

        var between = new HashSet<int> { Source, Target };
        foreach (var node in found.Where(node => between.Contains(parent[node]) && low[node] < depth[parent[node]]))
        {
            between.Add(node);
        }

        return [.. between];
    }
}
