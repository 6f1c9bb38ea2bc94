using System.Globalization;
using System.Text.Json;

namespace ComoMab.App;

/// <summary>Reads arms from a JSON list of names, or of rows with a name, true means and any other columns.</summary>
internal static class ArmsJson
{
    public static ValueList<Arm> Read(JsonInput rows, IReadOnlyList<Objective> objectives, string nameColumn = "name")
    {
        var labels = new Labels();
        var columns = new List<KeyValuePair<string, string>>();
        return rows.List(row => row.Kind is JsonValueKind.String or JsonValueKind.Number
            ? new Arm { Name = row.Label() }
            : ReadRow(row, objectives, labels, nameColumn, columns));
    }

    private static Arm ReadRow(
        JsonInput row, IReadOnlyList<Objective> objectives, Labels labels, string nameColumn, List<KeyValuePair<string, string>> columns)
    {
        JsonInput? name = null;
        var means = objectives.Count == 0 ? [] : new JsonInput?[objectives.Count];
        columns.Clear();
        foreach (var cell in row.Members())
        {
            if (cell.Kind == JsonValueKind.Null)
            {
                continue;
            }

            var j = IndexOf(cell.Key, objectives);
            if (j >= 0)
            {
                means[j] = means[j] is null ? cell : throw Repeated(cell);
            }
            else if (!cell.Key.Equals("name", StringComparison.OrdinalIgnoreCase))
            {
                // A list, such as tags or a vector, becomes one cell, as in a table.
                var text = cell.Kind == JsonValueKind.Array
                    ? string.Join(',', cell.List(item => item.Label()))
                    : labels.Unify(cell.Key, cell.Label());
                columns.Add(new(cell.Key, text));
            }

            if (cell.Key.Equals(nameColumn, StringComparison.OrdinalIgnoreCase))
            {
                name = name is null ? cell : throw Repeated(cell);
            }
        }

        var arm = new Arm { Name = (name ?? row[nameColumn]).Label(), Columns = columns.ToNameMap() };
        if (Array.TrueForAll(means, mean => mean is null))
        {
            return arm;
        }

        var values = new double[means.Length];
        for (var j = 0; j < values.Length; j++)
        {
            values[j] = means[j] is { Kind: JsonValueKind.Number } mean && mean.Element.TryGetDouble(out var value)
                && objectives[j].Admits(value)
                ? value
                : throw BadMean(row, arm, means[j], objectives[j]);
        }

        return arm with { Means = new ValueList<double>(values) };
    }

    private static int IndexOf(string key, IReadOnlyList<Objective> objectives)
    {
        var j = objectives.Count - 1;
        while (j >= 0 && !Labels.SameColumn(key, objectives[j].Name)
            && !Labels.SameColumn(key, objectives[j].Column ?? objectives[j].Name))
        {
            j--;
        }

        return j;
    }

    private static RefusalException Repeated(JsonInput cell) =>
        Refuse.Invalid(cell.Place, "The column is repeated; letter case does not count.", "Keep one.");

    private static RefusalException BadMean(JsonInput row, Arm arm, JsonInput? mean, Objective objective)
    {
        var place = $"{(mean ?? row).Place} (arm {Refuse.Quote(arm.Name)})";
        return mean switch
        {
            null => Refuse.Invalid(
                place,
                $"It has no mean for the objective {Refuse.Quote(objective.Name)}.",
                arm.Columns.Count == 0
                    ? "Give a mean for every objective, or for none."
                    : Spelling.Suggest(objective.Name, arm.Columns.Keys, "Add it, or rename one of")),
            { Kind: JsonValueKind.Number } => Resolution.OutOfRange(
                place, double.Parse(mean.Label(), CultureInfo.InvariantCulture), objective),
            _ => new RefusalException(mean.Misfit("a finite number").Refusal with { Place = place }),
        };
    }
}
