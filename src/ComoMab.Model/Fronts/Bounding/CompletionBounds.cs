using System.Numerics;
using System.Runtime.CompilerServices;

namespace ComoMab.Model;

/// <summary>
/// Drops partial sums that lead to nothing new. In each direction, a sum plus the best rest of a path bounds all its
/// completions. If those bounds leave out every corner of the known points, each completion is beaten by one of them.
/// </summary>
/// <param name="dimensions">The number of objectives.</param>
/// <param name="width">The words in a sum, of which the objectives come first.</param>
internal sealed class CompletionBounds(int dimensions, int width) : ISumFilter
{
    private Directions? _directions;
    private Vector<float>[] _terms = [];
    private Vector<float>[] _bestRest = [];
    private Vector<float>[] _bounds = [];
    private CornerTree? _corners;

    public long BufferBytes => 4L * Vector<float>.Count * (_terms.Length + _bestRest.Length + _bounds.Length);

    /// <summary>
    /// How near to the best a sum must be able to come, in some direction. Only infinity loses no action of the front.
    /// </summary>
    public float Tolerance { get; set; }

    private Directions Directions => _directions ?? throw new InvalidOperationException("Prepare comes first.");

    private CornerTree Targets => _corners ?? throw new InvalidOperationException("Aim comes first.");

    /// <summary>Finds the best rest of a path from each node, in each direction.</summary>
    public void Prepare(Diagram diagram, ReadOnlySpan<long> terms, ReadOnlySpan<bool> blocked, int mostTerms)
    {
        _directions = new Directions(dimensions, terms, blocked, mostTerms);
        var blocks = _directions.Blocks;
        _bounds = new Vector<float>[blocks];

        // Row 0 is for the arcs that add nothing.
        var projected = Buffers.Reserve(ref _terms, (blocked.Length + 1) * blocks);
        for (var term = 0; term < blocked.Length; term++)
        {
            if (!blocked[term])
            {
                _directions.Project(
                    terms.Slice(term * dimensions, dimensions), projected.Slice((term + 1) * blocks, blocks));
            }
        }

        var rest = Buffers.Reserve(ref _bestRest, diagram.NodeCount * blocks);
        rest.Fill(new Vector<float>(float.NegativeInfinity));
        rest[^blocks..].Clear();
        for (var node = diagram.Sink; node > 0; node--)
        {
            var own = rest.Slice(node * blocks, blocks);
            foreach (var arc in diagram.Into(node))
            {
                var from = rest.Slice(arc.From * blocks, own.Length);
                var added = projected.Slice((arc.Term + 1) * blocks, own.Length);
                for (var block = 0; block < own.Length; block++)
                {
                    from[block] = Vector.MaxNative(from[block], own[block] + added[block]);
                }
            }
        }
    }

    /// <summary>
    /// From now on, keeps only the sums that may reach a corner less the margins. It reorders the corners.
    /// </summary>
    public void Aim(List<long[]> corners, long[] margins, WorkBudget budget)
    {
        _corners = new CornerTree(corners, margins, Directions);
        budget.Spend((long)corners.Count * Directions.Count);
    }

    /// <summary>For each corner aimed at, in order, the tolerance that lets in all at or above it.</summary>
    public List<float> Depths() => Targets.Depths(_bestRest.AsSpan(0, _bounds.Length));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Keep(int node, Span<long> sums, WorkBudget budget)
    {
        var directions = Directions;
        var corners = Targets;
        Span<Vector<float>> bounds = _bounds;
        var rest = _bestRest.AsSpan(node * bounds.Length, bounds.Length);
        var best = _bestRest.AsSpan(0, bounds.Length);
        Vector<float> slack = new(directions.Slack), tolerance = new(Tolerance);
        var kept = 0;
        var testsBefore = corners.Tests;
        for (var at = 0; at < sums.Length; at += width)
        {
            var sum = sums.Slice(at, width);
            directions.Project(sum[..dimensions], bounds);
            var isNear = Vector<int>.Zero;
            for (var block = 0; block < bounds.Length; block++)
            {
                bounds[block] += rest[block] + slack;
                isNear |= Vector.GreaterThanOrEqual(bounds[block], best[block] - tolerance);
            }

            if (isNear != Vector<int>.Zero && corners.AnyWithin(bounds))
            {
                foreach (var value in sum)
                {
                    sums[kept++] = value;
                }
            }
        }

        budget.Spend(((4L * sums.Length / width) + corners.Tests - testsBefore) * (directions.Count + 16) / 64);
        return kept;
    }
}
