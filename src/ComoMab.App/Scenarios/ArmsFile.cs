namespace ComoMab.App;

/// <summary>Reads arms from a file: a JSON list, or CSV with a <c>name</c> column.</summary>
internal static class ArmsFile
{
    /// <param name="path">The file, which is JSON if its name ends in <c>.json</c> or <c>.jsonc</c>.</param>
    /// <param name="objectives">The objectives, whose columns hold true means.</param>
    /// <param name="actions">The action set, whose budgets say which other columns hold numbers.</param>
    public static IReadOnlyList<Arm> Read(string path, IReadOnlyList<Objective> objectives, ActionSet? actions = null)
    {
        if (Path.GetExtension(path).ToUpperInvariant() is not (".JSON" or ".JSONC"))
        {
            return Resolution.WithSummedMeans(ReadTable(path, objectives, actions), objectives, actions);
        }

        using var document = ScenarioJson.ParseFile(path);
        var arms = ScenarioJson.ReadArms(document.RootElement, objectives, Refuse.Printable(path));
        return Resolution.WithSummedMeans(arms, objectives, actions);
    }

    private static ValueList<Arm> ReadTable(string path, IReadOnlyList<Objective> objectives, ActionSet? actions)
    {
        using var table = TableReader.Open(path, ["name", .. objectives.Select(o => o.Name)], isData: false);
        var nameColumn = table.Require("name");
        int[] meanColumns = objectives.Any(objective => table.Find(objective.Name) >= 0)
            ? [.. objectives.Select(objective => table.Require(objective.Name))]
            : [];
        var others = OtherColumns(table, [nameColumn, .. meanColumns]);
        var summed = ((actions as ChooseActions)?.Budgets ?? []).Select(budget => table.Find(budget.Column))
            .Intersect(others.Select(other => other.Index)).ToArray();
        var numbers = new NumberReader(table, [.. meanColumns, .. summed]);
        var lines = new Dictionary<string, long>(StringComparer.Ordinal);
        var (arms, labels) = (new List<Arm>(), new Labels());
        while (table.Next())
        {
            var name = table.Text(nameColumn).ToString();
            if (!Names.IsSound(name) || arms.Count == Limits.Arms)
            {
                Names.Check(name, table.PlaceOf(nameColumn));
                Limits.CheckArmCount(arms.Count + 1, table.RowPlace);
            }

            if (!lines.TryAdd(name, table.Line))
            {
                throw Refuse.Invalid(
                    table.PlaceOf(nameColumn),
                    $"The arm {Refuse.Quote(name)} is repeated from line {lines[name]}.",
                    "Give each arm one row and a name of its own.");
            }

            arms.Add(new Arm
            {
                Name = name,
                Means = ReadMeans(table, numbers, meanColumns, objectives, name),
                Columns = others.Where(other => !table.Cell(other.Index).IsEmpty)
                    .Select(other => KeyValuePair.Create(other.Name, CellOf(other.Index, other.Name))).ToNameMap(),
            });
        }

        var last = arms.Count > 0 ? arms[^1].Name : throw table.NoRows();
        Labels.CheckLastRow(last, $"{table.Place}, line {lines[last]}");
        return arms.ToValueList();

        string CellOf(int index, string column) =>
            labels.Unify(column, summed.Contains(index) ? numbers.Exact(index) : numbers.Label(index).ToString());
    }

    /// <summary>
    /// The named columns beside the taken ones, in lower case so that a header's case changes nothing.
    /// </summary>
    private static List<(int Index, string Name)> OtherColumns(TableReader table, int[] taken)
    {
        var others = table.Columns
            .Select((name, index) => (Index: index, Name: TableLayout.OnOneLine(name).ToLowerInvariant()))
            .Where(column => column.Name.Length > 0 && !taken.Contains(column.Index)).ToList();
        if (others.Count > Limits.Columns)
        {
            throw Refuse.TooLarge(
                table.HeaderPlace, $"There are more than the limit of {Limits.Columns} columns.", "Leave some out.");
        }

        foreach (var (index, name) in others)
        {
            Names.Check(name, $"{table.HeaderPlace}, column {index + 1}");
            table.Find(name);
        }

        return others;
    }

    private static ValueList<double>? ReadMeans(
        TableReader table, NumberReader numbers, int[] columns, IReadOnlyList<Objective> objectives, string arm)
    {
        if (Array.TrueForAll(columns, column => table.Cell(column).IsEmpty))
        {
            return null;
        }

        try
        {
            return columns.Select((column, j) => table.Cell(column).IsEmpty
                ? throw table.EmptyCell(column, "Give a mean for every objective, or for none.")
                : numbers.Value(column, objectives[j])).ToValueList();
        }
        catch (RefusalException e) when (e.Refusal.Place.StartsWith($"{table.RowPlace},", StringComparison.Ordinal))
        {
            throw new RefusalException(e.Refusal with { Place = $"{e.Refusal.Place} (arm {Refuse.Quote(arm)})" });
        }
    }
}
