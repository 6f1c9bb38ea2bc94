using System.Globalization;

namespace ComoMab.Projections;

/// <summary>Figures for people, with no more digits than their spread supports.</summary>
internal static class SpreadText
{
    public const string Unknown = "unknown";

    /// <summary>The mean to three or four significant digits, but with one or two digits of its deviation.</summary>
    public static string Of(Spread? spread)
    {
        if (spread is not { Sd: { } sd })
        {
            return Of(spread?.Mean);
        }

        var size = Math.Max(Math.Abs(spread.Mean), sd);
        var decimals = DecimalsFor(size, size < 1 ? 3 : 4);

        // Equal figures can differ in their last bits, which is no spread worth showing.
        decimals = sd > size * 1e-9 ? Math.Clamp(decimals, DecimalsFor(sd, 1), DecimalsFor(sd, 2)) : decimals;
        return IsPlain(size)
            ? $"{Fixed(spread.Mean, decimals)} ± {Fixed(sd, decimals)}"
            : $"{Of(spread.Mean)} ± {Of(sd)}";
    }

    public static string Of(double? figure) => figure is not { } value ? Unknown
        : Math.Abs(value) is >= 1000 and < 1e12 ? Fixed(value, 0)
        : value.ToString(IsPlain(Math.Abs(value)) || value == 0 ? "G4" : "0.###e0", CultureInfo.InvariantCulture);

    private static bool IsPlain(double size) => size is >= 1e-4 and < 1e12;

    private static int DecimalsFor(double size, int digits) =>
        size > 0 ? Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(size))) : 0;

    private static string Fixed(double value, int decimals) =>
        value.ToString($"N{decimals}", CultureInfo.InvariantCulture);
}
