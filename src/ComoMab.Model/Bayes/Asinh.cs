namespace ComoMab.Model;

/// <summary>The inverse hyperbolic sine, which is x near 0 and grows like a logarithm far from it, so it tames heavy tails.</summary>
internal static class Asinh
{
    /// <summary>ln(x + √(x² + 1)), with the same bits on every machine.</summary>
    public static double Of(double x)
    {
        var size = Math.Abs(x);
        return size < 1e-4 ? x : Math.CopySign(
            size > 1e8 ? PortableMath.Log(size) + PortableMath.Ln2 : PortableMath.Log(size + Math.Sqrt((size * size) + 1)), x);
    }
}
