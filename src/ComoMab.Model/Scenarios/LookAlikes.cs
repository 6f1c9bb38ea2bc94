using System.Text;

namespace ComoMab.Model;

/// <summary>
/// Finds labels that differ only in letter case, a final full stop, or the way in which their letters are stored. They count
/// apart, which may be meant, but is more often a slip that makes a group, a node or an arm of its own.
/// </summary>
internal static class LookAlikes
{
    private const int MostShown = 5;

    /// <summary>Sentences on the first such pairs in the arms' names, and in each column that shapes the actions or the model.</summary>
    public static IEnumerable<string> In(Scenario scenario)
    {
        IEnumerable<string[]> spaces = scenario.Actions switch
        {
            ChooseActions choose => choose.GroupLimits.Select(limit => new[] { limit.Column }),
            RankActions rank => rank.GroupLimits.Select(limit => new[] { limit.Column }),
            AssignActions assign => [[assign.Each], [assign.To], .. assign.GroupLimits.Select(limit => new[] { limit.Column })],
            PathActions => [["from", "to"]],
            _ => [],
        };
        return spaces.Concat(scenario.Features.Where(f => f.Value == FeatureKind.Category).Select(f => new[] { f.Key })).Append(["name"])
            .DistinctBy(columns => columns[0], StringComparer.OrdinalIgnoreCase)
            .SelectMany(columns => Among(scenario.Arms.SelectMany(arm => columns.Select(arm.Cell)).OfType<string>(), columns));
    }

    /// <summary>Sentences on the first such pairs among the labels of some columns.</summary>
    public static IEnumerable<string> Among(IEnumerable<string> labels, IEnumerable<string> columns) => Pairs(labels).Take(MostShown)
        .Select(pair => $"{Refuse.Quote(pair.First)} and {Refuse.Quote(pair.Second)} under {Refuse.Some(columns)} differ only in "
            + $"{DifferenceOf(pair.First, pair.Second)}, and count as two. If they are one, spell them alike.");

    private static IEnumerable<(string First, string Second)> Pairs(IEnumerable<string> labels)
    {
        var first = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase);
        foreach (var label in labels.Distinct(StringComparer.Ordinal))
        {
            var look = WithoutStop(PlainLetters(label));
            if (!first.TryAdd(look, label))
            {
                yield return (first[look], label);
            }
        }
    }

    private static string DifferenceOf(string first, string second) =>
        first.Equals(second, StringComparison.OrdinalIgnoreCase) ? "letter case"
        : WithoutStop(first) == WithoutStop(second) ? "a final full stop"
        : Accents.Composed(first) == Accents.Composed(second) ? "how an accent is stored"
        : PlainLetters(first) == PlainLetters(second) ? "the width or form of their characters"
        : "letter case, a final full stop or the form of their characters";

    private static string WithoutStop(string label) => label.TrimEnd('.', '。');

    private static string PlainLetters(string label) =>
        Ascii.IsValid(label) ? label : Accents.Composed(Accents.HalfWidth(label), NormalizationForm.FormKC);
}
