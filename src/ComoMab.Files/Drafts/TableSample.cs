namespace ComoMab.Files;

/// <summary>The first rows of a table, column by column, without its lines of sums.</summary>
internal sealed class TableSample
{
    private const int MostCells = 200_000;

    public TableSample(TableFile file, DraftChoices choices)
    {
        IEnumerable<string>?[] named =
            [choices.Key, choices.Choices, choices.IsWide == true ? null : choices.Objectives, choices.Count, choices.Probability];
        using var table = file.Open([.. named.SelectMany(names => names ?? [])], isData: true);
        var rows = new List<string[]>();
        var isWhole = false;
        while (rows.Count < Math.Max(20, MostCells / Math.Max(1, table.Columns.Count)) && !(isWhole = !table.Next()))
        {
            rows.Add(CellsOf(table));
        }

        // In a sorted file, the column of the arms may not change until far below.
        List<int> constant =
            isWhole ? [] : [.. Enumerable.Range(0, table.Columns.Count).Where(at => rows.All(row => row[at] == rows[0][at]))];
        while (constant.Count > 0 && table.Next())
        {
            if (constant.RemoveAll(at => !Shortened(table.Text(at)).SequenceEqual(rows[0][at])) > 0)
            {
                rows.Add(CellsOf(table));
            }
        }

        Skip = choices.Skip ?? [.. rows.SelectMany((row, at) => row.Take(2)
            .Where(cell =>
                SumRows.LooksLikeOne(cell, isWhole && at == rows.Count - 1 && !rows.Take(at).Any(above => above.Contains(cell)))))
            .Distinct()];
        rows.RemoveAll(row => row.Any(Skip.Contains));
        Columns = rows.Count == 0 ? throw table.NoRows() : [.. table.Columns.Index().Where(column => column.Item.Length > 0)
            .Select(column => new SampledColumn(table, column.Index, [.. rows.Select(row => row[column.Index])]))];
        Place = table.Place;
        RowCount = rows.Count;
    }

    public string Place { get; }

    public int RowCount { get; }

    /// <summary>The columns that have a name.</summary>
    public IReadOnlyList<SampledColumn> Columns { get; }

    /// <summary>The labels of the lines of sums.</summary>
    public IReadOnlyList<string> Skip { get; }

    public SampledColumn? Find(string name) => Columns.FirstOrDefault(column => Labels.SameColumn(column.Name, name));

    /// <summary>The columns that the user named with a flag; null if the flag was not given.</summary>
    public List<SampledColumn>? Named(IReadOnlyList<string>? names, string flag) =>
        names?.Select(name => Find(name) ?? throw Refuse.Invalid(
        flag, $"{Place} has no column {Refuse.Quote(name)}.", Spelling.Suggest(name, Columns.Select(column => column.Name)))).ToList();

    /// <summary>How many different rows some columns have.</summary>
    public int Combinations(IReadOnlyList<SampledColumn> columns) =>
        Enumerable.Range(0, RowCount).Select(row => string.Join('\0', columns.Select(column => column.Cells[row]))).Distinct().Count();

    private static string[] CellsOf(TableReader table) =>
        [.. table.Columns.Select((_, column) => Shortened(table.Text(column)).ToString())];

    /// <summary>A text that is too long for a name stays so.</summary>
    private static ReadOnlySpan<char> Shortened(ReadOnlySpan<char> cell) => cell[..Math.Min(cell.Length, Limits.NameLength + 1)];
}
