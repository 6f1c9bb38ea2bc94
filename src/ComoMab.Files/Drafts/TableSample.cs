using System.Globalization;

namespace ComoMab.Files;

/// <summary>The first rows of a table, column by column, without its lines of sums.</summary>
internal sealed class TableSample
{
    private const int MostCells = 200_000;

    public TableSample(TableFile file, DraftChoices choices)
    {
        IEnumerable<string>?[] named =
            [choices.Key, choices.IsWide == true ? null : choices.Objectives, choices.Count, choices.Probability];
        using var table = file.Open([.. named.SelectMany(names => names ?? [])], isData: true);
        var rows = new List<string[]>();
        var isWhole = false;
        while (rows.Count < Math.Max(20, MostCells / Math.Max(1, table.Columns.Count)) && !(isWhole = !table.Next()))
        {
            rows.Add([.. table.Columns.Select((_, column) => Shortened(table.Text(column)))]);
        }

        Skip = choices.Skip ?? [.. rows.SelectMany((row, at) => row.Take(2)
            .Where(cell =>
                SumRows.LooksLikeOne(cell, isWhole && at == rows.Count - 1 && !rows.Take(at).Any(above => above.Contains(cell)))))
            .Distinct()];
        rows.RemoveAll(row => row.Any(Skip.Contains));
        Columns = rows.Count == 0 ? throw table.NoRows() : [.. table.Columns.Index().Where(column => column.Item.Length > 0)
            .Select(column =>
                new SampledColumn(column.Index, Labels.OnOneLine(column.Item), [.. rows.Select(row => row[column.Index])]))];
        Place = table.Place;
        Hint = table.ColumnHint;
        RowCount = rows.Count;
    }

    public string Place { get; }

    /// <inheritdoc cref="TableReader.ColumnHint"/>
    public string Hint { get; }

    public int RowCount { get; }

    /// <summary>The columns that have a name.</summary>
    public IReadOnlyList<SampledColumn> Columns { get; }

    /// <summary>The labels of the lines of sums.</summary>
    public IReadOnlyList<string> Skip { get; }

    /// <summary>The columns that the user named with a flag; null if the flag was not given.</summary>
    public List<SampledColumn>? Named(IReadOnlyList<string>? names, string flag) => names?.Select(name =>
        Columns.FirstOrDefault(column => Labels.SameColumn(column.Name, name)) ?? throw Refuse.Invalid(
            flag, $"{Place} has no column {Refuse.Quote(name)}.", Spelling.Suggest(name, Columns.Select(column => column.Name)))).ToList();

    /// <summary>How many different rows some columns have.</summary>
    public int Combinations(IReadOnlyList<SampledColumn> columns) =>
        Enumerable.Range(0, RowCount).Select(row => string.Join('\0', columns.Select(column => column.Cells[row]))).Distinct().Count();

    /// <summary>A text that is too long for a name stays so.</summary>
    private static string Shortened(ReadOnlySpan<char> cell) => cell[..Math.Min(cell.Length, Limits.NameLength + 1)].ToString();
}

/// <summary>What the first cells of a column look like. The numbers are rough: they only steer guesses.</summary>
internal sealed class SampledColumn
{
    public SampledColumn(int index, string name, string[] cells)
    {
        Index = index;
        Name = name;
        Cells = cells;
        var filled = Array.FindAll(cells, cell => !CellText.SaysMissing(cell));
        Numbers = Array.ConvertAll(cells, cell => RoughNumber(cell));
        var numbers = Array.FindAll(Numbers, double.IsFinite);

        // A few stray texts do not hide a column of numbers: reading it will point them out.
        IsNumeric = numbers.Length > 0 && numbers.Length >= 0.6 * filled.Length;
        IsFull = Array.TrueForAll(cells, cell => cell.Length > 0);
        Distinct = filled.Distinct().Count();

        // Among plain whole numbers, the mark of 1.234 groups thousands.
        var numerals = Array.ConvertAll(filled, cell => Numeral.Read(cell));
        var groups = Array.Exists(numerals, numeral => numeral?.Mark == '\0');
        IsWhole = IsNumeric && numerals.Zip(filled).All(cell => cell.First is { IsPercentage: false } numeral
            && ((numeral.IsOpen && (groups || numeral.Mark == ',')) || double.IsInteger(RoughNumber(cell.Second))));
        (Least, Most) = IsNumeric ? (numbers.Min(), numbers.Max()) : (double.NaN, double.NaN);
        HasPercentages = Array.Exists(filled, cell => cell.EndsWith('%'));
        HasDurations = IsNumeric && Array.Exists(filled, cell => Durations.IsOne(cell));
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

    /// <summary>Whether no cell is empty.</summary>
    public bool IsFull { get; }

    public bool IsDate { get; }

    public bool HasPercentages { get; }

    public bool HasDurations { get; }

    public int Distinct { get; }

    public double Least { get; }

    public double Most { get; }

    /// <summary>Whether it only says which row this is, or when.</summary>
    public bool IsIndex => IsDate || ColumnWords.IsIndex(Name)
        || (Index == 0 && Cells.Length > 3 && Numbers[0] is 0 or 1 && Numbers.Index().All(cell => cell.Item == Numbers[0] + cell.Index));

    /// <summary>Whether every cell could be a part of an arm's name.</summary>
    public bool CanName => Names.IsSound(Name) && Array.TrueForAll(Cells, cell => cell.Length is > 0 and <= Limits.NameLength);

    private static double RoughNumber(string cell) => bool.TryParse(cell, out var flag) ? (flag ? 1 : 0)
        : Numeral.Read(cell) is { } numeral ? double.Parse(numeral.Plain, CultureInfo.InvariantCulture) / (numeral.IsPercentage ? 100 : 1)
        : Durations.Seconds(cell) is var (seconds, _) ? (double)seconds
        : double.NaN;
}
