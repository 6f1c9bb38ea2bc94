namespace ComoMab.Model;

/// <summary>
/// A beam search for an order of a graph's nodes that keeps the frontier narrow. The number of states grows about
/// threefold with each node on the frontier, so an order costs the sum of 3 to the power of its widths.
/// </summary>
internal static class NodeOrder
{
    /// <summary>It also keeps a count of hops within 16 bits.</summary>
    private const int MostNodes = 30_000;

    private const int WidestBeam = 100;
    private const int MostPrefixes = 20_000;

    /// <summary>
    /// An order of a connected graph with at most so many placed nodes next to unplaced ones, or null.
    /// </summary>
    public static int[]? Find(int[][] neighbours, int mostWidth)
    {
        var count = neighbours.Length;
        if (count > MostNodes)
        {
            return null;
        }

        var beamWidth = Math.Clamp(MostPrefixes / count, 2, WidestBeam);
        List<Prefix> beam = [new Prefix(new ulong[(count + 63) / 64], [], 0, 0, null)];
        for (var placed = 0; placed < count && beam.Count > 0; placed++)
        {
            var moves = new List<Move>();
            foreach (var prefix in beam)
            {
                var next = placed == 0
                    ? Enumerable.Range(0, count)
                    : prefix.Frontier.SelectMany(node => neighbours[node]);
                foreach (var node in next.Where(node => !prefix.Has(node)))
                {
                    var (width, loose) = WidthWith(prefix, node, neighbours);
                    if (width <= mostWidth)
                    {
                        moves.Add(new Move(prefix, node, prefix.Cost + PowerOfThree(width), loose));
                    }
                }
            }

            beam =
            [
                .. moves.OrderBy(move => (move.Cost << 6) + Math.Min(move.Loose, 63)).DistinctBy(move => move.SetHash)
                    .Take(beamWidth).Select(move => Make(move, neighbours)),
            ];
        }

        var order = new int[count];
        for (var link = beam.FirstOrDefault()?.Last; link is not null; link = link.Before)
        {
            order[--count] = link.Node;
        }

        return count == 0 ? order : null;
    }

    private static long PowerOfThree(int exponent) => exponent == 0 ? 1 : 3 * PowerOfThree(exponent - 1);

    /// <summary>The width of the frontier once a node is placed, and that node's unplaced neighbours.</summary>
    private static (int Width, int Loose) WidthWith(Prefix prefix, int node, int[][] neighbours)
    {
        int width = prefix.Frontier.Length, loose = 0;
        foreach (var other in neighbours[node])
        {
            loose += prefix.Has(other) ? 0 : 1;
            width -= prefix.Has(other) && !StaysOpen(prefix, node, neighbours[other]) ? 1 : 0;
        }

        return (width + Math.Sign(loose), loose);
    }

    private static bool StaysOpen(Prefix prefix, int added, int[] neighbours)
    {
        foreach (var node in neighbours)
        {
            if (node != added && !prefix.Has(node))
            {
                return true;
            }
        }

        return false;
    }

    private static Prefix Make(Move move, int[][] neighbours)
    {
        var (prefix, node, cost, _) = move;
        ulong[] placed = [.. prefix.Placed];
        placed[node >> 6] |= 1UL << node;
        int[] frontier = [.. prefix.Frontier.Append(node).Where(other => StaysOpen(prefix, node, neighbours[other]))];
        return new Prefix(placed, frontier, cost, move.SetHash, new Link(node, prefix.Last));
    }

    private sealed record Link(int Node, Link? Before);

    private sealed record Prefix(ulong[] Placed, int[] Frontier, long Cost, int SetHash, Link? Last)
    {
        public bool Has(int node) => (Placed[node >> 6] & (1UL << node)) != 0;
    }

    private sealed record Move(Prefix Prefix, int Node, long Cost, int Loose)
    {
        /// <summary>Equal for equal sets of placed nodes. A collision only costs the beam one candidate.</summary>
        public int SetHash => Prefix.SetHash ^ StateTable.Hash([Node + 1]);
    }
}
