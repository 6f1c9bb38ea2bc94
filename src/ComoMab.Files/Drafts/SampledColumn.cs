using System.Globalization;

namespace ComoMab.Files;

/// <summary>What the name and the first cells of a column look like. The numbers are rough: they only steer guesses.</summary>
internal sealed class SampledColumn
{
    public SampledColumn(TableReader table, int index, string[] cells)
    {
        Index = index;
        Name = Labels.OnOneLine(table.Columns[index]);
        Cells = cells;
        var filled = Array.FindAll(cells, cell => !CellText.SaysMissing(cell));

        // Without a hint from the separator, the mark of 1.234 groups thousands among plain whole numbers.
        var groupMarks = table.Separator == ';' ? "." : table.Separator != ',' && filled.Any(cell => Numeral.IsDigits(cell)) ? ".," : ",";
        Numbers = Array.ConvertAll(cells, cell => RoughNumber(cell, groupMarks));
        var numbers = Array.FindAll(Numbers, double.IsFinite);

        // A few stray texts do not hide a column of numbers: reading it will point them out.
        IsNumeric = numbers.Length > 0 && numbers.Length >= 0.6 * filled.Length;
        Distinct = (IsNumeric || filled.Length == 0 ? filled : cells).Distinct().Count();
        Least = IsNumeric ? numbers.Min() : double.NaN;
        Most = IsNumeric ? numbers.Max() : double.NaN;
        HasPercentages = Array.Exists(filled, cell => cell.EndsWith('%'));
        HasDurations = IsNumeric && Array.Exists(filled, cell => Durations.IsOne(cell));
        IsWhole = IsNumeric && !HasPercentages && !HasDurations && Array.TrueForAll(numbers, double.IsInteger);
        MayBeMilliseconds = table.MeanIfMilliseconds(index) is not null;
        IsDate = !IsNumeric && filled.Length > 0 && filled.Take(20).All(cell => cell.Count(char.IsAsciiDigit) >= 4
            && (DateTime.TryParse(cell, CultureInfo.InvariantCulture, out _) || cell.All(sign => !char.IsLetter(sign))));
    }

    public int Index { get; }

    public string Name { get; }

    public string[] Cells { get; }

    /// <summary>For each cell, NaN if it is no number.</summary>
    public double[] Numbers { get; }

    public bool IsNumeric { get; }

    public bool IsWhole { get; }

    public bool IsDate { get; }

    public bool HasPercentages { get; }

    public bool HasDurations { get; }

    /// <summary>Whether it may hold durations as pandas writes them in JSON.</summary>
    public bool MayBeMilliseconds { get; }

    public int Distinct { get; }

    public double Least { get; }

    public double Most { get; }

    /// <summary>Whether no cell is empty.</summary>
    public bool IsFull => !Array.Exists(Cells, cell => CellText.IsNull(cell));

    public string Examples => string.Join(" | ", Cells.Where(cell => cell.Length > 0).Distinct().Take(4)
        .Select(cell => Labels.OnOneLine(cell.Length > 24 ? $"{cell[..24]}…" : cell))) + (Distinct > 4 ? " | …" : "");

    /// <summary>Whether it only says which row this is, or when.</summary>
    public bool IsIndex => IsDate || ColumnWords.IsIndex(Name)
        || (Index == 0 && Cells.Length > 3 && Numbers[0] is 0 or 1 && !Vocabulary.Options.Names(Name)
            && Numbers.Index().All(cell => cell.Item == Numbers[0] + cell.Index));

    /// <summary>Whether its name says that its cells only tell things apart.</summary>
    public bool IsLabel => ColumnWords.Of(Name) is [.., "id" or "key" or "code" or "zip"] or ["from" or "to" or "dst"]
        || Vocabulary.Options.Names(Name)
        || Vocabulary.Places.Names(Name) || (Vocabulary.NotArms.Names(Name) && !ColumnWords.IsCount(Name));

    public bool IsOutcome => IsNumeric && !IsLabel && (HasDurations || Vocabulary.GoalOf(Name).Goal is not null);

    /// <summary>Whether no row has a greater number in another column.</summary>
    public bool Bounds(SampledColumn other) => Numbers.Zip(other.Numbers).All(row => row.First == 0 || !(row.Second > row.First));

    private static double RoughNumber(string cell, string groupMarks) => bool.TryParse(cell, out var flag) ? (flag ? 1 : 0)
        : Numeral.Read(cell) is { } numeral
            ? double.Parse(
                numeral.IsOpen && groupMarks.Contains(numeral.Mark) ? $"{numeral.Plain}e3" : numeral.Plain, CultureInfo.InvariantCulture)
                / (numeral.IsPercentage ? 100 : 1)
        : Durations.Seconds(cell) is var (seconds, _) ? (double)seconds
        : double.NaN;
}
