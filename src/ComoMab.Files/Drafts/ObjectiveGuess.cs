using System.Globalization;

namespace ComoMab.Files;

/// <summary>An objective for a draft, with the reasons for its goal and its range.</summary>
/// <param name="Objective">As it is to be written.</param>
/// <param name="IsTotal">Whether its cells are sums.</param>
/// <param name="Guesses">Sentences on what was guessed.</param>
internal sealed record ObjectiveGuess(Objective Objective, bool IsTotal, IReadOnlyList<string> Guesses)
{
    /// <summary>Reads every row as the scenario will, so that each range holds all its values.</summary>
    public static List<ObjectiveGuess> From(TableFile file, TableSample sample, ColumnRoles roles, DraftChoices choices)
    {
        List<(string Name, List<SampledColumn> Columns)> groups = roles.IsWide
            ? [(choices.Objectives is [var given] ? given : "value", roles.Objectives)]
            : [.. roles.Objectives.Select(column => (column.Name, new List<SampledColumn> { column }))];
        CheckNames(choices, [.. groups.Select(group => group.Name)]);
        var open = groups.ConvertAll(group => Open(group.Name, group.Columns, choices));
        var totals =
            groups.ConvertAll(group => choices.Totals is { } named ? Has(named, group.Name) : group.Columns.TrueForAll(roles.IsTotal));
        var seen = groups.ConvertAll(_ => (Least: double.PositiveInfinity, Most: double.NegativeInfinity, IsWhole: true));
        using var table = file.Open([.. sample.Columns.Take(20).Select(column => column.Name)], isData: true);
        var numbers =
            new NumberReader(table, [.. roles.Objectives.Append(roles.Count).OfType<SampledColumn>().Select(column => column.Index)]);
        var skipped = new SkippedRows(table, sample.Skip, roles.Key.Select(column => column.Index));
        while (table.Next())
        {
            var count = skipped.HasCurrent() ? 0 : roles.Count is null ? 1 : numbers.Count(roles.Count.Index);
            for (var j = 0; j < groups.Count && count > 0; j++)
            {
                foreach (var column in groups[j].Columns)
                {
                    if (numbers.Number(column.Index, open[j]) / (totals[j] ? count : 1) is var value && !double.IsNaN(value))
                    {
                        var (least, most, isWhole) = seen[j];
                        seen[j] = (Math.Min(least, value), Math.Max(most, value), isWhole && double.IsInteger(value));
                    }
                }
            }
        }

        return [.. open.Select((objective, j) => Finish(objective, totals[j], seen[j], roles.Count is not null, choices))];
    }

    /// <summary>The unit of time that a column's name or its cells give; null if neither does.</summary>
    public static string? UnitOf(SampledColumn column) =>
        ColumnWords.Of(column.Name) is [.., var last] && last is not ("m" or "d" or "us" or "min" or "day" or "hour")
            && Durations.SecondsPer(last) > 0 && !column.Name.Contains('/', StringComparison.Ordinal)
            && !column.Name.Contains("per", StringComparison.Ordinal)
            ? last
            : !column.HasDurations ? null : column.Cells.Any(cell => cell.EndsWith("ms", StringComparison.Ordinal)) ? "ms" : "s";

    private static bool Has(IEnumerable<string> names, string name) => names.Any(other => Labels.SameColumn(other, name));

    private static void CheckNames(DraftChoices choices, List<string> objectives)
    {
        (string Flag, IEnumerable<string> Names)[] flags =
        [
            ("--min", choices.Min), ("--max", choices.Max), ("--totals", choices.Totals ?? []),
            ("--range", choices.Ranges.Select(range => range.Objective)),
        ];
        foreach (var (flag, names) in flags)
        {
            if (names.FirstOrDefault(name => !Has(objectives, name)) is { } stray)
            {
                throw Refuse.Invalid(
                    flag, $"{Refuse.Quote(stray)} is no objective.",
                    Spelling.Suggest(stray, objectives, "Add it to --objectives, or use one of"));
            }
        }

        if (choices.Min.FirstOrDefault(name => Has(choices.Max, name)) is { } both)
        {
            throw Refuse.Invalid("--min", $"{Refuse.Quote(both)} is also under --max.", "Give it one goal.");
        }
    }

    /// <summary>The objective with the user's range, or with one so wide that it settles no doubt about a cell.</summary>
    private static Objective Open(string name, List<SampledColumn> columns, DraftChoices choices)
    {
        var isShare = columns.Exists(column => column.HasPercentages);
        var isFraction = isShare && columns.TrueForAll(column => column is { Least: >= 0, Most: <= 1 });
        var (low, high) = choices.Ranges.Where(range => Labels.SameColumn(range.Objective, name))
            .Select(range => (range.Low, range.High)).LastOrDefault(isFraction ? (0, 1) : (-Limits.Magnitude, Limits.Magnitude));
        var isReserved = name.ToUpperInvariant() is "NAME" or "ARM" or "ROUND";
        return new Objective
        {
            Name = isReserved ? $"{name} value" : name,
            Column = isReserved ? name : null,
            Goal = Has(choices.Min, name) || (!Has(choices.Max, name) && !Vocabulary.Gains.AnyIn(name)
                && (Vocabulary.Losses.AnyIn(name) || columns.Exists(column => column.HasDurations))) ? Goal.Min : Goal.Max,
            Low = low,
            High = high,
            Unit = isShare ? (high >= 10 ? "%" : null) : UnitOf(columns[0]),
        };
    }

    private static ObjectiveGuess Finish(
        Objective objective, bool isTotal, (double Least, double Most, bool IsWhole) seen, bool hasCount, DraftChoices choices)
    {
        var name = objective.Column ?? objective.Name;
        var guesses = new List<string>();
        var quoted = Refuse.Quote(name);
        var isMin = objective.Goal == Goal.Min;
        if (!Has([.. choices.Min, .. choices.Max], name))
        {
            guesses.Add("A table cannot tell which way is better. " +
                $"For {quoted}, {(isMin ? "less" : "more")} is assumed ({(isMin ? "--max" : "--min")}).");
        }

        if (hasCount && choices.Totals is null)
        {
            guesses.Add($"The cells of {quoted} are taken for the {(isTotal ? "sums" : "means")} of each row's observations (--totals).");
        }

        if (!Has(choices.Ranges.Select(range => range.Objective), name))
        {
            var (least, most) = seen.Least <= seen.Most ? (seen.Least, seen.Most) : (0, 0);
            var isShare = least >= 0 && most <= 1 && objective.Unit is null && !Vocabulary.Sums.AnyIn(name);
            var isScale = seen.IsWhole && most <= 10 && objective.Unit is null;
            var (low, high) = isShare || objective.High == 1 ? (0, 1) : Around(least, most, isScale);

            // Means say little of single observations, and holding those within the means' range would bias them.
            var holds = !isShare && !hasCount;
            var beyond = holds ? ", and is held there" : isShare ? "" : ", but may well lie further out";
            objective = objective with { Low = low, High = high, OutOfRange = holds ? OutOfRange.Clamp : OutOfRange.Refuse };
            guesses.Add(string.Create(
                CultureInfo.InvariantCulture,
                $"The {(hasCount ? "means" : "values")} of {quoted} run from {least:G6} to {most:G6}. One observation is taken " +
                $"to lie in [{low}, {high}]{beyond} (--range)."));
        }

        return new ObjectiveGuess(objective, isTotal, guesses);
    }

    /// <summary>
    /// Round numbers a little beyond the values, or 0 where that is the natural end. A scale of ratings is taken as it is.
    /// </summary>
    private static (double Low, double High) Around(double least, double most, bool isScale)
    {
        var width = most - (least >= 0 ? 0 : least) is > 0 and var span ? span : Math.Max(1, Math.Abs(most));
        var step = Math.Pow(10, Math.Floor(Math.Log10(width))) / 2;
        return (least >= 0 ? 0 : Tidy(Math.Floor((least - (width / 10)) / step) * step),
            isScale && least >= 0 && most > 0 ? most : Tidy(Math.Ceiling((most + (width / 10)) / step) * step));

        static double Tidy(double value) =>
            double.Parse(value.ToString("G12", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }
}
