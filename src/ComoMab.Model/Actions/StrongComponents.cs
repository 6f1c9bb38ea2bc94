namespace ComoMab.Model;

/// <summary>Kosaraju's algorithm, without recursion.</summary>
internal static class StrongComponents
{
    /// <summary>
    /// Each node's strongly connected component, numbered from 0 so that no edge leads to a lower one.
    /// </summary>
    public static int[] Of(int nodeCount, List<(int From, int To)> edges)
    {
        var seen = new bool[nodeCount];
        var finished = new List<int>();
        var forward = edges.ToLookup(edge => edge.From, edge => edge.To);
        for (var node = 0; node < nodeCount; node++)
        {
            Search(node, forward, seen, finished);
        }

        Array.Clear(seen);
        var component = new int[nodeCount];
        var backward = edges.ToLookup(edge => edge.To, edge => edge.From);
        var members = new List<int>();
        for (int index = nodeCount - 1, count = 0; index >= 0; index--)
        {
            Search(finished[index], backward, seen, members);
            members.ForEach(member => component[member] = count);
            count += Math.Sign(members.Count);
            members.Clear();
        }

        return component;
    }

    private static void Search(int start, ILookup<int, int> next, bool[] seen, List<int> finished)
    {
        var stack = new Stack<(int Node, bool IsDone)>([(start, false)]);
        while (stack.TryPop(out var top))
        {
            if (top.IsDone)
            {
                finished.Add(top.Node);
            }
            else if (!seen[top.Node])
            {
                seen[top.Node] = true;
                stack.Push((top.Node, true));
                foreach (var node in next[top.Node].Where(node => !seen[node]))
                {
                    stack.Push((node, false));
                }
            }
        }
    }
}
