using System.Buffers;

namespace ComoMab.Files;

/// <summary>Knows the lines of sums that spreadsheets and reports add, which would otherwise pass for arms.</summary>
internal static class SumRows
{
    private static readonly SearchValues<string> s_stems =
        SearchValues.Create(
            ["tota", "sum", "gesamt", "aggregate", "overall", "average", "mean", "計", "计"], StringComparison.OrdinalIgnoreCase);

    public static bool LooksLikeOne(string label, bool isLast) => label.TrimEnd(':', ' ').ToUpperInvariant() is var text
        && (text is "TOTAL" or "TOTALS" or "SUBTOTAL" or "AGGREGATED" or "AGGREGATE" or "OVERALL" or "GESAMT" or "GESAMTERGEBNIS"
                or "SUMME" or "INSGESAMT" or "TOTALE" or "TOTAAL" or "TOTAL GÉNÉRAL" or "TOTAL GENERAL" or "合計" or "合计" or "总计"
            || text.StartsWith("TOTAL:", StringComparison.Ordinal) || text.EndsWith(" TOTAL", StringComparison.Ordinal)
            || (isLast && text is "ALL" or "SUM" or "SUMMARY" or "AVERAGE" or "AVG" or "MEAN"));

    /// <summary>Whether the current row's first cell has a label such as Total. This is quick enough to ask of every row.</summary>
    public static bool IsCurrent(TableReader table) => table.Label is var text
        && text.ContainsAny(s_stems) && LooksLikeOne(text.ToString(), isLast: true);

    /// <summary>Refuses a last row that can hardly be anything else, and gives a notice for arms that may be sums.</summary>
    /// <param name="table">The table, read to its end.</param>
    /// <param name="arms">The arms that its rows made.</param>
    /// <param name="lastPlace">The place of the last row, if that row made the last arm.</param>
    /// <param name="labelsOf">The cells that name an arm.</param>
    public static void Check(TableReader table, IReadOnlyList<Arm> arms, string? lastPlace, Func<Arm, IEnumerable<string>> labelsOf)
    {
        if (lastPlace is not null && arms[^1].Name.TrimEnd(':').ToUpperInvariant() is "TOTAL" or "TOTALS" or "GRAND TOTAL" or "SUBTOTAL")
        {
            throw Refuse.Invalid(
                lastPlace,
                $"The last row, {Refuse.Quote(arms[^1].Name)}, looks like a line of sums.",
                "Remove it, or list it under \"skip\". If it is an arm, move it up.");
        }

        var sums = arms.SelectMany(
            (arm, index) => labelsOf(arm).Where(label => LooksLikeOne(label, lastPlace is not null && index == arms.Count - 1)));
        if (sums.Distinct().ToList() is [_, ..] found)
        {
            table.Notice($"{Refuse.Some(found)} may be a line of sums, but counts as an arm. If it is none, list it under \"skip\".");
        }
    }
}
