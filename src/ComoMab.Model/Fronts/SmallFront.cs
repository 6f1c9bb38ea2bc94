using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ComoMab.Model;

/// <summary>
/// The super Pareto front of a few listed actions. Values change little between rounds, so each action is first held
/// against the one that last beat it, and only those that pass are compared with each other. That saves time and
/// changes no result: whatever is beaten is beaten by an action of the front, and those always pass.
/// </summary>
internal sealed class SmallFront
{
    /// <summary>Lower than any sum: it beats nothing.</summary>
    private const long Bottom = -(1L << 62);

    private readonly int _dimensions;
    private readonly int _termCount;
    private readonly (int Action, int Term)[] _parts;
    private readonly long[] _sums;
    private readonly int[] _beatenBy;
    private readonly int[] _passed;
    private readonly int[] _front;

    // The sums of the actions that passed, one objective after another, each padded to whole vectors.
    private readonly long[] _columns;

    public SmallFront(ActionTable table, int dimensions)
    {
        // First terms come before second ones, so that no addition waits for the one before it.
        _parts =
        [
            .. Enumerable.Range(0, table.Count)
                .SelectMany(action => table.TermsOf(action).ToArray().Select((term, slot) => (slot, action, term)))
                .Order().Select(part => (part.action, part.term)),
        ];
        _termCount = _parts.Max(part => part.Term) + 1;
        (_dimensions, _sums) = (dimensions, new long[table.Count * dimensions]);
        (_beatenBy, _passed, _front) = (new int[table.Count], new int[table.Count], new int[table.Count]);
        _columns = new long[(table.Count + Vector<long>.Count) * dimensions];
    }

    /// <summary>The actions on the front, in order, of those without a blocked term.</summary>
    public ReadOnlySpan<int> Of(ReadOnlySpan<long> terms, ReadOnlySpan<bool> blocked)
    {
        var count = _dimensions == 2 && blocked.IsEmpty ? ScreenPlane(terms) : Screen(terms, blocked);
        var passed = _passed.AsSpan(0, count);
        int d = _dimensions, stride = (count + Vector<long>.Count - 1) & -Vector<long>.Count;
        for (var j = 0; j < d && count > 0; j++)
        {
            var column = _columns.AsSpan(j * stride, stride);
            new Vector<long>(Bottom).CopyTo(column[^Vector<long>.Count..]);
            for (var index = 0; index < passed.Length; index++)
            {
                column[index] = _sums[(passed[index] * d) + j];
            }
        }

        var columns = MemoryMarshal.Cast<long, Vector<long>>(_columns.AsSpan(0, stride * d));
        var size = 0;
        foreach (var action in passed)
        {
            var own = _sums.AsSpan(action * d, d);
            if ((d != 2 || IsAnyAbove(columns, own[0], own[1])) && FirstAbove(columns, own) is >= 0 and var winner)
            {
                _beatenBy[action] = passed[winner];
            }
            else
            {
                _front[size++] = action;
            }
        }

        return _front.AsSpan(0, size);
    }

    /// <summary>Most actions that pass are on the front, so this looks at every block and branches once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool IsAnyAbove(ReadOnlySpan<Vector<long>> columns, long x, long y)
    {
        ReadOnlySpan<Vector<long>> xs = columns[..(columns.Length >> 1)], ys = columns.Slice(xs.Length, xs.Length);
        Vector<long> ownX = new(x), ownY = new(y), signs = Vector<long>.Zero;
        for (var block = 0; block < xs.Length; block++)
        {
            signs |= (ownX - xs[block]) & (ownY - ys[block]);
        }

        return Vector.LessThanAny(signs, Vector<long>.Zero);
    }

    private static int FirstAbove(ReadOnlySpan<Vector<long>> columns, ReadOnlySpan<long> own)
    {
        for (int block = 0, blocks = columns.Length / own.Length; block < blocks; block++)
        {
            var above = Vector<long>.AllBitsSet;
            for (var j = 0; j < own.Length; j++)
            {
                above &= Vector.GreaterThan(columns[(j * blocks) + block], new Vector<long>(own[j]));
            }

            if (above != Vector<long>.Zero)
            {
                return (block * Vector<long>.Count) + Vector.IndexOfWhereAllBitsSet(above);
            }
        }

        return -1;
    }

    /// <summary>Adds up the actions, and lists those that their last winner no longer beats.</summary>
    private int Screen(ReadOnlySpan<long> terms, ReadOnlySpan<bool> blocked)
    {
        var d = _dimensions;
        Array.Clear(_sums);
        foreach (var (action, term) in _parts)
        {
            var isOut = _sums[action * d] == Bottom || (!blocked.IsEmpty && blocked[term]);
            for (var j = 0; j < d; j++)
            {
                _sums[(action * d) + j] = isOut ? Bottom : _sums[(action * d) + j] + terms[(term * d) + j];
            }
        }

        var count = 0;
        for (var action = 0; action < _passed.Length; action++)
        {
            var signs = 0L;
            for (var j = 0; j < d; j++)
            {
                signs |= _sums[(_beatenBy[action] * d) + j] - _sums[(action * d) + j] - 1;
            }

            _passed[count] = action;
            count += signs < 0 && _sums[action * d] != Bottom ? 1 : 0;
        }

        return count;
    }

    /// <summary>The same where a point is one 128-bit vector and nothing is blocked.</summary>
    private int ScreenPlane(ReadOnlySpan<long> terms)
    {
        // Every index was made here from the table, so one check of the length covers them all.
        ArgumentOutOfRangeException.ThrowIfLessThan(terms.Length, 2 * _termCount);
        ref var values = ref MemoryMarshal.GetReference(MemoryMarshal.Cast<long, Vector128<long>>(terms));
        ref var sums = ref MemoryMarshal.GetReference(MemoryMarshal.Cast<long, Vector128<long>>(_sums.AsSpan()));
        foreach (var (action, term) in _parts.AsSpan(0, _passed.Length))
        {
            Unsafe.Add(ref sums, action) = Unsafe.Add(ref values, term);
        }

        foreach (var (action, term) in _parts.AsSpan(_passed.Length))
        {
            Unsafe.Add(ref sums, action) += Unsafe.Add(ref values, term);
        }

        var (beatenBy, passed, count) = (_beatenBy, _passed, 0);
        for (var action = 0; action < beatenBy.Length; action++)
        {
            // Both sign bits are set, which makes 3, if the action is behind in both objectives.
            var lead = Unsafe.Add(ref sums, action) - Unsafe.Add(ref sums, beatenBy[action]);
            passed[count] = action;
            count += (6 - (int)lead.ExtractMostSignificantBits()) >> 2;
        }

        return count;
    }
}
