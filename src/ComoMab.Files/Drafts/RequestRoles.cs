namespace ComoMab.Files;

/// <summary>Knows the columns of a log that shape its requests: a ranking's places, the rounds of whole actions, users and texts.</summary>
internal static class RequestRoles
{
    /// <summary>A text with fewer distinct values may as well be what is tried.</summary>
    private const int FewestTexts = 20;

    /// <summary>So many rounds whose rows share a value other than the usual one do not do so by chance.</summary>
    private const int FewestSharing = 10;

    /// <summary>
    /// Whether a column numbers the places of a list whose items are clicked. A leaderboard's ranks are hardly repeated, and the slots
    /// of a page need not be looked at in their order.
    /// </summary>
    public static bool IsPlace(SampledColumn column, TableSample sample) => ColumnWords.IsPlace(column.Name)
        && column is { IsWhole: true, IsFull: true, Least: 0 or 1, Most: < Limits.Candidates, Distinct: > 1 }
        && ColumnWords.Of(column.Name)[^1] is var word and not "slot" && (word != "rank" || 2 * column.Distinct <= sample.RowCount)
        && sample.Columns.Any(other => other.IsOutcome && (Vocabulary.GoodEvents.AnyIn(other.Name) || other.Name is "ctr" or "CTR"));

    public static bool IsUser(SampledColumn column) => Vocabulary.Users.Names(column.Name) && !ColumnWords.IsCount(column.Name)
        && !Vocabulary.Users.Any(word => ColumnWords.Of(column.Name)[0] == $"{word}s");

    /// <summary>Whether it holds what a request said, by its name and its spaces.</summary>
    public static bool IsText(SampledColumn column) => !column.IsNumeric && column.Cells.Any(cell => cell.Contains(' '))
        && Vocabulary.Texts.Names(ColumnWords.Of(column.Name).LastOrDefault(word => word != "text", "text"));

    public static bool IsSurelyText(SampledColumn column) => IsText(column) && column.Distinct > FewestTexts;

    /// <summary>The kind of a column of the context, as a scenario spells it.</summary>
    public static string KindOf(SampledColumn column) =>
        column is { IsNumeric: true, HasDurations: false, IsLabel: false } ? "number"
        : Array.Find(column.Cells, cell => cell.Length > 2) is ['[', .. var list]
            ? list.Any(unit => unit is '"' or '\'') ? "tags" : "vector"
        : IsText(column) || column.Cells.Any(cell => !ContextRules.IsCategory(cell))
            || (column.Distinct > FewestTexts && column.Cells.Average(cell => cell.Count(' ')) >= 3) ? "text"
        : "category";

    /// <summary>Whether a column may say which rows are one visit, and an outcome may belong to whole visits.</summary>
    public static bool IsVisit(SampledColumn column, TableSample sample) => column is { IsFull: true, IsOutcome: false }
        && !ColumnWords.IsCount(column.Name)
        && (Vocabulary.Decisions.Names(column.Name) || Vocabulary.Visits.Names(column.Name))
        && 2 * column.Distinct <= sample.RowCount + 1 && column.Distinct > 1
        && sample.Columns.Any(outcome => outcome != column && outcome is { IsNumeric: true, IsLabel: false, Distinct: > 1 }
            && !Vocabulary.Circumstances.AnyIn(outcome.Name) && IsShared(outcome, column) != false);

    /// <summary>Whether all the rows of a round have one value of an outcome; null if they may, or if only one of them has any.</summary>
    public static bool? IsShared(SampledColumn outcome, SampledColumn round)
    {
        var rounds = outcome.Numbers.Zip(round.Cells).GroupBy(row => row.Second, row => row.First).Where(rows => rows.Count() > 1)
            .Select(rows => rows.Where(double.IsFinite).ToList()).ToList();
        var shared = rounds.Where(values => values.Count > 1).CountBy(values => values[0]).Select(value => value.Value).ToList();
        return rounds.Count == 0 || rounds.Exists(values => values.Distinct().Count() > 1) ? false
            : shared.Sum() - shared.DefaultIfEmpty().Max() >= FewestSharing ? true
            : rounds.SelectMany(values => values).Distinct().Count() > 1 ? null
            : false;
    }
}
