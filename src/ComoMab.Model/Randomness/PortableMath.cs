namespace ComoMab.Model;

/// <summary>
/// Functions built from + − × ÷ and √ alone, which give the same bits on every machine. <see cref="Math.Log(double)"/>
/// and <see cref="Math.Exp"/> do not, so a policy or an environment that used them might fail to verify elsewhere.
/// </summary>
public static class PortableMath
{
    internal const double Ln2 = 0.6931471805599453;

    // ln 2 in two parts. The first has 32 significant bits, so its product with an exponent is exact.
    private const double Ln2High = 2977044471.0 / 4294967296.0;
    private const double Ln2Low = 1.9082149292705877e-10;

    /// <summary>The natural logarithm, within a few units in the last place; NaN below 0.</summary>
    public static double Log(double x)
    {
        if (!(x > 0 && double.IsNormal(x)))
        {
            return x == 0 ? double.NegativeInfinity
                : x > 0 && double.IsSubnormal(x) ? Log(x * (1L << 54)) - (54 * Ln2)
                : x > 0 ? x : double.NaN;
        }

        // x = m · 2^e with m in [√½, √2), and ln m = 2 artanh s = 2 (s + s³/3 + s⁵/5 + …) with s = (m − 1)/(m + 1).
        const long RootOfHalf = 0x3FE6A09E667F3BCD;
        var bits = BitConverter.DoubleToInt64Bits(x);
        var e = (bits - RootOfHalf) >> 52;
        var m = BitConverter.Int64BitsToDouble(bits - (e << 52));
        double s = (m - 1) / (m + 1), z = s * s, w = z * z;
        var odd = (1.0 / 3) + (w * ((1.0 / 7) + (w * ((1.0 / 11) + (w * ((1.0 / 15) + (w * (1.0 / 19))))))));
        var even = (1.0 / 5) + (w * ((1.0 / 9) + (w * ((1.0 / 13) + (w * ((1.0 / 17) + (w * (1.0 / 21))))))));
        return (e * Ln2High) + ((2 * s) + ((2 * s * ((z * odd) + (w * even))) + (e * Ln2Low)));
    }

    /// <summary>e to the power <paramref name="x"/>, within a few units in the last place; 0 below −708.</summary>
    public static double Exp(double x)
    {
        if (!(x >= -708 && x <= 709))
        {
            return x < 0 ? 0 : x > 0 ? double.PositiveInfinity : x;
        }

        // x = k ln 2 + r with |r| ≤ ½ ln 2, and e^r by its Taylor series.
        var k = Math.Round(x / Ln2);
        var r = x - (k * Ln2High) - (k * Ln2Low);
        var sum = 0.0;
        foreach (var coefficient in InverseFactorials)
        {
            sum = (sum * r) + coefficient;
        }

        return sum * BitConverter.Int64BitsToDouble(((long)k + 1023) << 52);
    }

    /// <summary>Lambert's W for x > 0: the w with w·e^w = x, by Newton's method on w + ln w = ln x.</summary>
    internal static double LambertW(double x)
    {
        var w = x < 1 ? x / (1 + x) : Log(1 + x);
        for (var step = 0; step < 12; step++)
        {
            w = w * (1 + Log(x / w)) / (1 + w);
        }

        return w;
    }

    private static ReadOnlySpan<double> InverseFactorials =>
    [
        1.0 / 6227020800, 1.0 / 479001600, 1.0 / 39916800, 1.0 / 3628800, 1.0 / 362880, 1.0 / 40320, 1.0 / 5040,
        1.0 / 720, 1.0 / 120, 1.0 / 24, 1.0 / 6, 1.0 / 2, 1, 1,
    ];

    internal static double Logistic(double logit) => 1 / (1 + Exp(-logit));
}
