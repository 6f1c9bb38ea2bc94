namespace ComoMab.Model;

/// <summary>Finds the arms that a user means.</summary>
internal static class ArmNames
{
    /// <summary>
    /// The indices, in rising order, for texts that are each a name, <c>COLUMN=VALUE</c>, or several of these with
    /// commas between them. A name wins over the other readings, so any arm can be named.
    /// </summary>
    public static ValueList<int> Resolve(Problem problem, IReadOnlyList<string> texts, string place) =>
        texts.Count == 0 ? ValueList<int>.Empty
        : texts.Distinct().SelectMany(text => Match(problem, text, place)).Distinct().Order().ToValueList();

    private static IEnumerable<int> Match(Problem problem, string text, string place)
    {
        if ((problem.FindArm(text) ?? problem.FindArm(text.AsSpan().Trim())) is { } named)
        {
            return [named];
        }

        var parts = text.Split('=', 2, StringSplitOptions.TrimEntries);
        List<int> matches = parts.Length < 2 ? []
            : [.. Enumerable.Range(0, problem.Arms.Count).Where(arm => problem.Arms[arm].Cell(parts[0]) == parts[1])];
        return matches.Count > 0 ? matches
            : text.Contains(',') ? text.Split(',').Distinct().SelectMany(part => Match(problem, part, place))
            : parts.Length < 2 ? [problem.IndexOf(text, place)]
            : throw NoSuchCell(problem, parts[0], parts[1], place);
    }

    private static RefusalException NoSuchCell(Problem problem, string column, string value, string place)
    {
        var values = problem.Arms.Select(arm => arm.Cell(column)).OfType<string>().Distinct().ToList();
        var columns = problem.Arms.SelectMany(arm => arm.Columns.Keys).Prepend("name").Distinct();
        return values.Count == 0
            ? Refuse.Invalid(
                place, $"The arms have no column {Refuse.Quote(column)}.", Spelling.Suggest(column, columns))
            : Refuse.Invalid(
                place,
                $"No arm has {Refuse.Quote(value)} in the column {Refuse.Quote(column)}.",
                $"Use one of {Refuse.Some(values)}.");
    }
}
