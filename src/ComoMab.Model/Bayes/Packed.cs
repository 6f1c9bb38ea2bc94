using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ComoMab.Model;

/// <summary>
/// Linear algebra on symmetric matrices that are stored as their lower triangles, row after row, so that a matrix grows by
/// appending. Sums run in four lanes and are never fused, with or without vector instructions, so all machines get the same bits.
/// </summary>
internal static class Packed
{
    private const int Lanes = 4;

    /// <summary>How many cells a matrix of so many rows has, which is also where its next row would start.</summary>
    public static int Size(int rows) => rows * (rows + 1) / 2;

    public static int Diagonal(int row) => Size(row) + row;

    /// <summary>The dot product of <paramref name="x"/> with as many leading values of <paramref name="y"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ref double a = ref MemoryMarshal.GetReference(x), b = ref MemoryMarshal.GetReference(y[..x.Length]);
        Vector256<double> even = default, odd = default;
        var at = 0;
        for (; at + (2 * Lanes) <= x.Length; at += 2 * Lanes)
        {
            even += Load(ref a, at) * Load(ref b, at);
            odd += Load(ref a, at + Lanes) * Load(ref b, at + Lanes);
        }

        if (at + Lanes <= x.Length)
        {
            even += Load(ref a, at) * Load(ref b, at);
            at += Lanes;
        }

        even += odd;
        var halves = even.GetLower() + even.GetUpper();
        var sum = halves[0] + halves[1];
        for (; at < x.Length; at++)
        {
            sum += x[at] * y[at];
        }

        return sum;
    }

    /// <summary>Adds a multiple of <paramref name="x"/> to as many leading values of <paramref name="y"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(Span<double> y, double factor, ReadOnlySpan<double> x)
    {
        ref double a = ref MemoryMarshal.GetReference(x), b = ref MemoryMarshal.GetReference(y[..x.Length]);
        var at = 0;
        for (var factors = Vector256.Create(factor); at + Lanes <= x.Length; at += Lanes)
        {
            (Load(ref b, at) + (factors * Load(ref a, at))).StoreUnsafe(ref b, (nuint)at);
        }

        for (; at < x.Length; at++)
        {
            y[at] += factor * x[at];
        }
    }

    /// <summary>Adds a multiple of x xᵀ to the leading rows of a matrix.</summary>
    public static void AddOuter(Span<double> matrix, double factor, ReadOnlySpan<double> x)
    {
        for (var row = 0; row < x.Length; row++)
        {
            if (x[row] != 0)
            {
                Add(matrix[Size(row)..], factor * x[row], x[..(row + 1)]);
            }
        }
    }

    /// <summary>A copy of a matrix whose row and column of some index are 0, but for their cell on the diagonal.</summary>
    public static double[] Without(double[] matrix, int index, double diagonal)
    {
        double[] copy = [.. matrix];
        copy.AsSpan(Size(index), index).Clear();
        for (var row = index; Size(row) < copy.Length; row++)
        {
            copy[Size(row) + index] = row == index ? diagonal : 0;
        }

        return copy;
    }

    /// <summary>Writes a matrix times a vector.</summary>
    public static void Multiply(ReadOnlySpan<double> matrix, ReadOnlySpan<double> x, Span<double> product)
    {
        for (var row = 0; row < x.Length; row++)
        {
            var cells = matrix.Slice(Size(row), row + 1);
            product[row] = Dot(cells, x);
            if (x[row] != 0)
            {
                Add(product, x[row], cells[..row]);
            }
        }
    }

    /// <summary>
    /// Replaces a positive semi-definite matrix A by the inverse of A + diag(ridge), through Cholesky's factor L: the inverse
    /// is L⁻ᵀ L⁻¹. No pivot is below its ridge, unless rounding has spoilt that row of A, which then counts as empty.
    /// </summary>
    public static void InvertWithRidge(Span<double> matrix, ReadOnlySpan<double> ridge)
    {
        Span<double> work = stackalloc double[ridge.Length];
        for (var row = 0; row < ridge.Length; row++)
        {
            // The earlier rows hold L⁻¹, so this row of L is their product with this row of A.
            var cells = matrix.Slice(Size(row), row + 1);
            for (var column = 0; column < row; column++)
            {
                work[column] = Dot(matrix.Slice(Size(column), column + 1), cells);
            }

            var pivot = cells[row] + ridge[row] - Dot(work[..row], work);
            var isSound = pivot >= ridge[row] / 2;
            cells.Clear();
            cells[row] = 1 / Math.Sqrt(isSound ? pivot : ridge[row]);
            for (var column = 0; isSound && column < row; column++)
            {
                Add(cells, -work[column] * cells[row], matrix.Slice(Size(column), column + 1));
            }
        }

        for (var row = 0; row < ridge.Length; row++)
        {
            var cells = matrix.Slice(Size(row), row + 1);
            cells.CopyTo(work);
            cells.Clear();
            AddOuter(matrix, 1, work[..(row + 1)]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Load(ref double first, int at) => Vector256.LoadUnsafe(ref first, (nuint)at);
}
