using System.Globalization;

namespace ComoMab.Projections;

/// <summary>How one way of choosing compares with another.</summary>
public enum Finding
{
    /// <summary>The data cannot tell.</summary>
    Unclear,

    /// <summary>It is better in some objective, and shown to be worse in none.</summary>
    Better,

    /// <summary>It is worse in some objective, and shown to be better in none.</summary>
    Worse,

    /// <summary>It is better in one objective and worse in another.</summary>
    Mixed,
}

internal static class Findings
{
    /// <summary>What the interval of a difference in one objective shows.</summary>
    public static Finding Of(Objective objective, double low, double high) => !(low > 0 || high < 0) ? Finding.Unclear
        : low > 0 == (objective.Goal == Goal.Max) ? Finding.Better : Finding.Worse;

    /// <summary>A difference and its interval for a sentence, such as "0.12 ms less (0.05 to 0.2)". The interval lacks 0.</summary>
    public static string Gap(Objective objective, double value, double low, double high) =>
        $"{Figure(Math.Abs(value))}{(objective.Unit is { } unit ? $" {unit}" : "")} {(value > 0 ? "more" : "less")} a decision "
        + $"({((value > 0 ? low : -high) is var near && near < Math.Abs(value) / 100 ? "almost 0" : Figure(near))} to "
        + $"{Figure(value > 0 ? high : -low)})";

    public static string Percent(double share) => $"{Refuse.Number(Math.Round(100 * share))} %";

    /// <summary>Three significant digits, and every digit before the point.</summary>
    public static string Figure(double value) => (value + 0.0).ToString(
        Math.Abs(value) switch
        {
            >= 100 and < 1e12 => "#,0",
            0 or (>= 1e-4 and < 100) => "G3",
            _ => "0.##e0",
        },
        CultureInfo.InvariantCulture);
}
