using System.Numerics;

namespace ComoMab.Model;

/// <summary>
/// Counts the paths from node 0 to each node of a diagram, and finds the path of a given rank. Paths are ranked by
/// their last arc, then by the one before it, and so on, each in the diagram's order.
/// </summary>
internal abstract class PathCounter
{
    /// <summary>A counter for diagrams with at most so many paths.</summary>
    public static PathCounter For(BigInteger mostPaths) =>
        mostPaths <= ulong.MaxValue ? new Using<ulong>()
        : mostPaths <= UInt128.MaxValue ? new Using<UInt128>()
        : new Using<BigInteger>();

    /// <summary>The number of paths through a diagram.</summary>
    public static BigInteger Total(Diagram diagram)
    {
        var rough = new Using<double>();
        rough.Count(diagram, []);
        var counter = For(new BigInteger(Math.Min(2 * rough.Last, 1e300)));
        counter.Count(diagram, []);
        return counter.To(diagram.Sink);
    }

    /// <summary>Counts the paths without a blocked term (none if the span is empty), and with a required one.</summary>
    public abstract void Count(Diagram diagram, ReadOnlySpan<bool> blocked, int required = Arc.Nothing);

    public abstract BigInteger To(int node);

    /// <summary>The terms of a path that was counted, from its last arc back.</summary>
    public abstract List<int> PathAt(int node, BigInteger rank, ReadOnlySpan<bool> blocked);

    private static bool IsOpen(Arc arc, ReadOnlySpan<bool> blocked) =>
        (uint)arc.Term >= (uint)blocked.Length || !blocked[arc.Term];

    private sealed class Using<T> : PathCounter
        where T : struct, INumber<T>
    {
        private Diagram _diagram = Diagram.OfSingles(0);
        private T[] _all = [];
        private T[] _withRequired = [];
        private int _required;

        public T Last => _all[_diagram.Sink];

        public override void Count(Diagram diagram, ReadOnlySpan<bool> blocked, int required = Arc.Nothing)
        {
            (_diagram, _required) = (diagram, required);
            var all = Buffers.Reserve(ref _all, diagram.NodeCount);
            var with = Buffers.Reserve(ref _withRequired, required == Arc.Nothing ? 0 : diagram.NodeCount);
            all[0] = T.One;
            for (var node = 1; node < all.Length; node++)
            {
                T ways = T.Zero, waysWith = T.Zero;
                foreach (var arc in diagram.Into(node))
                {
                    if (IsOpen(arc, blocked))
                    {
                        ways += all[arc.From];
                        if (!with.IsEmpty)
                        {
                            waysWith += arc.Term == required ? all[arc.From] : with[arc.From];
                        }
                    }
                }

                all[node] = ways;
                if (!with.IsEmpty)
                {
                    with[node] = waysWith;
                }
            }
        }

        public override BigInteger To(int node) =>
            BigInteger.CreateChecked(_required == Arc.Nothing ? _all[node] : _withRequired[node]);

        public override List<int> PathAt(int node, BigInteger rank, ReadOnlySpan<bool> blocked)
        {
            var terms = new List<int>();
            var left = T.CreateChecked(rank);
            var owed = _required != Arc.Nothing;
            while (node != 0)
            {
                var arcs = _diagram.Into(node);
                for (var index = 0; ; index++)
                {
                    var arc = arcs[index];
                    var stillOwed = owed && arc.Term != _required;
                    var ways = !IsOpen(arc, blocked) ? T.Zero : stillOwed ? _withRequired[arc.From] : _all[arc.From];
                    if (left < ways)
                    {
                        (node, owed) = (arc.From, stillOwed);
                        if (arc.Term != Arc.Nothing)
                        {
                            terms.Add(arc.Term);
                        }

                        break;
                    }

                    left -= ways;
                }
            }

            return terms;
        }
    }
}
