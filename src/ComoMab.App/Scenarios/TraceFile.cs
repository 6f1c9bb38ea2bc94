namespace ComoMab.App;

/// <summary>Reads the measurements that a <c>trace</c> environment draws from.</summary>
internal static class TraceFile
{
    /// <summary>The scenario with the trace, and with the means of each arm's rows as its true means.</summary>
    public static Scenario Read(JsonInput settings, Scenario scenario, DataFolder folder)
    {
        var (key, objectives) = (KeyedRows.ReadKey(settings), scenario.Objectives.ToArray());
        var emptyCells = settings.Optional("emptyCells")?.OneOf("refuse", "skip");
        using var table = TableReader.Open(
            folder.PathOf(settings["file"]), [.. key, .. objectives.Select(o => o.Name)], isData: true);
        int[] columns = [.. objectives.Select(objective => table.Require(objective.Name))];
        var numbers = new NumberReader(table, columns);
        var keyed = new KeyedRows(table, numbers, key, scenario.Arms);

        // In an exported run an empty cell is known to be a reward that never came. Elsewhere it might stand for 0.
        var skips = emptyCells is null ? table.Find("round") >= 0 && table.Find("arm") >= 0 : emptyCells == "skip";
        var values = scenario.Arms.Select(_ => new List<double>()).ToList();
        var total = 0;
        while (table.Next())
        {
            var arm = keyed.Find();
            if (arm < 0)
            {
                continue;
            }

            if (arm == values.Count)
            {
                values.Add([]);
            }

            if ((total += columns.Length) > FileLimits.TraceValues)
            {
                throw Refuse.TooLarge(
                    table.RowPlace,
                    $"The trace has more than the limit of {Refuse.Count(FileLimits.TraceValues)} values.",
                    "Use a sample of its rows.");
            }

            for (var j = 0; j < columns.Length; j++)
            {
                var value = numbers.Value(columns[j], objectives[j]);
                values[arm].Add(skips || !double.IsNaN(value) ? value : throw table.EmptyCell(
                    columns[j],
                    "Fill it in or, if it was not measured, give the environment \"emptyCells\": \"skip\"."));
            }
        }

        keyed.CheckLastRow();
        var rows = Compact(values);
        return rows.Length == 0 ? throw table.NoRows() : scenario with
        {
            Arms = [.. keyed.Arms.Select((arm, index) => WithMeans(arm, rows[index], objectives, table.Place))],
            Environment = new TraceRewards(table.Sha256, key, rows),
        };
    }

    /// <summary>Lets go of each list as it is copied, so that a large trace is not held twice.</summary>
    private static double[][] Compact(List<List<double>> values)
    {
        var rows = new double[values.Count][];
        for (var arm = 0; arm < rows.Length; arm++)
        {
            (rows[arm], values[arm]) = ([.. values[arm]], []);
        }

        return rows;
    }

    private static Arm WithMeans(Arm arm, double[] rows, Objective[] objectives, string place)
    {
        var means = TraceEnvironment.MeansOf(rows, objectives);
        var missing = Array.FindIndex(means, double.IsNaN);
        return missing < 0 ? arm with { Means = new ValueList<double>(means) } : throw Refuse.Invalid(
            place,
            rows.Length == 0
                ? $"No row is about the arm {Refuse.Quote(arm.Name)}."
                : $"The arm {Refuse.Quote(arm.Name)} has no value of {Refuse.Quote(objectives[missing].Name)}.",
            "Add a measurement of it, check its spelling, or list in \"arms\" only the arms that were measured.");
    }
}
