namespace ComoMab.Files;

// What a number must be to serve as a reward, a total, a count or a part of a context.
internal sealed partial class NumberReader
{
    private const int MostRememberedCategories = 100_000;

    private readonly Dictionary<string, (long Count, string First)> _held = [];
    private readonly Dictionary<string, string> _categories = new(StringComparer.Ordinal);

    /// <summary>What else may mend a value outside its range, as a sentence with a space before it.</summary>
    public string RangeHint { get; init; } = "";

    /// <summary>The value of an objective in the current row, within its range; NaN if the cell is empty.</summary>
    public double Value(int column, Objective objective) => Within(column, objective, Number(column, objective));

    /// <summary>What a cell stands for, held within the objective's range or refused.</summary>
    public double Within(int column, Objective objective, double value)
    {
        if (double.IsNaN(value) || objective.Admits(value))
        {
            return value;
        }

        return objective.OutOfRange == OutOfRange.Clamp ? Hold(column, objective, value) : throw new RefusalException(
            Resolution.OutOfRange(table.PlaceOf(column), value, objective).Refusal with
            {
                Code = RefusalKind.OutOfRange,
                Location = table.LocationOf(column) with { Objective = objective.Name },
                Remedy = $"Correct the value, widen the objective's range, or give it \"outOfRange\": \"clamp\".{RangeHint}",
            });
    }

    /// <summary>The sum of <paramref name="count"/> values in a cell; NaN if it is empty.</summary>
    public double Total(int column, Objective objective, long count) => table.TryNumber(column, out var typed) ? typed
        : Number(column, objective with { Low = Math.Max(1, count) * objective.Low, High = Math.Max(1, count) * objective.High });

    /// <summary>The mean of one or more values whose sum a cell stands for, within the objective's range.</summary>
    public double MeanOfTotal(int column, Objective objective, double total, long count)
    {
        // The slack is for a sum that another program has rounded.
        var mean = total / count;
        var held = Math.Clamp(mean, objective.Low, objective.High);
        return Math.Abs(mean - held) <= 1e-12 * objective.Width ? held
            : objective.OutOfRange == OutOfRange.Clamp ? Hold(column, objective, mean)
            : throw Misfit(column, objective, total, count);
    }

    public RefusalException Misfit(int column, Objective objective, double total, long count) => table.BadCell(
        column,
        $"The total {Refuse.Number(total)} is " + (total > count * objective.High
            ? $"above the count times the top of the range, {Refuse.Count(count)} × {Refuse.Number(objective.High)}."
            : $"below the count times the bottom of the range, {Refuse.Count(count)} × {Refuse.Number(objective.Low)}."),
        count == 0
            ? "The arm's other rows have no room for it. Correct the row, or list the arm under \"skip\"."
            : "Correct the row, check which column is the count, or widen the objective's range, which is that of one observation.");

    /// <summary>How many observations the current row stands for.</summary>
    public long Count(int column)
    {
        if (!table.IsTyped(column) && table.Cell(column) is [_, .., ',' or '.', _, _, _] text
            && Numeral.Read(text) is { IsOpen: true, IsPercentage: false, Mark: var mark } && (mark, table.Separator) is not ('.', ','))
        {
            // A count has no fraction, so 1,234 groups thousands. So does 2,000 between commas, or among plain whole numbers.
            LookAhead();
            if (!_sawPoint && !_sawComma && (!text.EndsWith("000") || table.Separator == ','
                || table.FirstCells([column]).Exists(cell => Numeral.IsDigits(cell))))
            {
                Learn(mark == ',' ? '.' : ',');
            }
        }

        var count = Number(column);
        return count is >= 0 and <= Limits.Count && double.IsInteger(count) ? (long)count
            : double.IsNaN(count) ? throw table.EmptyCell(column, "Give the number of observations that the row stands for.")
            : throw table.BadCell(
                column,
                $"{Refuse.Quote(table.Cell(column).ToString())} is not a count.",
                "Give the number of observations that the row stands for, a whole number from 0 to 1e15.");
    }

    /// <summary>A cell as a part of a context. It is missing if it is empty or, in place of a number, says so as R and SQL do.</summary>
    public ContextValue Context(int column, FeatureKind kind, string name)
    {
        if (kind == FeatureKind.Number)
        {
            return table.TryNumber(column, out var typed) ? typed
                : CellText.SaysMissing(table.Cell(column)) ? default(ContextValue) : Number(column);
        }

        var label = Label(column);
        if (kind != FeatureKind.Category)
        {
            return ContextRules.Read(kind, label.ToString(), table.RowPlace, name);
        }

        if (!_categories.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(label, out var category))
        {
            var written = label.ToString();
            category = ContextRules.Read(kind, Labels.MeaningOf(written), table.RowPlace, name).Text ?? "";
            _ = _categories.Count < MostRememberedCategories && _categories.TryAdd(written, category);
        }

        return category.Length == 0 ? default(ContextValue) : category;
    }

    /// <summary>Once all rows are read, says how many values were held within their range.</summary>
    public void NoticeHeld()
    {
        foreach (var (objective, (count, first)) in _held)
        {
            table.Notice($"{Refuse.Count(count)} {(count == 1 ? "value" : "values")} of {Refuse.Quote(objective)} outside the range " +
                $"{(count == 1 ? "is" : "are")} held at its end; the first is {first}.{RangeHint}");
        }
    }

    private double Hold(int column, Objective objective, double value)
    {
        _held[objective.Name] = _held.TryGetValue(objective.Name, out var held)
            ? (held.Count + 1, held.First)
            : (1, $"{Refuse.Quote(table.Cell(column).ToString())} in {table.LineWord} {table.Line}");
        return objective.Held(value);
    }
}
