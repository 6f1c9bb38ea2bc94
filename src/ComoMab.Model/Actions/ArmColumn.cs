namespace ComoMab.Model;

/// <summary>A column of the arms, with its distinct values numbered in the order in which they first appear.</summary>
internal sealed class ArmColumn
{
    private readonly Dictionary<string, int> _numbers = new(StringComparer.Ordinal);
    private readonly List<string> _values = [];

    /// <summary>The distinct values.</summary>
    public IReadOnlyList<string> Values => _values;

    /// <summary>Each arm's cell. Refuses an unknown column, and an arm that has nothing in it.</summary>
    public static string[] Cells(IReadOnlyList<Arm> arms, string? column, string place)
    {
        column ??= "";
        var cells = new string[arms.Count];
        for (var arm = 0; arm < cells.Length; arm++)
        {
            var cell = arms[arm].Cell(column);
            cells[arm] = string.IsNullOrEmpty(cell) ? throw Missing(arms, arm, column, place) : cell;
        }

        return cells;
    }

    /// <summary>The number of each arm's value. Several columns may be read into one numbering.</summary>
    public int[] Read(IReadOnlyList<Arm> arms, string column, string place) =>
        [.. Cells(arms, column, place).Select(Number)];

    public int? NumberOf(string value) => _numbers.TryGetValue(value, out var number) ? number : null;

    private static RefusalException Missing(IReadOnlyList<Arm> arms, int arm, string column, string place)
    {
        if (arms.Any(other => other.Cell(column) is not null))
        {
            var problem = $"Arm {Refuse.Quote(arms[arm].Name)} has nothing in the column {Refuse.Quote(column)}.";
            return Refuse.Invalid(place, problem, "Give every arm a value there.");
        }

        var known = arms.SelectMany(other => other.Columns.Keys).Prepend("name").Distinct();
        return Refuse.Invalid(
            place, $"The arms have no column {Refuse.Quote(column)}.", Spelling.Suggest(column, known));
    }

    private int Number(string value)
    {
        if (_numbers.TryAdd(value, _values.Count))
        {
            _values.Add(value);
        }

        return _numbers[value];
    }
}
