using System.Globalization;
using System.Numerics;

namespace ComoMab.Reports;

/// <summary>Names and counts at a length that fits a chart.</summary>
internal static class Wording
{
    private const int MostArms = 20;

    public static string Count(BigInteger count) => count < 1_000_000_000_000
        ? Refuse.Count(count)
        : count.ToString("0.##e0", CultureInfo.InvariantCulture);

    public static string Label(Objective objective) =>
        objective.Unit is { } unit ? $"{objective.Name} ({unit})" : objective.Name;

    public static string Direction(Objective objective) =>
        objective.Goal == Goal.Max ? "more is better" : "less is better";

    public static string Heading(Objective objective) => $"{Label(objective)} {(objective.Goal == Goal.Max ? '↑' : '↓')}";

    public static IReadOnlyList<string> Action(Problem problem, Choice action) =>
        FirstTerms(problem.NamesOf(action.Arms), ActionName.WeightsOf(problem.Scenario.Actions, action.Item));

    public static string Name(IReadOnlyList<string> arms, IReadOnlyList<IReadOnlyList<double>>? weights) =>
        string.Join(", ", FirstTerms(arms, weights));

    private static List<string> FirstTerms(IReadOnlyList<string> arms, IReadOnlyList<IReadOnlyList<double>>? weights) =>
    [
        .. ActionName.Terms(arms.Take(MostArms), weights),
        .. arms.Count > MostArms ? [$"and {Refuse.Count(arms.Count - MostArms)} more"] : Array.Empty<string>(),
    ];
}
