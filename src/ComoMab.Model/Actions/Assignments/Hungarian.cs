namespace ComoMab.Model;

/// <summary>
/// The Hungarian method by shortest augmenting paths. Each column has a price, and each assigned row holds a column
/// where its cost plus the price is least, so Dijkstra's method finds the cheapest way to make room for one more row.
/// </summary>
internal sealed class Hungarian
{
    private readonly Bipartite _graph;
    private readonly List<int>[] _armsOf;
    private readonly Int128[] _costs;
    private readonly Int128[] _prices;
    private readonly Int128[] _distances;
    private readonly int[] _holder;
    private readonly int[] _held;
    private readonly int[] _reachedBy;
    private readonly int[] _reachedFor;
    private readonly int[] _rank;
    private readonly PriorityQueue<int, (Int128 Distance, bool IsHeld, int Rank)> _queue = new();

    private Hungarian(Bipartite graph, List<int> arms, ReadOnlySpan<Int128> scores)
    {
        var columns = graph.ColumnCount;
        _graph = graph;
        _costs = new Int128[graph.RowOf.Length];
        _rank = new int[columns];
        _prices = new Int128[columns];
        _distances = new Int128[columns];
        _reachedBy = new int[columns];
        _holder = [.. Enumerable.Repeat(-1, columns)];
        _reachedFor = [.. Enumerable.Repeat(-1, columns)];
        _held = new int[graph.RowCount];
        _armsOf = [.. _held.Select(_ => new List<int>())];
        for (var index = 0; index < arms.Count; index++)
        {
            _armsOf[graph.RowOf[arms[index]]].Add(arms[index]);
            _costs[arms[index]] = scores.IsEmpty ? 0 : -scores[arms[index]];
            _rank[graph.ColumnOf[arms[index]]] = index;
        }
    }

    /// <summary>
    /// The assignment of some arms with the highest sum of scores (all 0 if there are none), or null. The order of the
    /// arms breaks ties.
    /// </summary>
    public static List<int>? Solve(Bipartite graph, List<int> arms, ReadOnlySpan<Int128> scores)
    {
        var method = new Hungarian(graph, arms, scores);
        var rows = arms.Select(arm => graph.RowOf[arm]).Distinct().ToList();
        return rows.Count == graph.RowCount && rows.TrueForAll(method.Assign) ? [.. method._held] : null;
    }

    private bool Assign(int row)
    {
        var passed = new List<int>();
        _queue.Clear();
        AllowedActions(row, 0, row);
        while (_queue.TryDequeue(out var column, out var key))
        {
            if (key.Distance != _distances[column])
            {
                continue;
            }

            if (_holder[column] is >= 0 and var holder)
            {
                passed.Add(column);
                AllowedActions(holder, key.Distance - _costs[_held[holder]] - _prices[column], row);
                continue;
            }

            passed.ForEach(other => _prices[other] += key.Distance - _distances[other]);
            for (var moved = -1; moved != row;)
            {
                var arm = _reachedBy[column];
                moved = _holder[column] = _graph.RowOf[arm];
                column = _graph.ColumnOf[_held[moved]];
                _held[moved] = arm;
            }

            return true;
        }

        return false;
    }

    private void AllowedActions(int row, Int128 start, int newRow)
    {
        foreach (var arm in _armsOf[row])
        {
            var column = _graph.ColumnOf[arm];
            var distance = start + _costs[arm] + _prices[column];
            if (_reachedFor[column] != newRow || distance < _distances[column])
            {
                _reachedFor[column] = newRow;
                _reachedBy[column] = arm;
                _distances[column] = distance;
                _queue.Enqueue(column, (distance, _holder[column] >= 0, _rank[column]));
            }
        }
    }
}
