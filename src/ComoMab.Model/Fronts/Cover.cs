namespace ComoMab.Model;

/// <summary>
/// A set of points that says whether one of them is at least as high as a given point in every place.
/// </summary>
/// <param name="dimensions">The places in a point; may be 0.</param>
internal sealed class Cover(int dimensions)
{
    // Only points that no other covers are kept. In two places they are a staircase: first place down, second up.
    private long[] _points = [];
    private int _count;

    /// <summary>The comparisons with whole points so far. A staircase needs too few to count.</summary>
    public long Comparisons { get; private set; }

    public void Clear()
    {
        _count = 0;
        Comparisons = 0;
    }

    public bool Covers(ReadOnlySpan<long> point)
    {
        if (dimensions == 2)
        {
            var atLeast = CountAtLeast(point[0]);
            return atLeast > 0 && _points[(2 * atLeast) - 1] >= point[1];
        }

        for (var index = _count - 1; index >= 0; index--)
        {
            if (IsAtLeast(_points.AsSpan(index * dimensions, dimensions), point))
            {
                Comparisons += _count - index;
                return true;
            }
        }

        Comparisons += _count;
        return false;
    }

    public void Add(ReadOnlySpan<long> point)
    {
        if (Covers(point))
        {
            return;
        }

        var points = Buffers.Reserve(ref _points, (_count + 1) * dimensions);
        if (dimensions == 2)
        {
            int first = CountAtLeast(point[0] + 1), end = first;
            while (end < _count && points[(2 * end) + 1] <= point[1])
            {
                end++;
            }

            points[(2 * end)..(2 * _count)].CopyTo(points[(2 * (first + 1))..]);
            points[2 * first] = point[0];
            points[(2 * first) + 1] = point[1];
            _count += first + 1 - end;
            return;
        }

        var kept = 0;
        for (var index = 0; index < _count; index++)
        {
            var old = points.Slice(index * dimensions, dimensions);
            if (!IsAtLeast(point, old) && kept++ != index)
            {
                old.CopyTo(points[((kept - 1) * dimensions)..]);
            }
        }

        point.CopyTo(points[(kept * dimensions)..]);
        Comparisons += _count;
        _count = kept + 1;
    }

    private static bool IsAtLeast(ReadOnlySpan<long> high, ReadOnlySpan<long> low)
    {
        var signs = 0L;
        for (var j = 0; j < low.Length; j++)
        {
            signs |= high[j] - low[j];
        }

        return signs >= 0;
    }

    private int CountAtLeast(long first)
    {
        var low = 0;
        for (var length = _count; length > 0; length >>= 1)
        {
            var half = length >> 1;
            low += (int)((first - 1 - _points[2 * (low + half)]) >> 63) & (length - half);
        }

        return low;
    }
}
