namespace ComoMab.Model;

/// <summary>What an action is called. Items of a list may differ only in their weights, so those are part of the name.</summary>
internal static class ActionName
{
    public const string Times = " × ";

    /// <summary>For each arm of an action its weight, or one for each objective; null if every weight is 1.</summary>
    public static ValueList<IReadOnlyList<double>>? WeightsOf(ActionSet actions, int? item) =>
        (actions as ListActions)?.Items.ElementAtOrDefault(item ?? -1) is { } members
        && members.Any(member => member.Weights.Any(weight => weight != 1))
            ? members.Select(IReadOnlyList<double> (member) => member.Weights.ToValueList()).ToValueList()
            : null;

    /// <summary>Each arm with its weight, such as <c>0.8 × aws</c>.</summary>
    public static IEnumerable<string> Terms(IEnumerable<string> arms, IReadOnlyList<IReadOnlyList<double>>? weights) =>
        arms.Select((arm, slot) => weights is not null && Factor(weights[slot]) is not "1" and var factor ? factor + Times + arm : arm);

    public static string Of(IEnumerable<string> arms, IReadOnlyList<IReadOnlyList<double>>? weights) =>
        string.Join(", ", Terms(arms, weights));

    public static string Factor(IReadOnlyList<double> weights) =>
        string.Join('/', weights.Take(weights.Distinct().Count() == 1 ? 1 : weights.Count).Select(Refuse.Number));
}
