using System.Text.Json;

namespace ComoMab.App;

/// <summary>Reads the key <c>arms</c> in each of its forms: a list, a file, or a product of lists.</summary>
internal static class ScenarioArms
{
    public static IReadOnlyList<Arm> Read(JsonInput arms, Scenario scenario, DataFolder folder) =>
        arms.Kind == JsonValueKind.Object
            && arms.Allow("file", "sheet", "skipBad", "name", "skip", "product").Optional("product") is not null
            ? ReadProduct(arms.Allow("product")["product"], scenario, folder)
            : arms.Kind == JsonValueKind.Array && arms.Element.GetArrayLength() == 0 ? []
            : ReadList(arms, scenario, folder, ["name"]);

    /// <summary>How many arms a product of inline lists would make, before they are made; 0 for any other form.</summary>
    public static long ProductSize(JsonInput? arms) =>
        arms?.Kind == JsonValueKind.Object && arms.Optional("product") is { Kind: JsonValueKind.Object } product
            ? product.Members().Aggregate(1L, (size, list) =>
                Math.Min(int.MaxValue, size * (list.Kind == JsonValueKind.Array ? list.Element.GetArrayLength() : 1)))
            : 0;

    /// <summary>Reads a table of arms or, if the file's name ends in <c>.json</c> or <c>.jsonc</c>, a JSON list.</summary>
    public static IReadOnlyList<Arm> ReadFile(TableFile file, Scenario scenario, string[] nameColumns, IReadOnlyList<string> skip)
    {
        if (Path.GetExtension(file.Path).ToUpperInvariant() is not (".JSON" or ".JSONC") || file.Sheets.Count > 0)
        {
            return Resolution.WithSummedMeans(UserFiles.ReadArms(file, scenario, nameColumns, skip), scenario.Objectives, scenario.Actions);
        }

        using var document = ScenarioJson.ParseFile(file.Path);
        var arms = ArmsJson.Read(new JsonInput(document.RootElement, Refuse.Printable(file.Path)), scenario.Objectives, nameColumns[^1]);
        return Resolution.WithSummedMeans([.. arms.Where(arm => !skip.Contains(arm.Name))], scenario.Objectives, scenario.Actions);
    }

    private static IReadOnlyList<Arm> ReadList(JsonInput list, Scenario scenario, DataFolder folder, string[] nameColumns)
    {
        var settings = list.Kind == JsonValueKind.Object ? list.Allow("file", "sheet", "skipBad", "name", "skip") : null;
        var arms = settings is null && list.Kind != JsonValueKind.String
            ? ArmsJson.Read(list, scenario.Objectives)
            : ReadFile(
                folder.TableOf(list),
                scenario,
                settings?.Optional("name") is { } name ? [name.Text()] : nameColumns,
                settings is null ? [] : TablesJson.ReadLabels(settings.Optional("skip")));
        return arms.Count > 0 ? arms : throw list.Misfit("at least one arm");
    }

    /// <summary>
    /// One arm for each way to take an entry of every list, the last list changing fastest. It is named by those entries joined with a
    /// slash, has each under its list's key, and has their other columns too.
    /// </summary>
    private static List<Arm> ReadProduct(JsonInput product, Scenario scenario, DataFolder folder)
    {
        var lists = new List<Arm[]>();
        var owners = new Dictionary<string, string>(StringComparer.OrdinalIgnoreCase) { ["name"] = "the arms' names" };
        var size = 1L;
        foreach (var list in product.Members())
        {
            var entries = ReadList(list, scenario with { Objectives = [] }, folder, [list.Key, "name"]);
            lists.Add([.. entries.Select(entry => entry.WithColumn(list.Key, entry.Name))]);
            Limits.CheckArmCount(size *= entries.Count, product.Place);
            foreach (var column in lists[^1].SelectMany(entry => entry.Columns.Keys).Distinct(StringComparer.OrdinalIgnoreCase))
            {
                if (!owners.TryAdd(column, $"the list {Refuse.Quote(list.Key)}"))
                {
                    throw Refuse.Invalid(list.Place, $"The column {Refuse.Quote(column)} is taken by {owners[column]}.", "Rename it.");
                }
            }

            if (size * owners.Count > FileLimits.ProductCells || owners.Count > Limits.Columns + 1)
            {
                throw Refuse.TooLarge(
                    product.Place,
                    $"The arms have more than the limit of {Limits.Columns} columns, or of {Refuse.Count(FileLimits.ProductCells)} cells.",
                    "Use fewer entries or columns.");
            }

            list.Within(() => Resolution.CheckArms([], entries, []));
        }

        return lists.Count < 2 ? throw product.Misfit("two lists or more, such as { \"item\": \"items.csv\", \"slot\": [1, 2, 3] }")
            : [.. lists.Aggregate((arms, entries) => [.. arms.SelectMany(arm => entries.Select(entry => new Arm
            {
                Name = $"{arm.Name}/{entry.Name}",
                Columns = arm.Columns.Concat(entry.Columns).ToNameMap(),
            }))])];
    }
}
