namespace ComoMab.Model.Tests;

public class PortableMathTests
{
    [Fact]
    public void Log_is_within_four_units_in_the_last_place()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 100_000; trial++)
        {
            // Any positive double, subnormal ones included, and one near 1, where the logarithm is small.
            var any = BitConverter.Int64BitsToDouble(random.NextInt64(1, 0x7FF0000000000000));
            var nearOne = 1 + Math.ScaleB(random.NextDouble() - 0.5, -random.Next(50));
            Assert.InRange(UnitsApart(Math.Log(any), PortableMath.Log(any)), 0, 4);
            Assert.InRange(UnitsApart(Math.Log(nearOne), PortableMath.Log(nearOne)), 0, 4);
        }
    }

    [Fact]
    public void Exp_is_within_four_units_in_the_last_place()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 100_000; trial++)
        {
            var x = Math.ScaleB((random.NextDouble() * 1417) - 708, -random.Next(20));
            Assert.InRange(UnitsApart(Math.Exp(x), PortableMath.Exp(x)), 0, 4);
        }
    }

    [Theory]
    [InlineData(0, double.NegativeInfinity)]
    [InlineData(1, 0)]
    [InlineData(-1, double.NaN)]
    [InlineData(double.NaN, double.NaN)]
    [InlineData(double.PositiveInfinity, double.PositiveInfinity)]
    public void Log_has_the_usual_edges(double x, double expected) => Assert.Equal(expected, PortableMath.Log(x));

    [Theory]
    [InlineData(0, 1)]
    [InlineData(-709, 0)]
    [InlineData(710, double.PositiveInfinity)]
    [InlineData(double.NegativeInfinity, 0)]
    [InlineData(double.NaN, double.NaN)]
    public void Exp_has_the_usual_edges(double x, double expected) => Assert.Equal(expected, PortableMath.Exp(x));

    [Fact]
    public void LambertW_inverts_w_times_e_to_the_w()
    {
        // The omega constant, OEIS A030178.
        Assert.Equal(0.5671432904097838, PortableMath.LambertW(1), 1e-15);
        for (var w = 1e-200; w < 450; w *= 1.7)
        {
            Assert.Equal(1, PortableMath.LambertW(w * Math.Exp(w)) / w, 1e-14);
        }
    }

    [Fact]
    public void The_bits_that_stored_runs_depend_on_never_change()
    {
        double[] inputs = [.. Enumerable.Range(1, 2000).Select(step => step * step / 7001.0)];
        Assert.Equal("5df56625f49a1693", Fingerprint.Of(inputs.Select(PortableMath.Log)));
        Assert.Equal("6ac7606571ee4c0d", Fingerprint.Of(inputs.Select(x => PortableMath.Exp(x - 300))));
        Assert.Equal("939d3bf1beb7cfa0", Fingerprint.Of(inputs.Select(PortableMath.LambertW)));
    }

    private static long UnitsApart(double a, double b) =>
        Math.Abs(BitConverter.DoubleToInt64Bits(a) - BitConverter.DoubleToInt64Bits(b));
}
