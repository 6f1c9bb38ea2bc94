using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace ComoMab.Model;

/// <summary>
/// Says whether some corner is within given bounds in every direction. Corners that are close together share a node,
/// which holds their least projections, so that one failed test rules them all out.
/// </summary>
internal sealed class CornerTree
{
    private readonly Directions _directions;
    private readonly long[] _margins;

    // The nodes in preorder, each with the index of the node after its last descendant.
    private readonly Vector<float>[] _least;
    private readonly List<int> _after = [];
    private int _lastFit;

    /// <summary>The tree of some corners, each lowered by the margins.</summary>
    public CornerTree(List<long[]> corners, long[] margins, Directions directions)
    {
        _directions = directions;
        _margins = margins;
        _least = new Vector<float>[2 * corners.Count * directions.Blocks];
        Build(CollectionsMarshal.AsSpan(corners), 0);
        _lastFit = _after.Count - 1;
    }

    /// <summary>The nodes tested so far.</summary>
    public long Tests { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool AnyWithin(ReadOnlySpan<Vector<float>> bounds)
    {
        // Sums come in order, so the corner that let the last one pass is a good guess.
        if (Fits(_lastFit, bounds))
        {
            return true;
        }

        var after = CollectionsMarshal.AsSpan(_after);
        for (var node = 0; node < after.Length; Tests++)
        {
            if (!Fits(node, bounds))
            {
                node = after[node];
            }
            else if (after[node] == ++node)
            {
                _lastFit = node - 1;
                return true;
            }
        }

        return false;
    }

    /// <summary>For each corner, how far it lies inside some bounds, in the direction where that is least.</summary>
    public List<float> Depths(ReadOnlySpan<Vector<float>> bounds)
    {
        var depths = new List<float>();
        var highest = MemoryMarshal.Cast<Vector<float>, float>(bounds);
        foreach (var leaf in Enumerable.Range(0, _after.Count).Where(node => _after[node] == node + 1))
        {
            var own = MemoryMarshal.Cast<Vector<float>, float>(LeastAt(leaf));
            var depth = float.PositiveInfinity;
            for (var k = 0; k < own.Length; k++)
            {
                depth = Math.Min(depth, highest[k] - own[k]);
            }

            depths.Add(depth);
        }

        return depths;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private bool Fits(int node, ReadOnlySpan<Vector<float>> bounds)
    {
        var least = _least.AsSpan(node * bounds.Length, bounds.Length);
        var over = Vector<int>.Zero;
        for (var block = 0; block < bounds.Length; block++)
        {
            over |= Vector.GreaterThan(least[block], bounds[block]);
        }

        return over == Vector<int>.Zero;
    }

    private int Build(Span<long[]> corners, int depth)
    {
        var node = _after.Count;
        _after.Add(0);
        var least = LeastAt(node);
        if (corners.Length == 1)
        {
            _directions.Project([.. corners[0].Zip(_margins, (value, margin) => value - margin)], least);
        }
        else
        {
            least.Fill(new Vector<float>(float.PositiveInfinity));
            Halve(corners, depth, 2, node);
        }

        _after[node] = _after.Count;
        return node;
    }

    /// <summary>
    /// Splits the corners at their median in one objective after another, and makes the parts children.
    /// </summary>
    private void Halve(Span<long[]> corners, int depth, int times, int parent)
    {
        if (times == 0 || corners.Length == 1)
        {
            Span<Vector<float>> child = LeastAt(Build(corners, depth)), least = LeastAt(parent);
            for (var block = 0; block < least.Length; block++)
            {
                least[block] = Vector.Min(least[block], child[block]);
            }

            return;
        }

        // Two objectives give a staircase, which is already in order.
        if (_margins.Length > 2)
        {
            var j = depth % _margins.Length;
            corners.Sort((first, second) =>
                first[j] != second[j] ? first[j].CompareTo(second[j]) : Sieve.Order(first, second));
        }

        Halve(corners[..(corners.Length / 2)], depth + 1, times - 1, parent);
        Halve(corners[(corners.Length / 2)..], depth + 1, times - 1, parent);
    }

    private Span<Vector<float>> LeastAt(int node) => _least.AsSpan(node * _directions.Blocks, _directions.Blocks);
}
