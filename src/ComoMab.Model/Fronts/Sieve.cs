using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ComoMab.Model;

/// <summary>
/// Merges sorted runs of points into the distinct points that no other one beats. Points are rows of a flat array, and
/// are sorted from the highest down by the first objective, then the second, and so on.
/// </summary>
/// <param name="dimensions">The number of objectives.</param>
internal sealed class Sieve(int dimensions)
{
    private readonly int _comparisonsPerUnit = Math.Max(2, 24 / dimensions);
    private readonly List<int> _ends = [];
    private readonly Cover _farAhead = new(dimensions - 1);
    private readonly Cover _ahead = new(dimensions - 1);
    private long[] _points = [];
    private long[] _spare = [];

    public long BufferBytes => 8L * (_points.Length + _spare.Length);

    /// <summary>Becomes true when two runs have the same point.</summary>
    public bool MetRepeat { get; set; }

    /// <summary>The order of points: negative if the first comes first.</summary>
    public static int Order(ReadOnlySpan<long> first, ReadOnlySpan<long> second)
    {
        for (var j = 0; j < first.Length; j++)
        {
            if (first[j] != second[j])
            {
                return first[j] > second[j] ? -1 : 1;
            }
        }

        return 0;
    }

    public void Clear() => _ends.Clear();

    /// <summary>Adds a sorted run, moved by a vector unless that is empty.</summary>
    public void Add(ReadOnlySpan<long> run, ReadOnlySpan<long> shift)
    {
        var start = _ends.Count == 0 ? 0 : _ends[^1];
        var added = Buffers.Reserve(ref _points, start + run.Length)[start..];
        _ends.Add(start + run.Length);
        if (shift.Length == 2)
        {
            var by = Vector128.Create(shift);
            var points = MemoryMarshal.Cast<long, Vector128<long>>(run);
            var moved = MemoryMarshal.Cast<long, Vector128<long>>(added);
            for (var index = 0; index < points.Length; index++)
            {
                moved[index] = points[index] + by;
            }

            return;
        }

        run.CopyTo(added);
        for (var j = 0; j < shift.Length; j++)
        {
            var by = shift[j];
            for (var index = j; index < added.Length; index += shift.Length)
            {
                added[index] += by;
            }
        }
    }

    /// <summary>The points that are left, valid until the next call. They mean nothing if the budget ran out.</summary>
    public Span<long> Sift(DominanceRule dominance, WorkBudget budget)
    {
        // A balanced tree of merges moves each point log k times; one run after another would move it k times.
        var ends = CollectionsMarshal.AsSpan(_ends);
        for (; ends.Length > 1; ends = ends[..((ends.Length + 1) / 2)])
        {
            var merged = Buffers.Reserve(ref _spare, ends[^1]);
            for (int run = 0, start = 0, written = 0; run < ends.Length; run += 2)
            {
                int middle = ends[run], end = ends[Math.Min(run + 1, ends.Length - 1)];
                var (length, hasRepeat) = dimensions == 2
                    ? PlaneSieve.Merge(_points.AsSpan(start..end), middle - start, merged[written..], dominance)
                    : Merge(_points.AsSpan(start..middle), _points.AsSpan(middle..end), merged[written..]);
                written += length;
                MetRepeat = MetRepeat | hasRepeat;
                ends[run / 2] = written;
                start = end;
            }

            (_points, _spare) = (_spare, _points);
        }

        var points = _points.AsSpan(0, ends.IsEmpty ? 0 : ends[0]);
        return dimensions == 2 || _ends.Count < 2 ? points : points[..Filter(points, dominance, budget)];
    }

    private Merged Merge(ReadOnlySpan<long> first, ReadOnlySpan<long> second, Span<long> merged)
    {
        int a = 0, b = 0, written = 0, d = dimensions;
        while (a < first.Length && b < second.Length)
        {
            var order = Order(first.Slice(a, d), second.Slice(b, d));
            foreach (var value in order <= 0 ? first.Slice(a, d) : second.Slice(b, d))
            {
                merged[written++] = value;
            }

            a += order <= 0 ? d : 0;
            b += order >= 0 ? d : 0;
        }

        var rest = a < first.Length ? first[a..] : second[b..];
        rest.CopyTo(merged[written..]);
        return new Merged(written + rest.Length, written + rest.Length < first.Length + second.Length);
    }

    /// <summary>
    /// Only earlier points can beat a point, so a sweep settles the first objective and covers the rest.
    /// </summary>
    private int Filter(Span<long> points, DominanceRule dominance, WorkBudget budget)
    {
        _farAhead.Clear();
        _ahead.Clear();
        int kept = 0, far = 0, d = dimensions;
        var allowed = budget.Left * _comparisonsPerUnit;
        for (var at = 0; at < points.Length && _farAhead.Comparisons + _ahead.Comparisons <= allowed; at += d)
        {
            var point = points.Slice(at, d);
            for (; far < kept && points[far] > point[0] + dominance.Margins[0]; far += d)
            {
                _farAhead.Add(points.Slice(far + 1, d - 1));
            }

            if (dominance.Kind == FrontKind.Super ? IsExceeded(point[1..], dominance) : IsDominated(point[1..], dominance))
            {
                continue;
            }

            if (dominance.Kind == FrontKind.Pareto)
            {
                _ahead.Add(point[1..]);
            }

            foreach (var value in point)
            {
                points[kept++] = value;
            }
        }

        budget.Spend((_farAhead.Comparisons + _ahead.Comparisons + _comparisonsPerUnit - 1) / _comparisonsPerUnit);
        return kept;
    }

    private bool IsExceeded(ReadOnlySpan<long> rest, DominanceRule dominance)
    {
        Span<long> needed = stackalloc long[rest.Length];
        for (var j = 0; j < rest.Length; j++)
        {
            needed[j] = rest[j] + dominance.Margins[j + 1] + 1;
        }

        return _farAhead.Covers(needed);
    }

    private bool IsDominated(Span<long> rest, DominanceRule dominance)
    {
        if (!_ahead.Covers(rest))
        {
            return false;
        }

        var beaten = _farAhead.Covers(rest);
        for (var j = 0; j < rest.Length && !beaten; j++)
        {
            rest[j] += dominance.Margins[j + 1] + 1;
            beaten = _ahead.Covers(rest);
            rest[j] -= dominance.Margins[j + 1] + 1;
        }

        return beaten;
    }
}
