namespace ComoMab.Model;

/// <summary>Finds the paths of a diagram with the highest sum of scores.</summary>
internal sealed class BestPaths
{
    // Far below any sum of scores, and far enough above the least integer for any sum to be added to it.
    private static readonly Int128 Unreached = Int128.MinValue >> 1;

    private readonly Backtrace _trace = new();
    private Int128[] _best = [];

    /// <summary>The diagram of the best paths without a blocked term, or null if there is no such path.</summary>
    public Diagram? Find(Diagram diagram, ReadOnlySpan<Int128> scores, ReadOnlySpan<bool> blocked)
    {
        var best = Buffers.Reserve(ref _best, diagram.NodeCount);
        best[0] = 0;
        for (var node = 1; node < best.Length; node++)
        {
            var highest = Unreached;
            foreach (var arc in diagram.Into(node))
            {
                highest = Int128.Max(highest, Over(arc, best, scores, blocked));
            }

            best[node] = highest;
        }

        if (best[^1] < Unreached >> 1)
        {
            return null;
        }

        _trace.Reset(best.Length);
        _trace.Want(diagram.Sink);
        while (_trace.Visit(out var node))
        {
            foreach (var arc in diagram.Into(node))
            {
                if (Over(arc, best, scores, blocked) == best[node])
                {
                    _trace.AddArc(arc.From, arc.Term);
                }
            }
        }

        return _trace.Finish();
    }

    private static Int128 Over(Arc arc, Span<Int128> best, ReadOnlySpan<Int128> scores, ReadOnlySpan<bool> blocked) =>
        arc.Term == Arc.Nothing ? best[arc.From]
        : !blocked.IsEmpty && blocked[arc.Term] ? Unreached
        : best[arc.From] + scores[arc.Term];
}
