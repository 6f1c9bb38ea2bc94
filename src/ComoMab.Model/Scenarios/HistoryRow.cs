namespace ComoMab.Model;

/// <summary>An arm as a row of a log had it.</summary>
/// <param name="Index">Its index among the scenario's arms.</param>
/// <param name="Features">The row's value of each feature; empty if the log has none. A missing one is the arm's own.</param>
internal readonly record struct LoggedArm(int Index, ValueList<ContextValue> Features);

/// <summary>What a value was earned by: one arm in its place, or a whole action.</summary>
/// <param name="Context">The value of each part of the context.</param>
/// <param name="Arms">The arm, or the action's arms in rising order.</param>
/// <param name="Place">The arm's place in a ranking, from 0.</param>
internal readonly record struct Showing(ValueList<ContextValue> Context, ValueList<LoggedArm> Arms, int Place);

/// <summary>What some rows of a log tell of one objective.</summary>
/// <param name="Count">How many independent rewards of 0 or 1 would tell as much; 0 if the objective was not observed.</param>
/// <param name="Mean">Their mean, as a share of the range from its low end.</param>
internal readonly record struct WeighedMean(float Count, float Mean);

/// <summary>The rows of a log that show the same, as a history records them.</summary>
/// <param name="Showing">What they show.</param>
/// <param name="Means">What they tell of each objective.</param>
internal sealed record HistoryRow(Showing Showing, ValueList<WeighedMean> Means)
{
    /// <summary>Checks that recorded rows have the shape that a scenario gives.</summary>
    public static void Check(IReadOnlyList<HistoryRow> rows, Scenario scenario)
    {
        var isSound = rows.All(row => row.Showing is { Place: >= 0 and < Limits.Candidates, Arms.Count: > 0 and <= Limits.Candidates }
                && row.Means.Count == scenario.Objectives.Count
                && row.Means.All(each => each is { Count: >= 0 and <= 1e30f, Mean: >= 0 and <= 1 })
                && row.Showing.Arms.All(arm => arm.Index >= 0 && arm.Index < scenario.Arms.Count))
            && AreOf(scenario.Context, rows.Select(row => row.Showing.Context))
            && AreOf(scenario.Features, rows.SelectMany(row => row.Showing.Arms, (_, arm) => arm.Features).Where(all => all.Count > 0));
        if (!isSound)
        {
            throw Refuse.Invalid(
                "history",
                "Its rows do not fit the scenario's arms, objectives, context and features.",
                "Choose those in the scenario file, and keep them as they were read.");
        }
    }

    private static bool AreOf(IReadOnlyDictionary<string, FeatureKind> declared, IEnumerable<ValueList<ContextValue>> lists) =>
        lists.Distinct().All(values => values.Count == declared.Count && declared.Zip(values)
            .All(part => ContextRules.Read(part.First.Value, part.Second, "history", part.First.Key) == part.Second));
}
