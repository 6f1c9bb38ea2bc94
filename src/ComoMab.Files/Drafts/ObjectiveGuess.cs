using System.Globalization;

namespace ComoMab.Files;

/// <summary>Settles the objectives of a draft: their goals, units and ranges, and what their cells stand for.</summary>
internal sealed class ObjectiveGuess(ColumnRoles roles, DraftChoices choices, Ask ask)
{
    private IEnumerable<string> Names => roles.IsWide
        ? [choices.Objectives is [var given] ? given : "value"]
        : roles.Objectives.Select(column => column.Name);

    /// <summary>The objectives with the user's ranges, or with ones so wide that they settle no doubt about a cell.</summary>
    public List<Objective> Open()
    {
        CheckNames();
        var whole = choices.PerAction ?? PerAction();
        return [.. Names.Select((name, j) => Open(name, roles.IsWide ? roles.Objectives : [roles.Objectives[j]]) with
        {
            Per = Has(whole, name) ? EarnedPer.Action : EarnedPer.Arm,
        })];
    }

    /// <summary>The objectives whose cells are sums.</summary>
    public List<string> Totals(List<Objective> objectives)
    {
        var kinds = roles.Objectives.ConvertAll(column => roles.Count is null ? false : IsTotal(column, roles.Count));
        return Some(objectives, choices.Totals ?? (!kinds.Contains(null) ? Where(j => kinds[j] == true) : AskWhich(
            $"Which columns hold the sum over a row's {Refuse.Quote(roles.Count!.Name)}, and not the mean?",
            new FlagChoice("--totals", null, "all hold means"),
            Names,
            Where(j => kinds[j] ?? LooksLikeTotal(roles.Objectives[j], roles.Count)))));
    }

    /// <summary>The objectives whose empty cells are 0.</summary>
    /// <param name="objectives">All objectives.</param>
    /// <param name="totals">Those whose cells are sums.</param>
    /// <param name="hasGaps">Whether the objective at an index has empty cells that nothing explains.</param>
    public List<string> Zeros(List<Objective> objectives, List<string> totals, Func<int, bool> hasGaps) =>
        Some(objectives, choices.Zeros ?? (Where(hasGaps).Count == 0 ? totals : AskWhich(
            "In which columns is an empty cell 0, and not a value that was never measured?",
            new FlagChoice("--zeros", null, "an empty cell was not measured"),
            Where(j => hasGaps(j) || totals.Contains(objectives[j].Name)),
            Where(j => totals.Contains(objectives[j].Name) || (hasGaps(j) && roles.Objectives[j] is { Least: > 0 } column
                && (column.Most == 1 || Vocabulary.Money.AnyIn(column.Name) || Vocabulary.GoodEvents.AnyIn(column.Name)))))));

    /// <summary>The objective with a range that holds all its values, and the sentence that says so if it is a guess.</summary>
    public (Objective Objective, string? Guess) WithRange(Objective objective, (double Least, double Most, bool IsWhole) seen)
    {
        var name = objective.Column ?? objective.Name;
        if (Has(choices.Ranges.Select(range => range.Objective), name))
        {
            return (objective, null);
        }

        var (least, most) = seen.Least <= seen.Most ? (seen.Least, seen.Most) : (0, 0);
        var isShare = least >= 0 && most <= 1 && objective.Unit is null && !Vocabulary.Money.AnyIn(name);
        var isScale = seen.IsWhole && most <= 10 && objective.Unit is null;
        var (low, high) = isShare || (objective.High == 1 && most <= 1) ? (0, 1) : Around(least, most, isScale);

        // Means say little of single observations, and holding those within the means' range would bias them.
        var holds = !isShare && roles.Count is null;
        var beyond = holds ? ", and is held there" : isShare ? "" : ", but may well lie further out";
        return (objective with { Low = low, High = high, OutOfRange = holds ? OutOfRange.Clamp : OutOfRange.Refuse }, string.Create(
            CultureInfo.InvariantCulture,
            $"The {(roles.Count is null ? "values" : "means")} of {Refuse.Quote(name)} run from {least:G6} to {most:G6}. One observation " +
            $"is taken to lie in [{low}, {high}]{beyond} (--range)."));
    }

    private static bool Has(IEnumerable<string> names, string name) => names.Any(other => Labels.SameColumn(other, name));

    private static List<string> Some(List<Objective> objectives, IReadOnlyList<string> names) =>
        [.. objectives.Where(each => Has(names, each.Column ?? each.Name) || Has(names, each.Name)).Select(each => each.Name)];

    /// <summary>Null if neither the name nor the cells settle it.</summary>
    private static bool? IsTotal(SampledColumn column, SampledColumn count) =>
        column.HasPercentages || Vocabulary.Means.AnyIn(column.Name) || column.Name.Contains('/', StringComparison.Ordinal) ? false
        : ColumnWords.Of(column.Name).Any(word => word == "sum" || (word == "total" && Vocabulary.Money.AnyIn(column.Name))) ? true
        : column.IsWhole && (Vocabulary.GoodEvents.AnyIn(column.Name) || Vocabulary.BadEvents.AnyIn(column.Name))
            && Vocabulary.GoalOf(column.Name).IsPlain ? true
        : Vocabulary.Money.Names(column.Name) && Vocabulary.Audiences.AnyIn(count.Name) ? true
        : null;

    private static bool LooksLikeTotal(SampledColumn column, SampledColumn count) => Vocabulary.Money.AnyIn(column.Name)
        || ((column.IsWhole || (Vocabulary.GoodEvents.AnyIn(column.Name) && column.Most > 1)) && count.Bounds(column));

    /// <summary>Round numbers a little beyond the values, or 0 where that is the natural end. A scale of ratings stays as it is.</summary>
    private static (double Low, double High) Around(double least, double most, bool isScale)
    {
        var width = most - (least >= 0 ? 0 : least) is > 0 and var span ? span : Math.Max(1, Math.Abs(most));
        var step = Math.Pow(10, Math.Floor(Math.Log10(width))) / 2;
        return (least >= 0 ? 0 : Tidy(Math.Floor((least - (width / 10)) / step) * step),
            isScale && least >= 0 && most > 0 ? most : Tidy(Math.Ceiling((most + (width / 10)) / step) * step));

        static double Tidy(double value) =>
            double.Parse(value.ToString("G12", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
    }

    /// <summary>The objectives that a whole action earns: all of a row of choices, or those that the rows of each round share.</summary>
    private List<string> PerAction()
    {
        if (roles.Choices.Count > 0 || roles.IsWide || choices.IsTrace || roles.Round is not { } round || !roles.HasArmsOncePerRound)
        {
            return Where(_ => roles.Choices.Count > 0);
        }

        var kinds = roles.Objectives.ConvertAll(column => RequestRoles.IsShared(column, round));
        return !kinds.Contains(null) ? Where(j => kinds[j] == true) : AskWhich(
            $"Which columns hold what all the arms of one {Refuse.Quote(round.Name)} earned together?",
            new FlagChoice("--per-action", null, "each arm earned its own"),
            Where(j => kinds[j] != false),
            Where(j => kinds[j] != false));
    }

    private List<string> Where(Func<int, bool> holds) => [.. Names.Where((_, j) => holds(j))];

    private List<string> AskWhich(string text, FlagChoice none, IEnumerable<string> names, List<string> likely)
    {
        var some = Names.Zip(roles.Objectives, (name, column) => new FlagChoice(none.Flag, name, column.Examples))
            .Where(choice => names.Contains(choice.Value)).ToList();
        var guess = likely.Count > 0 ? some.FindAll(choice => likely.Contains(choice.Value!)) : [none];
        return [.. ask(new Question(text, [.. some, none], guess, TakesSeveral: true)).Select(choice => choice.Value).OfType<string>()];
    }

    private void CheckNames()
    {
        (string Flag, IEnumerable<string> Names)[] flags =
        [
            ("--min", choices.Min), ("--max", choices.Max), ("--totals", choices.Totals ?? []), ("--zeros", choices.Zeros ?? []),
            ("--per-action", choices.PerAction ?? []),
            ("--range", choices.Ranges.Select(range => range.Objective)), ("--unit", choices.Units.Select(unit => unit.Objective)),
        ];
        foreach (var (flag, names) in flags)
        {
            if (names.FirstOrDefault(name => !Has(Names, name)) is { } stray)
            {
                throw Refuse.Invalid(
                    flag, $"{Refuse.Quote(stray)} is no objective.",
                        Spelling.Suggest(stray, Names, "Add it to --objectives, or use one of"));
            }
        }

        if (choices.Min.FirstOrDefault(name => Has(choices.Max, name)) is { } both)
        {
            throw Refuse.Invalid("--min", $"{Refuse.Quote(both)} is also under --max.", "Give it one goal.");
        }
    }

    private Objective Open(string name, List<SampledColumn> columns)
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
            Goal = Has(choices.Min, name) ? Goal.Min : Has(choices.Max, name) ? Goal.Max : GoalOf(name, columns[0]),
            Low = low,
            High = high,
            Unit = choices.Units.LastOrDefault(unit => Labels.SameColumn(unit.Objective, name)).Unit
                ?? (isShare ? (high >= 10 ? "%" : null) : UnitOf(name, columns[0])),
        };
    }

    private Goal GoalOf(string name, SampledColumn column)
    {
        var (goal, isPlain) = Vocabulary.GoalOf(name);
        FlagChoice more = new("--max", name, "more is better");
        FlagChoice less = new("--min", name, "less is better");

        // Money that is mostly 0 is more likely what customers spend than what they cost.
        var isIncome = !isPlain && Vocabulary.Money.Names(name) && 2 * column.Numbers.Count(0.0) > column.Numbers.Length;
        var guess = !isIncome && (goal == Goal.Min || (goal is null && column.HasDurations)) ? less : more;
        var question = new Question($"Which way is better for {Refuse.Quote(name)} ({column.Examples})?", [more, less], [guess]);
        return (isPlain ? guess : ask(question)[0]) == less ? Goal.Min : Goal.Max;
    }

    /// <summary>The unit of time that the name or the cells give; null if neither does.</summary>
    private string? UnitOf(string name, SampledColumn column)
    {
        if (ColumnWords.UnitOfTime(name) is not { } last)
        {
            return !column.HasDurations ? null : column.Cells.Any(cell => cell.EndsWith("ms", StringComparison.Ordinal)) ? "ms" : "s";
        }

        FlagChoice named = new("--unit", $"{name}={last}", "as its name says");
        FlagChoice milliseconds = new("--unit", $"{name}=ms", "as pandas writes every duration in JSON");
        var question = new Question($"What is the unit of {Refuse.Quote(name)} ({column.Examples})?", [named, milliseconds], [named]);
        return column.MayBeMilliseconds && Durations.SecondsPer(last) != 1e-3m && ask(question)[0] == milliseconds ? "ms" : last;
    }
}
