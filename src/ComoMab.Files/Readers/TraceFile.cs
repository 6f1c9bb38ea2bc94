namespace ComoMab.Files;

/// <summary>Reads the measurements that a <c>trace</c> environment draws from.</summary>
internal static class TraceFile
{
    /// <summary>The scenario with the trace, and with the means of each arm's rows as its true means.</summary>
    public static Scenario Read(MeasurementSettings settings, Scenario scenario)
    {
        var objectives = scenario.Objectives.ToArray();
        using var measured = MeasuredRows.Open(settings, scenario);
        var table = measured.Table;

        // In an exported run an empty cell is known to be a reward that never came. Elsewhere it might stand for 0.
        var skips = settings.IsWide || (settings.SkipsEmptyCells ?? table.IsExport);
        var values = new List<List<double>>();
        var counts = new List<List<long>>();
        var total = 0;
        foreach (var row in measured.Read(takesOtherArms: true))
        {
            if ((total += objectives.Length) > FileLimits.TraceValues)
            {
                throw Refuse.TooLarge(
                    table.RowPlace,
                    $"The trace has more than the limit of {Refuse.Count(FileLimits.TraceValues)} values.",
                    "Use a sample of its rows.");
            }

            if (!skips && Array.FindIndex(row.Rewards, double.IsNaN) is >= 0 and var empty)
            {
                throw table.EmptyCell(
                    measured.ColumnOf(empty), "Fill it in or, if it was not measured, give the environment \"emptyCells\": \"skip\".");
            }

            ListOf(values, row.Arm).AddRange(row.Rewards);
            if (settings.Count is not null)
            {
                ListOf(counts, row.Arm).Add(row.Count);
            }
        }

        var rows = measured.Arms.Count > 0 ? Compact(values, measured.Arms.Count) : throw table.NoRows();
        var weights = settings.Count is null ? null : Compact(counts, rows.Length);
        return scenario with
        {
            Arms = [.. measured.Arms.Select((arm, index) => WithMeans(arm, rows[index], weights?[index], objectives, table.Place))],
            Environment = new TraceRewards(table.Sha256, settings.Key, rows) { Counts = weights },
        };
    }

    private static List<T> ListOf<T>(List<List<T>> lists, int arm)
    {
        while (lists.Count <= arm)
        {
            lists.Add([]);
        }

        return lists[arm];
    }

    /// <summary>Lets go of each list as it is copied, so that a large trace is not held twice.</summary>
    private static T[][] Compact<T>(List<List<T>> values, int armCount)
    {
        var rows = new T[armCount][];
        for (var arm = 0; arm < rows.Length; arm++)
        {
            rows[arm] = [.. ListOf(values, arm)];
            values[arm] = [];
        }

        return rows;
    }

    private static double[] WeightedMeans(double[] rows, long[] counts, Objective[] objectives) => [.. objectives.Select((objective, j) =>
    {
        var moments = default(Moments);
        for (var row = 0; row < counts.Length; row++)
        {
            moments.Add(rows[(row * objectives.Length) + j], counts[row], objective);
        }

        return moments.ToSample(objective) is { Count: > 0 } sample ? sample.Mean : double.NaN;
    })];

    private static Arm WithMeans(Arm arm, double[] rows, long[]? counts, Objective[] objectives, string place)
    {
        var means = counts is null ? TraceEnvironment.MeansOf(rows, objectives) : WeightedMeans(rows, counts, objectives);
        var missing = Array.FindIndex(means, double.IsNaN);
        return missing < 0 ? arm with { Means = new ValueList<double>(means) } : throw Refuse.Invalid(
            place,
            rows.Length == 0
                ? $"No row is about the arm {Refuse.Quote(arm.Name)}."
                : $"The arm {Refuse.Quote(arm.Name)} has no value of {Refuse.Quote(objectives[missing].Name)}.",
            "Add a measurement of it, check its spelling, or list in \"arms\" only the arms that were measured.");
    }
}
