namespace ComoMab.App;

/// <summary>
/// Finds labels that differ only in letter case. They count apart, which may be meant, but is more often a slip that
/// makes a group, a node or an arm of its own.
/// </summary>
internal static class LookAlikes
{
    /// <summary>A sentence on the first such pair in the arms' names, and in each column that shapes the actions.</summary>
    public static IEnumerable<string> In(Scenario scenario)
    {
        IEnumerable<string[]> spaces = scenario.Actions switch
        {
            ChooseActions choose => choose.GroupLimits.Select(limit => limit.Column).Distinct().Select(c => new[] { c }),
            AssignActions assign => [[assign.Each], [assign.To]],
            PathActions => [["from", "to"]],
            _ => [],
        };
        foreach (var columns in spaces.Append(["name"]))
        {
            if (FirstPair(scenario.Arms.SelectMany(arm => columns.Select(arm.Cell)).OfType<string>()) is var (first, second))
            {
                yield return $"{Refuse.Quote(first)} and {Refuse.Quote(second)} under {Refuse.Some(columns)} differ only "
                    + "in letter case, and count as two. If they are one, spell them alike.";
            }
        }
    }

    private static (string, string)? FirstPair(IEnumerable<string> labels)
    {
        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var label in labels)
        {
            if (!seen.Add(label) && seen.TryGetValue(label, out var earlier) && earlier != label)
            {
                return (earlier, label);
            }
        }

        return null;
    }
}
