using System.Globalization;

namespace ComoMab.Files;

/// <summary>
/// Reads the numbers of one table. A number such as 1,234 has two readings. The table's other numbers settle which
/// mark is the decimal one; failing that, the convention of its separator; failing that, it is refused.
/// </summary>
/// <param name="table">The table.</param>
/// <param name="columns">All its columns of numbers.</param>
internal sealed partial class NumberReader(TableReader table, IReadOnlyList<int> columns)
{
    private const NumberStyles Plain =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    private static readonly NumberFormatInfo s_decimalComma =
        NumberFormatInfo.ReadOnly(new() { NumberDecimalSeparator = ",", NumberGroupSeparator = "" });

    private readonly Dictionary<int, char> _currencies = [];
    private readonly HashSet<int> _checkedForMilliseconds = [];
    private bool _sawPoint;
    private bool _sawComma;
    private bool _lookedAhead;
    private (char Mark, RefusalException Doubt)? _firstGuess;

    /// <summary>The finite number in a cell of the current row; NaN if the cell is empty.</summary>
    public double Number(int column, Objective? objective = null)
    {
        if (table.TryNumber(column, out var value))
        {
            if (objective is not null && value != 0)
            {
                CheckUnit(column, objective, value);
            }

            return value;
        }

        var text = table.Cell(column);
        if (CellText.IsNull(text))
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

        if (objective is not null && Duration(column, objective) is { } duration)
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

    /// <summary>A cast may round twice.</summary>
    private static double ToDouble(decimal value) =>
        double.Parse(value.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>
    /// The duration in a cell, in the objective's unit; null if that is no unit of time, or the text is no duration. The unit and the
    /// range settle whether 1:54 has minutes or hours in front.
    /// </summary>
    private double? Duration(int column, Objective objective)
    {
        var text = table.Cell(column);

        // A number with the objective's own unit after it follows the table's decimal mark.
        if (Durations.SecondsPer(objective.Unit) is not (> 0 and var unit)
            || (text.EndsWith(objective.Unit, StringComparison.Ordinal) && Numeral.Read(text[..^objective.Unit!.Length]) is not null)
            || Durations.Seconds(text) is not var (seconds, isOpen))
        {
            return null;
        }

        var shorter = ToDouble(seconds / unit);
        var longer = ToDouble(60 * seconds / unit);
        return !isOpen || seconds == 0 ? shorter
            : unit >= 3600 ? longer
            : !objective.Admits(longer) && (unit < 60 || objective.Admits(shorter)) ? shorter
            : !objective.Admits(shorter) && objective.Admits(longer) ? longer
            : throw table.BadCell(
                column,
                $"{Refuse.Quote(text.ToString())} is ambiguous: it may be minutes and seconds, or hours and minutes.",
                "Write hours, minutes and seconds, as in 0:01:54, or give a range that only one reading fits.");
    }

    /// <summary>Refuses a plain number that may be a duration as pandas stores it: in days in a workbook, and in ms in JSON.</summary>
    private void CheckUnit(int column, Objective objective, double value)
    {
        if (objective.Unit is not null && table.HidesFraction(column)
            && (double)Durations.SecondsPer(objective.Unit) is > 0 and < 86400 and var seconds && objective.Admits(value * 86400 / seconds))
        {
            throw table.BadCell(
                column,
                $"{Refuse.Number(value)} is shown as 0, and is ambiguous: pandas stores a duration so, in days.",
                $"Give the column a format of time if it holds days, or a format with decimals if it holds {objective.Unit}.");
        }

        if (table.MeanIfMilliseconds(column) is { } mean && _checkedForMilliseconds.Add(column))
        {
            CheckMilliseconds(column, objective, mean);
        }
    }

    /// <summary>Without a unit, a column with the name of a time is taken to be in the unit that ends its name, or in seconds.</summary>
    private void CheckMilliseconds(int column, Objective objective, double mean)
    {
        const string Remedy = "give the objective the unit ms and a range to match, or write the file with date_format=\"iso\".";
        var name = table.Columns[column];
        var stated = objective.Unit ?? ColumnWords.UnitOfTime(name);
        var unit = stated ?? (ColumnWords.IsTime(name) ? "s" : null);
        if (Durations.SecondsPer(unit) is not (> 0 and not 1e-3m and var seconds) || !objective.Admits(mean / 1000 / (double)seconds))
        {
            return;
        }

        if (!objective.Admits(mean))
        {
            throw table.BadCell(
                column,
                $"The column is ambiguous: it fits the range as milliseconds, as pandas writes durations, but not as {unit}.",
                $"Widen the range, {Remedy}");
        }

        if (stated is not null)
        {
            table.Notice($"The whole numbers of {Refuse.Quote(name)} are read as {unit}, with a mean of {Refuse.Number(Math.Round(mean))}. "
                + $"If they are durations from pandas, they are milliseconds: {Remedy}");
        }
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
