using FsCheck;
using FsCheck.Fluent;

namespace ComoMab.Tests;

/// <summary>Four vectors of one length, of small whole numbers so that ties are common. They shrink to fewer objectives and to 0.</summary>
public sealed record Vectors(int[] U, int[] V, int[] W, int[] Shift)
{
    public static Arbitrary<Vectors> Arbitrary() => Arb.From(
        from length in Gen.Choose(1, 5)
        from spread in Gen.Elements(1, 2, 9)
        from rows in Gen.Choose(-spread, spread).ArrayOf(length).ArrayOf(4)
        select Of(rows),
        vectors => vectors.Simpler());

    public override string ToString() => string.Join(" ", Rows.Select(row => $"({string.Join(", ", row)})"));

    private int[][] Rows => [U, V, W, Shift];

    private static Vectors Of(int[][] rows) => new(rows[0], rows[1], rows[2], rows[3]);

    private IEnumerable<Vectors> Simpler() =>
        Enumerable.Range(0, U.Length > 1 ? U.Length : 0).Select(j => Of([.. Rows.Select(row => row.Where((_, at) => at != j).ToArray())]))
            .Concat(
                from row in Enumerable.Range(0, 4)
                from j in Enumerable.Range(0, U.Length)
                where Rows[row][j] != 0
                select Of(
                    [.. Rows.Select((own, index) => own.Select((x, at) => index == row && at == j ? x - Math.Sign(x) : x).ToArray())]));
}
