namespace ComoMab.Model;

/// <summary>
/// The dynamic programme behind every front. Each node of a diagram keeps the distinct sums of the paths to it that no
/// other such sum beats: a beaten one stays beaten however the path goes on. The last node then holds the front.
/// </summary>
/// <param name="diagram">The actions.</param>
/// <param name="dimensions">The number of objectives.</param>
internal sealed class FrontSearch(Diagram diagram, int dimensions)
{
    /// <summary>The most 64-bit words of sums that are kept, and that one node may take in.</summary>
    private const int MostWords = 1 << 25;

    private readonly Sieve _sieve = new(dimensions);
    private readonly Backtrace _trace = new();

    // Each node's sums are a range of words. A node that only passes sums on shares the range of the node before it.
    private readonly (int Start, int Length)[] _ranges = new (int, int)[diagram.NodeCount];
    private readonly List<int> _owners = [];
    private long[] _sums = new long[dimensions];
    private int _used;

    /// <summary>The points of the front that was found last, in the order of a <see cref="Sieve"/>.</summary>
    public ReadOnlySpan<long> Points => SumsAt(diagram.Sink);

    /// <summary>Finds the front of the paths without a blocked term; false if the budget does not suffice.</summary>
    public bool Run(ReadOnlySpan<long> terms, ReadOnlySpan<bool> blocked, Beating beating, WorkBudget budget)
    {
        (_ranges[0], _used) = ((0, dimensions), dimensions);
        _owners.Clear();
        for (var node = 1; node < _ranges.Length; node++)
        {
            var (words, runs, last) = Inflow(node, blocked);
            if (runs == 0 || (runs == 1 && last.Term == Arc.Nothing))
            {
                _ranges[node] = runs == 0 ? default : _ranges[last.From];
                continue;
            }

            if (!budget.Spend(words / dimensions) || words > MostWords)
            {
                return false;
            }

            _sieve.Clear();
            foreach (var arc in diagram.Into(node))
            {
                if (Carries(arc, blocked))
                {
                    _sieve.Add(SumsAt(arc.From), ValueOf(arc, terms));
                }
            }

            var kept = _sieve.Sift(beating, budget);
            if (budget.Left < 0 || _used + kept.Length > MostWords)
            {
                return false;
            }

            kept.CopyTo(Buffers.Reserve(ref _sums, _used + kept.Length)[_used..]);
            _ranges[node] = (_used, kept.Length);
            _used += kept.Length;
            _owners.Add(node);
        }

        return true;
    }

    /// <summary>
    /// After a run that found points: a diagram of the sums that lead to them. Its last nodes are the points in their
    /// order, and the paths to each are the actions with that value. Null if the budget does not suffice.
    /// </summary>
    public Diagram? Trace(ReadOnlySpan<long> terms, ReadOnlySpan<bool> blocked, WorkBudget budget)
    {
        _trace.Reset(_used / dimensions);
        var (first, length) = _ranges[diagram.Sink];
        for (var at = first; at < first + length; at += dimensions)
        {
            _trace.Want(at / dimensions);
        }

        for (var owner = _owners.Count - 1; owner >= 0; owner--)
        {
            var (start, words) = _ranges[_owners[owner]];
            for (var sum = ((start + words) / dimensions) - 1; sum * dimensions >= start; sum--)
            {
                if (_trace.Visit(sum) && !TraceSum(_owners[owner], sum, terms, blocked, budget))
                {
                    return null;
                }
            }
        }

        _trace.Visit(0);
        return _trace.Finish();
    }

    private bool TraceSum(int node, int sum, ReadOnlySpan<long> terms, ReadOnlySpan<bool> blocked, WorkBudget budget)
    {
        Span<long> before = stackalloc long[Limits.Objectives];
        before = before[..dimensions];
        var searched = 0;
        foreach (var arc in diagram.Into(node))
        {
            if (!Carries(arc, blocked))
            {
                continue;
            }

            var value = ValueOf(arc, terms);
            for (var j = 0; j < before.Length; j++)
            {
                before[j] = _sums[(sum * dimensions) + j] - (value.IsEmpty ? 0 : value[j]);
            }

            searched++;
            if (Sieve.IndexOf(SumsAt(arc.From), before) is >= 0 and var index)
            {
                _trace.AddArc((_ranges[arc.From].Start / dimensions) + index, arc.Term);
            }
        }

        return budget.Spend(searched) && _trace.ArcCount <= MostWords;
    }

    private (long Words, int Runs, Arc Last) Inflow(int node, ReadOnlySpan<bool> blocked)
    {
        var inflow = (Words: 0L, Runs: 0, Last: default(Arc));
        foreach (var arc in diagram.Into(node))
        {
            if (Carries(arc, blocked))
            {
                inflow = (inflow.Words + _ranges[arc.From].Length, inflow.Runs + 1, arc);
            }
        }

        return inflow;
    }

    private bool Carries(Arc arc, ReadOnlySpan<bool> blocked) =>
        _ranges[arc.From].Length > 0 && ((uint)arc.Term >= (uint)blocked.Length || !blocked[arc.Term]);

    private ReadOnlySpan<long> ValueOf(Arc arc, ReadOnlySpan<long> terms) =>
        arc.Term == Arc.Nothing ? [] : terms.Slice(arc.Term * dimensions, dimensions);

    private ReadOnlySpan<long> SumsAt(int node) => _sums.AsSpan(_ranges[node].Start, _ranges[node].Length);
}
