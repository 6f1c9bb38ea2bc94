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

    /// <summary>With more digits in a range that is narrow for its size, and where the figure would read as an end of its range.</summary>
    public static string Of(double? figure, Objective objective)
    {
        if (figure is not { } value)
        {
            return Unknown;
        }

        var width = objective.Width;
        var gap = Math.Min(Math.Abs(value - objective.Low), Math.Abs(value - objective.High));
        var step = Math.Min(
            Math.Max(Math.Abs(objective.Low), Math.Abs(objective.High)) > 5 * width ? width / 1000 : double.MaxValue,
            gap > 1e-9 * width && gap < 5e-4 * Math.Abs(value) ? gap / 10 : double.MaxValue);
        return step == double.MaxValue || !IsPlain(Math.Abs(value)) ? Of(figure)
            : value.ToString("#,0." + new string('#', Math.Min(15, DecimalsFor(step * (1 + 1e-6), 1))), CultureInfo.InvariantCulture);
    }

    public static string Of(Spread? spread, Objective objective) =>
        spread is { Sd: { } sd } && sd > 1e-9 * Math.Abs(spread.Mean) ? Of(spread)
            : Of(spread?.Mean, objective) + (spread?.Sd is null ? "" : " ± 0");

    private static bool IsPlain(double size) => size is >= 1e-4 and < 1e12;

    private static int DecimalsFor(double size, int digits) =>
        size > 0 ? Math.Max(0, digits - 1 - (int)Math.Floor(Math.Log10(size))) : 0;

    private static string Fixed(double value, int decimals) =>
        value.ToString($"N{decimals}", CultureInfo.InvariantCulture);
}
