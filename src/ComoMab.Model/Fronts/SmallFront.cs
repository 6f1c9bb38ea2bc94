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
/// <remarks>
/// Vector code is not compiled ahead of time, and is very slow until it is optimised, so that is asked for at once.
/// </remarks>
internal sealed class SmallFront
{
    /// <summary>Lower than any sum: it beats nothing.</summary>
    private const long Bottom = -(1L << 62);

    private readonly int _dimensions;
    private readonly (int Action, int Term)[] _parts;
    private readonly int _termCount;

    // Each action's first two terms; empty unless all have two.
    private readonly (uint First, uint Second)[] _pairs = [];
    private readonly long[] _sums;
    private readonly int[] _beatenBy;
    private readonly int[] _passed;
    private readonly int[] _front;

    // The sums of the actions that passed, one objective after another, each padded to whole vectors.
    private readonly long[] _columns;

    public SmallFront(ActionTable table, int dimensions)
    {
        // First terms come before second ones, so that no addition waits for the one before it.
        _parts = new (int, int)[Enumerable.Range(0, table.Count).Sum(action => table.TermsOf(action).Length)];
        for (int slot = 0, filled = 0; filled < _parts.Length; slot++)
        {
            for (var action = 0; action < table.Count; action++)
            {
                if (slot < table.TermsOf(action).Length)
                {
                    _parts[filled++] = (action, table.TermsOf(action)[slot]);
                    _termCount = Math.Max(_termCount, table.TermsOf(action)[slot] + 1);
                }
            }
        }

        if (Enumerable.Range(0, table.Count).All(action => table.TermsOf(action).Length >= 2))
        {
            _pairs = new (uint, uint)[table.Count];
            for (var action = 0; action < table.Count; action++)
            {
                _pairs[action] = ((uint)table.TermsOf(action)[0], (uint)table.TermsOf(action)[1]);
            }
        }

        _dimensions = dimensions;
        _sums = new long[table.Count * dimensions];
        _beatenBy = new int[table.Count];
        _passed = new int[table.Count];
        _front = new int[table.Count];
        _columns = new long[(table.Count + Vector<long>.Count) * dimensions];
    }

    /// <summary>The actions on the front, in order, of those without a blocked term.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ReadOnlySpan<int> Of(ReadOnlySpan<long> terms, ReadOnlySpan<bool> blocked)
    {
        var count = _dimensions == 2 && blocked.IsEmpty ? ScreenPlane(terms) : Screen(terms, blocked);
        var passed = _passed.AsSpan(0, count);
        int blocks = (count + Vector<long>.Count - 1) / Vector<long>.Count, stride = blocks * Vector<long>.Count;
        for (var j = 0; j < _dimensions && count > 0; j++)
        {
            var column = _columns.AsSpan(j * stride, stride);
            new Vector<long>(Bottom).CopyTo(column[^Vector<long>.Count..]);
            for (var index = 0; index < passed.Length; index++)
            {
                column[index] = _sums[(passed[index] * _dimensions) + j];
            }
        }

        var columns = MemoryMarshal.Cast<long, Vector<long>>(_columns.AsSpan(0, stride * _dimensions));
        var size = 0;
        foreach (var action in passed)
        {
            var own = _sums.AsSpan(action * _dimensions, _dimensions);
            var winner = own.Length == 2 ? FirstAbove(columns, own[0], own[1]) : FirstAbove(columns, own);
            if (winner >= 0)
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int FirstAbove(ReadOnlySpan<Vector<long>> columns, long x, long y)
    {
        ReadOnlySpan<Vector<long>> xs = columns[..(columns.Length / 2)], ys = columns.Slice(xs.Length, xs.Length);
        Vector<long> ownX = new(x), ownY = new(y);
        for (var block = 0; block < xs.Length; block++)
        {
            var above = Vector.GreaterThan(xs[block], ownX) & Vector.GreaterThan(ys[block], ownY);
            if (above != Vector<long>.Zero)
            {
                return (block * Vector<long>.Count) + Vector.IndexOfWhereAllBitsSet(above);
            }
        }

        return -1;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int ScreenPlane(ReadOnlySpan<long> terms)
    {
        // Every index comes from the table, so one check of the terms' length stands for those of each access.
        ref var values = ref MemoryMarshal.GetReference(MemoryMarshal.Cast<long, Vector128<long>>(terms[..(2 * _termCount)]));
        ref var sums = ref MemoryMarshal.GetReference(MemoryMarshal.Cast<long, Vector128<long>>(_sums.AsSpan()));
        var pairs = _pairs;
        for (var action = 0; action < pairs.Length; action++)
        {
            Unsafe.Add(ref sums, (uint)action) = Unsafe.Add(ref values, pairs[action].First) + Unsafe.Add(ref values, pairs[action].Second);
        }

        if (pairs.Length == 0)
        {
            Array.Clear(_sums);
        }

        foreach (var (action, term) in _parts.AsSpan(2 * pairs.Length))
        {
            Unsafe.Add(ref sums, (uint)action) += Unsafe.Add(ref values, (uint)term);
        }

        var beatenBy = _beatenBy;
        ref var passed = ref MemoryMarshal.GetArrayDataReference(_passed);
        nuint count = 0;
        for (var action = 0; action < beatenBy.Length; action++)
        {
            // Both bits are set if the action is behind in both objectives.
            var behind = (Unsafe.Add(ref sums, (uint)action) - Unsafe.Add(ref sums, (uint)beatenBy[action])).ExtractMostSignificantBits();
            Unsafe.Add(ref passed, count) = action;
            count += (6 - behind) >> 2;
        }

        return (int)count;
    }
}
