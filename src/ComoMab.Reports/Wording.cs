using System.Globalization;
using System.Numerics;

namespace ComoMab.Reports;

/// <summary>Names and counts at a length that fits a chart.</summary>
internal static class Wording
{
    private const int MostArms = 20;
    private const int LongestName = 60;

    public static string Count(BigInteger count) => count < 1_000_000_000_000
        ? Refuse.Count(count)
        : count.ToString("0.##e0", CultureInfo.InvariantCulture);

    public static string Label(Objective objective) =>
        objective.Unit is { } unit ? $"{objective.Name} ({unit})" : objective.Name;

    public static string Direction(Objective objective) =>
        objective.Goal == Goal.Max ? "more is better" : "less is better";

    /// <summary>
    /// An action by its first arms. Items of a list may differ only in their weights, so those are given.
    /// </summary>
    public static IReadOnlyList<string> Action(Problem problem, Choice action)
    {
        var names = action.Arms.Take(MostArms).Select((arm, slot) =>
        {
            var weights =
                problem.Objectives.Select((_, j) => problem.Scenario.Actions.WeightOf(action, slot, j)).ToList();
            var factor = string.Join(
                '/', weights.Take(weights.Distinct().Count() == 1 ? 1 : weights.Count).Select(Refuse.Number));
            return (factor == "1" ? "" : $"{factor} × ") + Shortened(problem.Arms[arm].Name);
        });
        var rest = action.Arms.Count - MostArms;
        return rest > 0 ? [.. names, $"and {Refuse.Count(rest)} more"] : [.. names];
    }

    private static string Shortened(string name) => name.Length <= LongestName
        ? name
        : name[..(char.IsLowSurrogate(name[LongestName]) ? LongestName - 1 : LongestName)] + "…";
}
