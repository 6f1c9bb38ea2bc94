namespace ComoMab.Files;

/// <summary>
/// Finds the arms of a row that holds a whole action, with a column for each choice. The cell <c>bold</c> of the column <c>headline</c> is
/// the arm <c>headline/bold</c>, or a listed one called <c>bold</c>. An empty cell is no arm.
/// </summary>
/// <param name="table">The table.</param>
/// <param name="numbers">Reads its labels.</param>
/// <param name="names">The columns.</param>
/// <param name="listed">The scenario's arms; without any, each new value makes one.</param>
internal sealed class ChoiceColumns(TableReader table, NumberReader numbers, IReadOnlyList<string> names, IReadOnlyList<Arm> listed)
{
    /// <summary>The column in which an arm that the table made has the name of its choice.</summary>
    public const string Choice = "choice";

    private readonly int[] _columns = [.. names.Select(table.Require)];
    private readonly List<Arm> _arms = [.. listed];
    private readonly Dictionary<string, int> _indices =
        listed.Index().ToDictionary(arm => Accents.Composed(arm.Item.Name), arm => arm.Index);

    public IReadOnlyList<Arm> Arms => _arms;

    /// <summary>The current row's arms.</summary>
    public List<int> Find()
    {
        var found = new List<int>();
        foreach (var (name, column) in names.Zip(_columns).Where(each => !CellText.IsNull(table.Cell(each.Second))))
        {
            var value = Labels.MeaningOf(numbers.Label(column).ToString());
            var full = $"{Accents.Composed(name)}/{value}";
            var isKnown = _indices.TryGetValue(full, out var arm) || (listed.Count > 0 && _indices.TryGetValue(value, out arm));
            found.Add(isKnown ? arm : listed.Count == 0 ? Add(full, name, column) : throw table.BadCell(
                column,
                $"There is no arm {Refuse.Quote(value)} or {Refuse.Quote(full)}.",
                Spelling.Suggest(value, _indices.Keys, "Remove the row, or use one of")).Because(RefusalKind.UnknownArm));
        }

        return found.Count == 0 ? throw table.EmptyCell(_columns[0], "Say what was chosen, or remove the row.")
            : found.Distinct().Count() == found.Count ? found
            : throw table.BadRow("Two of its choices name the same arm.", "Name each by its column and value, as in \"size/large\".");
    }

    private int Add(string name, string choice, int column)
    {
        Names.Check(name, table.PlaceOf(column));
        Limits.CheckArmCount(_arms.Count + 1, table.RowPlace);
        _arms.Add(new Arm { Name = name, Columns = new Dictionary<string, string> { [Choice] = choice } });
        return _indices[name] = _arms.Count - 1;
    }
}
