namespace ComoMab.Files;

/// <summary>Which column of a wide table is about which arm. Without listed arms, each column that has no other use makes one.</summary>
internal sealed class WideColumns
{
    private const int SampledRows = 200;

    private readonly TableReader _table;
    private long _rows;
    private bool _firstCounts;

    /// <param name="table">The table.</param>
    /// <param name="listed">The scenario's arms, if it has any.</param>
    /// <param name="taken">The columns that have another use.</param>
    /// <param name="texts">The columns that hold no numbers.</param>
    /// <param name="skip">The labels that the user says are no arms.</param>
    public WideColumns(TableReader table, IReadOnlyList<Arm> listed, int[] taken, int[] texts, IReadOnlyList<string> skip)
    {
        _table = table;
        int[] skipped = [.. taken, .. skip.Select(table.Find)];
        var free = table.Columns.Index().Where(column => column.Item.Length > 0 && !skipped.Contains(column.Index)).ToList();
        Arms = listed.Count > 0 ? listed : Make(free.Where(column => !ColumnWords.IsIndex(column.Item) && !texts.Contains(column.Index)));
        var exact = new Dictionary<string, int>(StringComparer.Ordinal);
        var alike = new Dictionary<string, int>(StringComparer.OrdinalIgnoreCase);
        foreach (var (index, arm) in Arms.Index())
        {
            exact.TryAdd(arm.Name, index);
            alike.TryAdd(Labels.MeaningOf(arm.Name), index);
        }

        Columns = [.. free.Select(column => (
            Arm: exact.GetValueOrDefault(column.Item, alike.GetValueOrDefault(Labels.MeaningOf(column.Item), -1)), Column: column.Index))
            .Where(column => column.Arm >= 0)];
        Check([.. free.ExceptBy(Columns.Select(column => column.Column), column => column.Index).Select(column => column.Item)]);
        _firstCounts = listed.Count == 0 && Columns[0].Column == 0;
    }

    public IReadOnlyList<Arm> Arms { get; }

    public (int Arm, int Column)[] Columns { get; }

    /// <summary>The columns that have text in their first rows and no number, such as remarks or dates.</summary>
    public static int[] TextColumns(TableFile file, IReadOnlyList<string> wanted)
    {
        using var table = file.Open(wanted, isData: true);
        var hasText = new bool[table.Columns.Count];
        var hasNumber = new bool[table.Columns.Count];
        for (var row = 0; row < SampledRows && table.Next(); row++)
        {
            for (var column = 0; column < hasText.Length; column++)
            {
                var cell = table.Cell(column);
                hasText[column] |= !CellText.SaysMissing(cell) && cell is not ['#', ..];
                hasNumber[column] = hasNumber[column] || IsAmount(cell)
                    || bool.TryParse(cell, out _) || Durations.IsOne(cell);
            }
        }

        return [.. Enumerable.Range(0, hasText.Length).Where(column => hasText[column] && !hasNumber[column])];

        // Any unit may follow.
        static bool IsAmount(ReadOnlySpan<char> cell) =>
            Numeral.Read(cell[..(cell.LastIndexOfAnyInRange('0', '9') + 1)]) is not null;
    }

    /// <summary>Follows whether the first column only numbers the rows.</summary>
    public void Watch()
    {
        _rows++;
        _firstCounts = _firstCounts && long.TryParse(_table.Cell(0), out var number) && (number == _rows || number == _rows - 1);
    }

    /// <summary>Once all rows are read, says what was amiss.</summary>
    public void Finish()
    {
        if (_rows == 0)
        {
            throw _table.NoRows();
        }

        if (_firstCounts && _rows > 3)
        {
            _table.Notice($"The column {Refuse.Quote(Arms[0].Name)} seems to number the rows, but counts as an arm. " +
                "If it is none, list it under \"skip\".");
        }
    }

    private List<Arm> Make(IEnumerable<(int Index, string Item)> columns)
    {
        var arms = new List<Arm>();
        foreach (var (index, name) in columns)
        {
            Names.Check(name, $"{_table.HeaderPlace}, column {index + 1}");
            arms.Add(new Arm { Name = name }.WithColumn("arm", name));
        }

        if (arms.Where((arm, index) => SumRows.LooksLikeOne(arm.Name, index == arms.Count - 1)).FirstOrDefault() is { } sum)
        {
            _table.Notice(
                $"The column {Refuse.Quote(sum.Name)} may hold sums, but counts as an arm. If it is none, list it under \"skip\".");
        }

        return arms;
    }

    private void Check(List<string> others)
    {
        if (Columns.Length == 0)
        {
            throw Arms.Count == 0
                ? _table.BadHeader("No column is left for an arm.", "Give each arm a column with its name.")
                : _table.NoColumn(Arms[0].Name, $"Name the columns after the arms. They are {Refuse.Some(others)}.");
        }

        if (Columns.CountBy(column => column.Arm).FirstOrDefault(each => each.Value > 1) is { Value: > 1, Key: var twice })
        {
            throw _table.BadHeader($"The column {Refuse.Quote(Arms[twice].Name)} is repeated.", "Rename or remove one.");
        }

        if (others.FindAll(name => !ColumnWords.IsIndex(name)) is [_, ..] unread)
        {
            _table.Notice($"The columns {Refuse.Some(unread)} are taken for no arms, and are not read.");
        }
    }
}
