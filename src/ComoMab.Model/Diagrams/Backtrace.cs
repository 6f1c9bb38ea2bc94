namespace ComoMab.Model;

/// <summary>
/// Collects the part of an acyclic graph that leads to some wanted nodes, as a diagram. The wanted nodes are
/// visited from the highest number down, and each arc that is added makes the arc's start wanted.
/// </summary>
internal sealed class Backtrace
{
    private readonly List<(int Node, int FirstArc)> _visited = [];
    private readonly List<Arc> _arcs = [];
    private int[] _marks = [];
    private int _end;

    public int ArcCount => _arcs.Count;

    public void Reset(int nodeCount)
    {
        Buffers.Reserve(ref _marks, nodeCount).Clear();
        _end = nodeCount;
        _visited.Clear();
        _arcs.Clear();
    }

    public void Want(int node) => _marks[node] = 1;

    /// <summary>Visits the highest wanted node that is left; false if there is none.</summary>
    public bool Visit(out int node)
    {
        node = _end > 0 && _marks[_end - 1] != 0 ? _end - 1 : _marks.AsSpan(0, _end).LastIndexOfAnyExcept(0);
        if (node < 0)
        {
            return false;
        }

        _visited.Add((node, _arcs.Count));
        _marks[node] = _visited.Count;
        _end = node;
        return true;
    }

    /// <summary>Adds an arc into the node that was visited last.</summary>
    public void AddArc(int from, int term)
    {
        Want(from);
        _arcs.Add(new Arc(from, term));
    }

    /// <summary>
    /// The visited nodes in their first order, each with its arcs in the order in which they were added.
    /// </summary>
    public Diagram Finish()
    {
        int count = _visited.Count, written = 0, end = _arcs.Count;
        var starts = new int[count + 1];
        var arcs = new Arc[end];
        for (var node = 0; node < count; node++)
        {
            var first = _visited[count - 1 - node].FirstArc;
            for (var index = first; index < end; index++)
            {
                arcs[written++] = _arcs[index] with { From = count - _marks[_arcs[index].From] };
            }

            starts[node + 1] = written;
            end = first;
        }

        return new Diagram(starts, arcs);
    }
}
