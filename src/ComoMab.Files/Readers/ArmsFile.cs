namespace ComoMab.Files;

/// <summary>Reads arms from a table with a column of names.</summary>
/// <param name="File">The table.</param>
/// <param name="Objectives">The objectives, whose columns hold true means.</param>
/// <param name="Actions">The action set, whose budgets say which other columns hold numbers.</param>
internal sealed record ArmsFile(TableFile File, IReadOnlyList<Objective> Objectives, ActionSet? Actions = null)
{
    /// <summary>The columns that may hold the names, of which the first that is there does. It stays a column of the arms.</summary>
    public IReadOnlyList<string> NameColumns { get; init; } = ["name"];

    /// <summary>The scenario's features, which say that more columns hold numbers.</summary>
    public IReadOnlyDictionary<string, FeatureKind> Features { get; init; } = NameMap<FeatureKind>.Empty;

    /// <summary>The names of rows that are no arms.</summary>
    public IReadOnlyList<string> Skip { get; init; } = [];

    /// <summary>The rows' arms, with every named column that is neither <c>name</c> nor an objective's.</summary>
    public ValueList<Arm> Read()
    {
        using var table = File.Open([.. NameColumns, .. TableReader.ColumnsOf(Objectives)], isData: false);
        var nameColumn = NameColumns.Select(table.Find).FirstOrDefault(column => column >= 0, -1) is >= 0 and var found
            ? found
            : throw table.NoColumn(NameColumns[0], $"The columns are {Refuse.Some(table.Columns.Where(name => name.Length > 0))}. Say " +
                "which one names the arms, as in \"arms\": { \"file\": …, \"name\": COLUMN } or \"comomab arms --name COLUMN\".");
        int[] meanColumns = Objectives.Any(objective => table.Find(objective) >= 0) ? [.. Objectives.Select(table.Require)] : [];
        var others = OtherColumns(table, [table.Find("name"), .. meanColumns]);
        var summed = (Actions?.SumLimits ?? []).Select(budget => table.Find(budget.Column))
            .Intersect(others.Select(other => other.Index)).ToArray();
        var measures = Features.Where(feature => feature.Value == FeatureKind.Number).Select(feature => table.Find(feature.Key))
            .Intersect(others.Select(other => other.Index)).Except(summed).ToArray();
        var numbers = new NumberReader(table, [.. meanColumns, .. summed, .. measures]);
        var skipped = new SkippedRows(table, Skip, [nameColumn]);
        var lines = new Dictionary<string, long>(StringComparer.Ordinal);
        var arms = new List<Arm>();
        var labels = new Labels();
        var characters = 0L;
        while (table.Next())
        {
            var name = table.Text(nameColumn).ToString();
            if (skipped.HasCurrent())
            {
                continue;
            }

            if (!Names.IsSound(name) || arms.Count == Limits.Arms)
            {
                Names.Check(name, table.PlaceOf(nameColumn));
                Limits.CheckArmCount(arms.Count + 1, table.RowPlace);
            }

            if (!lines.TryAdd(name, table.Line))
            {
                throw table.BadCell(
                    nameColumn,
                    $"The arm {Refuse.Quote(name)} is repeated from {table.LineWord} {lines[name]}.",
                    "Give each arm one row and a name of its own.");
            }

            // In a workbook or in Parquet, a few bytes repeat a long text.
            if ((characters += others.Sum(other => table.Cell(other.Index).Length)) > FileLimits.SmallBytes)
            {
                throw table.Source.UnpacksPast(FileLimits.SmallBytes);
            }

            arms.Add(new Arm
            {
                Name = name,
                Means = ReadMeans(table, numbers, meanColumns, Objectives, name),
                Columns = others.Where(other => !table.Cell(other.Index).IsEmpty)
                    .Select(other => KeyValuePair.Create(other.Name, CellOf(other.Index, other.Name))).ToNameMap(),
            });
        }

        var last = arms.Count > 0 ? arms[^1].Name : throw table.NoRows();
        SumRows.Check(table, arms, table.PlaceOfLine(lines[last]), arm => [arm.Name]);
        numbers.NoticeHeld();
        if (arms[^1] is { Means: null, Columns.Count: 0 } && arms[0] is not { Means: null, Columns.Count: 0 })
        {
            table.Notice($"The last row, {Refuse.Quote(last)}, has only a name. If it is a note and no arm, list it under \"skip\".");
        }

        return arms.ToValueList();

        string CellOf(int index, string column) => labels.Unify(column, summed.Contains(index) ? numbers.Exact(index)
            : measures.Contains(index) ? numbers.Context(index, FeatureKind.Number, column).ToString()
            : numbers.Label(index).ToString());
    }

    /// <summary>
    /// The named columns beside the taken ones, in lower case so that a header's case changes nothing.
    /// </summary>
    private static List<(int Index, string Name)> OtherColumns(TableReader table, int[] taken)
    {
        var others = table.Columns
            .Select((name, index) => (Index: index, Name: Labels.OnOneLine(name).ToLowerInvariant()))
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
        if (Array.TrueForAll(columns, column => CellText.IsNull(table.Cell(column))))
        {
            return null;
        }

        try
        {
            return columns.Select((column, j) => CellText.IsNull(table.Cell(column))
                ? throw table.EmptyCell(column, "Give a mean for every objective, or for none.")
                : numbers.Value(column, objectives[j])).ToValueList();
        }
        catch (RefusalException e) when (e.Refusal.Location.Line == table.Line)
        {
            throw new RefusalException(e.Refusal with
            {
                Place = $"{e.Refusal.Place} (arm {Refuse.Quote(arm)})",
                Location = e.Refusal.Location with { Arm = arm },
            });
        }
    }
}
