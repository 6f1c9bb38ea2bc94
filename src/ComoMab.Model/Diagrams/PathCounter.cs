using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ComoMab.Model;

/// <summary>
/// Counts the paths from node 0 to each node of a diagram, and finds the path of a given rank. Paths are ranked by
/// their last arc, then by the one before it, and so on, each in the diagram's order. A count is a row of 64-bit words
/// in one array, lowest first: a <see cref="BigInteger"/> for each of a million nodes would be ten times slower.
/// </summary>
/// <param name="mostPaths">No diagram that it is given has more paths.</param>
internal sealed class PathCounter(BigInteger mostPaths)
{
    private const long MostBitsInAll = 1L << 30;

    private readonly int _mostWords = (int)(mostPaths.GetBitLength() / 64) + 1;
    private Diagram _diagram = Diagram.OfSingles(0);
    private ulong[] _all = [];
    private ulong[] _withRequired = [];
    private int _required;
    private int _words;

    /// <summary>
    /// Whether the counts of a diagram fit 128 MB. A count has no more bits than the diagram has arcs.
    /// </summary>
    public static bool CanCount(Diagram diagram) =>
        (long)diagram.NodeCount * diagram.Arcs.Length <= MostBitsInAll
        || (long)diagram.NodeCount * MostBits(diagram) <= MostBitsInAll;

    /// <summary>The number of paths through a diagram.</summary>
    public static BigInteger Total(Diagram diagram)
    {
        var counter = new PathCounter(BigInteger.One << MostBits(diagram));
        counter.Count(diagram, []);
        return counter.To(diagram.Sink);
    }

    /// <summary>A few more bits than the count at any node has, from counts in floating point.</summary>
    private static int MostBits(Diagram diagram)
    {
        // A count is a mantissa from 1 to 2, times 2 to an exponent.
        var counts = new (double Mantissa, int Exponent)[diagram.NodeCount];
        counts[0] = (1, 0);
        var most = 0;
        for (var node = 1; node < counts.Length; node++)
        {
            var sum = 0.0;
            var exponent = 0;
            foreach (var arc in diagram.Into(node))
            {
                exponent = Math.Max(exponent, counts[arc.From].Exponent);
            }

            foreach (var arc in diagram.Into(node))
            {
                sum += counts[arc.From].Mantissa / (1L << Math.Min(62, exponent - counts[arc.From].Exponent));
            }

            var carry = BitOperations.Log2((ulong)sum);
            counts[node] = (sum / (1L << carry), exponent + carry);
            most = Math.Max(most, exponent + carry);
        }

        return most + 2;
    }

    /// <summary>Counts the paths without a blocked term (none if the span is empty), and with a required one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Count(Diagram diagram, ReadOnlySpan<bool> blocked, int required = Arc.Nothing)
    {
        var words = _mostWords <= 4 ? _mostWords : (MostBits(diagram) / 64) + 1;
        _diagram = diagram;
        _required = required;
        _words = words;
        var all = Buffers.Reserve(ref _all, diagram.NodeCount * words);
        var with = Buffers.Reserve(ref _withRequired, required == Arc.Nothing ? 0 : all.Length);
        all.Clear();
        with.Clear();
        all[0] = 1;
        for (var node = 1; node < diagram.NodeCount; node++)
        {
            foreach (var arc in diagram.Into(node))
            {
                if (!arc.IsOpen(blocked))
                {
                    continue;
                }

                Add(all.Slice(node * words, words), all.Slice(arc.From * words, words));
                if (!with.IsEmpty)
                {
                    var ways = arc.Term == required ? all : with;
                    Add(with.Slice(node * words, words), ways.Slice(arc.From * words, words));
                }
            }
        }
    }

    public BigInteger To(int node) => Read(_required == Arc.Nothing ? _all : _withRequired, node);

    /// <summary>The terms of a path that was counted, from its last arc back.</summary>
    public List<int> PathAt(int node, BigInteger rank, ReadOnlySpan<bool> blocked)
    {
        var terms = new List<int>();
        for (var owed = _required != Arc.Nothing; node != 0;)
        {
            var arcs = _diagram.Into(node);
            var index = 0;
            for (; index < arcs.Length - 1; index++)
            {
                var counts = owed && arcs[index].Term != _required ? _withRequired : _all;
                var ways = arcs[index].IsOpen(blocked) ? Read(counts, arcs[index].From) : 0;
                if (rank < ways)
                {
                    break;
                }

                rank -= ways;
            }

            node = arcs[index].From;
            owed = owed && arcs[index].Term != _required;
            if (arcs[index].Term != Arc.Nothing)
            {
                terms.Add(arcs[index].Term);
            }
        }

        return terms;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(Span<ulong> sum, ReadOnlySpan<ulong> added)
    {
        var carry = 0UL;
        for (var index = 0; index < sum.Length; index++)
        {
            ulong first = sum[index], second = added[index], both = first + second + carry;
            sum[index] = both;
            carry = ((first & second) | ((first | second) & ~both)) >> 63;
        }
    }

    private BigInteger Read(ulong[] counts, int node)
    {
        var words = counts.AsSpan(node * _words, _words);
        return words[1..].ContainsAnyExcept(0UL)
            ? new BigInteger(MemoryMarshal.AsBytes(words), isUnsigned: true)
            : words[0];
    }
}
