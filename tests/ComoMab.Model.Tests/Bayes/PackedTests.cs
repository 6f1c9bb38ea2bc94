using MathNet.Numerics.LinearAlgebra;

namespace ComoMab.Model.Tests;

public class PackedTests
{
    [Theory]
    [InlineData(1)]
    [InlineData(4)]
    [InlineData(13)]
    [InlineData(30)]
    public void Products_and_inverses_are_those_of_a_library(int size)
    {
        var random = new Random(size);
        var rows = Matrix<double>.Build.Dense(1 + (size / 2), size, (_, _) => random.NextDouble() - 0.5);
        var (ridge, x) = (Vector<double>.Build.Dense(size, _ => 0.01 + random.NextDouble()), rows.Row(0).Map(Math.Cos));
        var (packed, product) = (new double[Packed.Size(size)], new double[size]);

        rows.ToRowArrays().ToList().ForEach(row => Packed.AddOuter(packed, 2, row));
        Packed.InvertWithRidge(packed, ridge.ToArray());
        Packed.Multiply(packed, x.ToArray(), product);

        var expected = ((2 * rows.TransposeThisAndMultiply(rows)) + Matrix<double>.Build.DiagonalOfDiagonalVector(ridge)).Solve(x);
        Assert.All(product.Index(), cell => Assert.Equal(expected[cell.Index], cell.Item, 1e-9));
    }

    [Fact]
    public void A_row_that_rounding_has_spoilt_counts_as_empty()
    {
        double[] spoilt = [1, 50, 1];

        Packed.InvertWithRidge(spoilt, [1, 4]);

        Assert.Equal([0.5, 0, 0.25], spoilt.Select(cell => Math.Round(cell, 12)));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(-3e-7)]
    [InlineData(2e-4)]
    [InlineData(-7.5)]
    [InlineData(1e9)]
    [InlineData(double.MinValue)]
    public void Asinh_is_that_of_the_platform(double x) => Assert.Equal(Math.Asinh(x), Asinh.Of(x), 1e-11 * Math.Abs(Math.Asinh(x)));
}
