namespace ComoMab.Model;

/// <summary>The best path when every edge has a negative score, which makes the best walk a simple path.</summary>
internal static class ShortestPath
{
    /// <summary>The arms of the path, or null. Seeded ranks of the edges break ties, though not uniformly.</summary>
    public static List<int>? Find(
        Network network, ReadOnlySpan<Int128> scores, ReadOnlySpan<bool> blocked, SeededRandom random)
    {
        var salt = (long)random.NextBits();
        var shortest = Dijkstra(network, scores, blocked, salt);
        return shortest?.Count > network.MaxHops ? BellmanFord(network, scores, blocked, salt) : shortest;
    }

    private static List<int>? Dijkstra(
        Network network, ReadOnlySpan<Int128> scores, ReadOnlySpan<bool> blocked, long salt)
    {
        var best = new Route?[network.NodeCount];
        var queue = new PriorityQueue<Route, Int128>();
        queue.Enqueue(best[network.Source] = new Route(network.Source, 0, 0, -1, null), 0);

        // Costs are positive, so a node's route is final before any equally distant node is taken: the queue's own
        // order among equals changes nothing.
        while (queue.TryDequeue(out var route, out _) && route.Node != network.Target)
        {
            foreach (var hop in ReferenceEquals(best[route.Node], route) ? network.Leaving(route.Node) : [])
            {
                if (Improve(best, route, hop, scores, blocked, salt) is { } better)
                {
                    queue.Enqueue(better, better.Cost);
                }
            }
        }

        return best[network.Target]?.Arms();
    }

    /// <summary>Round h finds the best routes of at most h hops.</summary>
    private static List<int>? BellmanFord(
        Network network, ReadOnlySpan<Int128> scores, ReadOnlySpan<bool> blocked, long salt)
    {
        var best = new Route?[network.NodeCount];
        List<Route> fresh = [best[network.Source] = new Route(network.Source, 0, 0, -1, null)];
        for (var left = network.MaxHops - 1; left >= 0 && fresh.Count > 0; left--)
        {
            var improved = new List<Route>();
            foreach (var route in fresh)
            {
                foreach (var hop in network.Leaving(route.Node))
                {
                    if (network.HopsToTarget[hop.To] <= left
                        && Improve(best, route, hop, scores, blocked, salt) is { } better)
                    {
                        improved.Add(better);
                    }
                }
            }

            fresh = improved.FindAll(route => ReferenceEquals(best[route.Node], route));
        }

        return best[network.Target]?.Arms();
    }

    private static Route? Improve(
        Route?[] best, Route route, Hop hop, ReadOnlySpan<Int128> scores, ReadOnlySpan<bool> blocked, long salt)
    {
        if (!blocked.IsEmpty && blocked[hop.Arm])
        {
            return null;
        }

        var cost = route.Cost - scores[hop.Arm];
        var rank = ((long)StateTable.Hash([salt, hop.Arm]) << 32) + hop.Arm;
        return best[hop.To] is not { } old || cost < old.Cost || (cost == old.Cost && rank < old.Rank)
            ? best[hop.To] = new Route(hop.To, cost, rank, hop.Arm, route)
            : null;
    }

    private sealed record Route(int Node, Int128 Cost, long Rank, int Arm, Route? Before)
    {
        public List<int> Arms()
        {
            var arms = new List<int>();
            for (var route = this; route.Before is not null; route = route.Before)
            {
                arms.Add(route.Arm);
            }

            return arms;
        }
    }
}
