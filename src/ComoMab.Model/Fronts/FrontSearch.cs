using System.Runtime.CompilerServices;

namespace ComoMab.Model;

/// <summary>
/// The dynamic programme behind every front. Each node of a diagram keeps the distinct sums of the paths to it that no
/// other such sum beats: a beaten one stays beaten however the path goes on. The last node then holds the front.
/// </summary>
/// <param name="dimensions">The number of objectives.</param>
internal sealed class FrontSearch(int dimensions)
{
    /// <summary>The most 64-bit words of sums that are kept, and that one node may take in.</summary>
    private const int MostWords = 1 << 25;

    private const int ArcsPerUnit = 3;

    private readonly int _unitsPerSum = dimensions <= 2 ? 1 : 2 + dimensions;
    private readonly Sieve _sieve = new(dimensions);
    private readonly Backtrace _trace = new();
    private int[] _cursors = [];

    // The sums of all nodes end to end, beginning with the empty sum of node 0, and the word where each node's begin.
    private long[] _sums = new long[dimensions];
    private int[] _starts = [0, dimensions];
    private int _sink;

    public long BufferBytes => (8L * _sums.Length) + _sieve.BufferBytes;

    /// <summary>The points of the front that was found last, in the order of a <see cref="Sieve"/>.</summary>
    public ReadOnlySpan<long> Points => SumsAt(_sink);

    /// <summary>
    /// Whether the last run reached some sum of a node in two ways. If not, each point is one action.
    /// </summary>
    public bool MetRepeat => _sieve.MetRepeat;

    /// <summary>
    /// Finds a front, or with a filter the part of it that this lets through; false if out of budget.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Run(Diagram diagram, ReadOnlySpan<long> terms, DominanceRule dominance, WorkBudget budget, ISumFilter? filter)
    {
        var starts = Buffers.Reserve(ref _starts, diagram.NodeCount + 1);
        _sink = diagram.Sink;
        _sieve.MetRepeat = false;
        for (var node = 1; node < diagram.NodeCount; node++)
        {
            var arcs = diagram.Into(node);
            var inflow = 0L;
            foreach (var arc in arcs)
            {
                inflow += starts[arc.From + 1] - starts[arc.From];
            }

            starts[node + 1] = starts[node];
            if (inflow == 0)
            {
                continue;
            }

            if (!budget.Spend((inflow / dimensions * _unitsPerSum) + (4 * arcs.Length)) || inflow > MostWords)
            {
                return false;
            }

            var kept = Gather(arcs, terms, dominance, budget);
            kept = filter is null ? kept : kept[..filter.Keep(node, kept, budget)];
            starts[node + 1] += kept.Length;
            if (starts[node + 1] > MostWords)
            {
                return false;
            }

            kept.CopyTo(Buffers.Reserve(ref _sums, starts[node + 1])[starts[node]..]);
        }

        return budget.Spend(diagram.Arcs.Length / ArcsPerUnit);
    }

    /// <summary>
    /// After a run: a diagram of the sums that lead to some of its points. The last nodes are those points in their
    /// order, and the paths to each are the actions with that value. Null if the budget does not suffice.
    /// </summary>
    public Diagram? Trace(Diagram diagram, ReadOnlySpan<long> terms, int firstPoint, int pointCount, WorkBudget budget)
    {
        _trace.Reset(_starts[_sink + 1] / dimensions);
        for (var point = firstPoint; point < firstPoint + pointCount; point++)
        {
            _trace.Want((_starts[_sink] / dimensions) + point);
        }

        for (var node = _sink + 1; _trace.Visit(out var sum);)
        {
            if (_starts[node] > sum * dimensions)
            {
                node = _starts.AsSpan(0, node).LastIndexOfAnyInRange(0, sum * dimensions);
                Rewind(diagram.Into(node));
            }

            TraceSum(sum, diagram.Into(node), terms);
            if (!budget.Spend(4 + diagram.Into(node).Length) || _trace.ArcCount > MostWords / 2)
            {
                return null;
            }
        }

        return _trace.Finish();
    }

    private Span<long> Gather(ReadOnlySpan<Arc> arcs, ReadOnlySpan<long> terms, DominanceRule dominance, WorkBudget budget)
    {
        _sieve.Clear();
        foreach (var arc in arcs)
        {
            if (SumsAt(arc.From) is { IsEmpty: false } sums)
            {
                _sieve.Add(sums, ValueOf(arc, terms));
            }
        }

        return _sieve.Sift(dominance, budget);
    }

    private void Rewind(ReadOnlySpan<Arc> arcs)
    {
        var cursors = Buffers.Reserve(ref _cursors, arcs.Length);
        for (var index = 0; index < arcs.Length; index++)
        {
            cursors[index] = (_starts[arcs[index].From + 1] / dimensions) - 1;
        }
    }

    /// <summary>A node's sums are traced from the lowest up, so each arc's cursor passes over its sums once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TraceSum(int sum, ReadOnlySpan<Arc> arcs, ReadOnlySpan<long> terms)
    {
        var sums = _sums;
        var d = dimensions;
        for (var index = 0; index < arcs.Length; index++)
        {
            var (from, term) = arcs[index];
            int cursor = _cursors[index], first = _starts[from];
            for (var j = 0; j < d && cursor * d >= first;)
            {
                var wanted = sums[(sum * d) + j] - (term == Arc.Nothing ? 0 : terms[(term * d) + j]);
                var found = sums[(cursor * d) + j];
                if (found > wanted)
                {
                    break;
                }

                if (found < wanted)
                {
                    cursor--;
                    j = 0;
                }
                else if (++j == d)
                {
                    _trace.AddArc(cursor--, term);
                }
            }

            _cursors[index] = cursor;
        }
    }

    private ReadOnlySpan<long> ValueOf(Arc arc, ReadOnlySpan<long> terms) =>
        arc.Term == Arc.Nothing ? [] : terms.Slice(arc.Term * dimensions, dimensions);

    private ReadOnlySpan<long> SumsAt(int node) => _sums.AsSpan(_starts[node], _starts[node + 1] - _starts[node]);
}
