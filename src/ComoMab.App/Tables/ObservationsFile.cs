namespace ComoMab.App;

/// <summary>What one arm earned in one round.</summary>
/// <param name="Place">The file and the line.</param>
/// <param name="Round">The round of the decision.</param>
/// <param name="Arm">The arm's name.</param>
/// <param name="Values">One value for each objective; null where the cell is empty.</param>
internal sealed record ObservationRow(string Place, long Round, string Arm, ValueList<double?> Values);

/// <summary>Reads rewards from a table with the columns <c>round</c>, <c>arm</c> and one for each objective.</summary>
internal static class ObservationsFile
{
    public static IReadOnlyList<ObservationRow> Read(string path, IReadOnlyList<Objective> objectives)
    {
        using var table = new TableFile(path).Open(["round", "arm", .. TableReader.ColumnsOf(objectives)], isData: false);
        int roundColumn = table.Require("round"), armColumn = table.Require("arm");
        int[] columns = [.. objectives.Select(table.Require)];
        var numbers = new NumberReader(table, columns);
        var rows = new List<ObservationRow>();
        while (table.Next())
        {
            if (rows.Count == FileLimits.Observations)
            {
                throw Refuse.TooLarge(
                    table.RowPlace,
                    $"There are more than the limit of {Refuse.Count(FileLimits.Observations)} observations.",
                    "Split the file.");
            }

            var round = numbers.Number(roundColumn);
            if (!(round is >= 1 and <= Limits.Count && double.IsInteger(round)))
            {
                throw table.BadCell(
                    roundColumn,
                    $"{Refuse.Quote(table.Cell(roundColumn).ToString())} is not a round.",
                    "Give the decision's round, a whole number from 1.");
            }

            var arm = table.Text(armColumn) is { IsEmpty: false } name
                ? name.ToString()
                : throw table.EmptyCell(armColumn);
            var values = new double?[columns.Length];
            for (var j = 0; j < values.Length; j++)
            {
                // The run holds a value within its range itself, and counts that.
                var value = objectives[j].OutOfRange == OutOfRange.Clamp
                    ? numbers.Number(columns[j], objectives[j])
                    : numbers.Value(columns[j], objectives[j]);
                values[j] = double.IsNaN(value) ? null : value;
            }

            rows.Add(new ObservationRow(table.RowPlace, (long)round, arm, new ValueList<double?>(values)));
        }

        return rows.Count > 0 ? rows : throw table.NoRows();
    }
}
