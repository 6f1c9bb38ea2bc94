using System.Globalization;

namespace ComoMab.App;

/// <summary>
/// Reads the numbers of one table. A number such as 1,234 has two readings. The table's other numbers settle which
/// mark is the decimal one; failing that, the convention of its separator; failing that, it is refused.
/// </summary>
/// <param name="table">The table.</param>
/// <param name="columns">All its columns of numbers.</param>
internal sealed class NumberReader(TableReader table, IReadOnlyList<int> columns)
{
    private const NumberStyles Plain =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private const int MostRememberedCategories = 100_000;

    private static readonly NumberFormatInfo s_decimalComma =
        NumberFormatInfo.ReadOnly(new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "" });

    private readonly Dictionary<int, char> _currencies = [];
    private readonly Dictionary<string, (long Count, string First)> _held = [];
    private readonly Dictionary<string, string> _categories = new(StringComparer.Ordinal);
    private bool _sawPoint;
    private bool _sawComma;
    private bool _lookedAhead;
    private (char Mark, RefusalException Doubt)? _firstGuess;

    /// <summary>What else may mend a value outside its range, as a sentence with a space before it.</summary>
    public string RangeHint { get; init; } = "";

    /// <summary>The value of an objective in the current row, within its range; NaN if the cell is empty.</summary>
    public double Value(int column, Objective objective)
    {
        var value = Number(column, objective);
        if (double.IsNaN(value) || objective.Admits(value))
        {
            return value;
        }

        return objective.OutOfRange == OutOfRange.Clamp ? Hold(column, objective, value) : throw new RefusalException(
            Resolution.OutOfRange(table.PlaceOf(column), value, objective).Refusal with
            {
                Code = RefusalCode.OutOfRange,
                Location = table.LocationOf(column) with { Objective = objective.Name },
                Remedy = $"Correct the value, widen the objective's range, or give it \"outOfRange\": \"clamp\".{RangeHint}",
            });
    }

    /// <summary>The mean of <paramref name="count"/> values whose sum is in the cell; NaN if the cell is empty.</summary>
    public double MeanOfTotal(int column, Objective objective, long count)
    {
        var (low, high) = (count * objective.Low, count * objective.High);
        var total = table.TryNumber(column, out var typed) ? typed : Number(column, objective with { Low = low, High = high });

        // The slack is for a sum that another program has rounded.
        var slack = 1e-12 * (high - low);
        return !(total < low - slack || total > high + slack) ? Math.Clamp(total / count, objective.Low, objective.High)
            : objective.OutOfRange == OutOfRange.Clamp && count > 0 ? Hold(column, objective, total / count)
            : throw table.BadCell(
                column,
                $"The total {Refuse.Number(total)} is {(total > high ? "above" : "below")} the count times the " +
                $"{(total > high ? "top" : "bottom")} of the range, {Refuse.Count(count)} × " +
                $"{Refuse.Number(total > high ? objective.High : objective.Low)}.",
                "Correct the row, check which column is the count, or widen the objective's range, which is that of one observation.");
    }

    /// <summary>How many observations the current row stands for.</summary>
    public long Count(int column)
    {
        // A count has no fraction, so 1,234 and 1.234 can only be groups of thousands, and so is 2,000 between commas.
        if (!table.IsTyped(column) && table.Cell(column) is { Length: >= 5 } text && text[^4] is ',' or '.'
            && Numeral.Read(text) is { IsOpen: true, IsPercentage: false } open
            && (!text.EndsWith("000") || (open.Mark, table.Separator) is (',', ',')))
        {
            LookAhead();
            if (open.Mark == ',' ? !_sawComma : !_sawPoint && table.Separator != ',')
            {
                Learn(open.Mark == ',' ? '.' : ',');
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

    /// <summary>The finite number in a cell of the current row; NaN if the cell is empty.</summary>
    public double Number(int column, Objective? objective = null)
    {
        if (table.TryNumber(column, out var value))
        {
            var mayBeDays = table.HidesFraction(column) && Durations.SecondsPer(objective?.Unit) is > 0 and < 86400 and var unit
                && objective!.Admits(value * 86400 / (double)unit);
            return mayBeDays ? throw table.BadCell(
                column,
                $"{Refuse.Number(value)} is shown as 0, and is ambiguous: pandas stores a duration so, in days.",
                $"Give the column a format of time if it holds days, or a format with decimals if it holds {objective!.Unit}.") : value;
        }

        var text = table.Cell(column);
        if (text.IsEmpty)
        {
            return double.NaN;
        }

        // Most cells are plain, and teach nothing new about the decimal mark.
        var format = _sawComma && !_sawPoint ? s_decimalComma : NumberFormatInfo.InvariantInfo;
        var settled = _sawPoint != _sawComma || (table.Separator == ',' && _firstGuess?.Mark == '.');
        if ((settled || !text.Contains('.')) && double.TryParse(text, Plain, format, out value)
            && double.IsFinite(value))
        {
            return value;
        }

        if (bool.TryParse(text, out var flag))
        {
            return flag ? 1 : 0;
        }

        if (objective is not null && Durations.Read(table, column, objective) is { } duration)
        {
            return duration;
        }

        var (plain, shift) = Settle(column, objective);
        value = double.Parse(Shifted(plain, shift), Plain, CultureInfo.InvariantCulture);
        return double.IsFinite(value) ? value : throw NotANumber(column);
    }

    /// <summary>
    /// The number in a cell that is not empty, exactly, written with a point and without an exponent.
    /// </summary>
    public string Exact(int column)
    {
        var (plain, shift) = Settle(column, objective: null);
        return decimal.TryParse(Shifted(plain, shift), Plain, CultureInfo.InvariantCulture, out var value)
            ? value.ToString(CultureInfo.InvariantCulture)
            : throw NotANumber(column);
    }

    /// <summary>A cell that labels an arm. In a table of decimal commas, a label such as 2,4 becomes 2.4.</summary>
    public ReadOnlySpan<char> Label(int column)
    {
        var text = table.Text(column);
        var comma = text.IndexOf(',');
        if (comma < 0 || !Numeral.IsDigits(text[..comma].TrimStart('-')) || !Numeral.IsDigits(text[(comma + 1)..]))
        {
            return text;
        }

        LookAhead();
        return !_sawPoint && (_sawComma || table.Separator == ';') ? text.ToString().Replace(',', '.') : text;
    }

    /// <summary>Moves the decimal point in the text, where dividing would round twice.</summary>
    private static string Shifted(string plain, int shift)
    {
        var at = plain.AsSpan().IndexOfAny('e', 'E');
        return shift == 0 ? plain
            : at < 0 ? FormattableString.Invariant($"{plain}e{shift}")
            : int.TryParse(plain.AsSpan(at + 1), CultureInfo.InvariantCulture, out var exponent)
                ? FormattableString.Invariant($"{plain[..at]}e{(long)exponent + shift}")
                : plain;
    }

    private RefusalException Ambiguous(int column, string text) => table.BadCell(
        column,
        $"{Refuse.Quote(text)} is ambiguous: the table does not show whether its mark is decimal or groups thousands.",
        "Write the numbers without groups of thousands and with one decimal mark, such as 1234.0 or 1.2340.");

    /// <summary>The digits of a cell, and the power of ten to scale them by.</summary>
    private (string Plain, int Shift) Settle(int column, Objective? objective)
    {
        var text = table.Cell(column);
        if (objective?.Unit is { } unit and not "%" && text.EndsWith(unit, StringComparison.Ordinal))
        {
            text = text[..^unit.Length].TrimEnd();
        }

        var numeral = Numeral.Read(text) ?? throw NotANumber(column);
        if (numeral.Currency != '\0' && !_currencies.TryAdd(column, numeral.Currency)
            && _currencies[column] != numeral.Currency)
        {
            throw table.BadCell(
                column,
                $"The column has amounts in both {_currencies[column]} and {numeral.Currency}.",
                "Convert them to one currency.");
        }

        var shift = numeral.IsPercentage ? PercentShift(column, objective) : 0;
        if (table.IsTyped(column))
        {
            return (numeral.Plain, shift);
        }

        if (!numeral.IsOpen)
        {
            Learn(numeral.Mark);
            return (numeral.Plain, shift);
        }

        LookAhead();
        var thousands = double.Parse(Shifted(numeral.Plain, shift + 3), CultureInfo.InvariantCulture);

        // A range that values may overstep settles nothing.
        var bounded = objective is { OutOfRange: OutOfRange.Refuse } ? objective : null;
        var mark = (_sawPoint, _sawComma, table.Separator, numeral.Mark) switch
        {
            (true, false, _, _) or (false, false, ',', '.') => '.',
            (false, true, not ',', _) or (false, true, _, ',') or (false, false, ';', ',') => ',',
            (false, false, _, '.') when bounded?.Admits(thousands) == false => '.',
            (false, false, ',', ',') when bounded?.Admits(thousands / 1000) == false => '.',
            _ => throw Ambiguous(column, text.ToString()),
        };
        _firstGuess ??= (mark, Ambiguous(column, text.ToString()));
        return _firstGuess.Value.Mark == mark
            ? (numeral.Plain, mark == numeral.Mark ? shift : shift + 3)
            : throw Ambiguous(column, text.ToString());
    }

    /// <summary>50% is 50 of an objective that is measured in per cent, and 0.5 of one that is a fraction.</summary>
    private int PercentShift(int column, Objective? objective) => objective switch
    {
        { Unit: "%" } or { High: 100, Low: 0 } => 0,
        null or { High: < 10, Low: > -10 } => -2,
        _ => throw table.BadCell(
            column,
            $"{Refuse.Quote(table.Cell(column).ToString())} is ambiguous: the range fits a fraction and a percentage.",
            "Give the objective \"unit\": \"%\", or write the value without the per cent sign."),
    };

    private double Hold(int column, Objective objective, double value)
    {
        _held[objective.Name] = _held.TryGetValue(objective.Name, out var held)
            ? (held.Count + 1, held.First)
            : (1, $"{Refuse.Quote(table.Cell(column).ToString())} in {table.LineWord} {table.Line}");
        return objective.Held(value);
    }

    private void Learn(char mark)
    {
        _sawPoint |= mark == '.';
        _sawComma |= mark == ',';
        if (mark != '\0' && _firstGuess is { } guess && guess.Mark != mark)
        {
            throw guess.Doubt;
        }
    }

    private void LookAhead()
    {
        if (!_lookedAhead)
        {
            _lookedAhead = true;
            foreach (var cell in table.FirstCells(columns))
            {
                Learn(Numeral.Read(cell) is { IsOpen: false } numeral ? numeral.Mark : '\0');
            }
        }
    }

    private RefusalException NotANumber(int column) => table.BadCell(
        column,
        $"{Refuse.Quote(table.Cell(column).ToString())} is not a finite number.",
        table.Cell(column) is var text && CellText.SaysMissing(text) ? "Write a number or, if none was measured, leave the cell empty."
        : Durations.IsOne(text) ? "If it is a duration, give the objective a unit of time, such as \"unit\": \"s\"."
        : "Write a number such as 0.5, 0,5 or 50%.");
}
