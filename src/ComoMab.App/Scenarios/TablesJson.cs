using System.Text.Json;

namespace ComoMab.App;

/// <summary>Reads the parts of a scenario that name a table, and has <see cref="UserFiles"/> add its data to the scenario.</summary>
internal static class TablesJson
{
    /// <summary>The keys that both a history and a trace take.</summary>
    public static IReadOnlyList<string> MeasurementKeys { get; } =
        ["file", "sheet", "skipBad", "key", "count", "totals", "zeros", "layout", "skip"];

    public static Scenario ReadHistory(JsonInput history, Scenario scenario, DataFolder folder) => UserFiles.AddHistory(
        scenario, ReadMeasurements(history.Allow([.. MeasurementKeys, "probability", "round"]), scenario.Objectives, folder));

    public static Scenario ReadTrace(JsonInput trace, Scenario scenario, DataFolder folder) => UserFiles.AddTrace(
        scenario, ReadMeasurements(trace.Allow(["kind", .. MeasurementKeys, "emptyCells"]), scenario.Objectives, folder));

    public static Scenario ReadCases(JsonInput cases, Scenario scenario, DataFolder folder, bool takesAllColumns)
    {
        var key = ReadKey(cases.Allow("kind", "file", "sheet", "skipBad", "contexts", "key"));
        var rewards = folder.TableOf(cases);
        if (cases.Optional("contexts") is { } named)
        {
            var contexts = folder.TableOf(named.Kind == JsonValueKind.String ? named : named.Allow("file", "sheet", "skipBad"));
            return UserFiles.AddCases(scenario, new CasesSettings(rewards, key, contexts, takesAllColumns));
        }

        return !takesAllColumns && scenario.Context.Count == 0
            ? UserFiles.AddCases(scenario, new CasesSettings(rewards, key))
            : throw Refuse.Invalid(
                cases.Place,
                "The scenario declares a context, but no file gives the cases one.",
                "Name that file under \"contexts\", or leave out \"context\".");
    }

    public static Scenario ReadRatings(JsonInput ratings, Scenario scenario, DataFolder folder, Diversity diversity)
    {
        ratings.Allow("kind", "file", "sheet", "skipBad", "user", "item", "rating", "likes", "users", "diversity");
        var audience = new AudienceRewards("", ratings["likes"].Number(), ratings["users"].Count(), diversity, null);
        var settings = new RatingsSettings(folder.TableOf(ratings), Column("user"), Column("item"), Column("rating"), audience);
        return UserFiles.AddRatings(scenario, settings);

        string Column(string key) => ratings.Optional(key)?.Text() ?? key;
    }

    /// <summary>The key columns that a <c>trace</c> or <c>history</c> object names.</summary>
    public static ValueList<string> ReadKey(JsonInput settings)
    {
        var key = settings.Optional("key");
        var columns = key is null ? new(["arm"])
            : key.Kind == JsonValueKind.String ? new([key.Text()])
            : key.List(column => column.Text());
        return columns.Count is > 0 and <= Limits.Columns && columns.All(Names.IsSound)
            && columns.Distinct(StringComparer.OrdinalIgnoreCase).Count() == columns.Count
            ? columns
            : throw key!.Misfit("the names of the columns that identify an arm, each once");
    }

    public static ValueList<string> ReadLabels(JsonInput? oneOrMore) => oneOrMore switch
    {
        null => ValueList<string>.Empty,
        { Kind: JsonValueKind.Array } labels => labels.List(label => label.Label()),
        var label => new([label.Label()]),
    };

    private static string[] ReadSome(JsonInput? names, IReadOnlyList<Objective> objectives, string which)
    {
        string[] all = [.. objectives.Select(objective => objective.Name)];
        return names?.Kind switch
        {
            null or JsonValueKind.False => [],
            JsonValueKind.True => all,
            JsonValueKind.Array => [.. names.List(name => Array.Find(all, known => Labels.SameColumn(known, name.Text()))
                ?? throw Refuse.Invalid(name.Place, "There is no such objective.", Spelling.Suggest(name.Text(), all)))],
            _ => throw names.Misfit($"true, or a list of the objectives {which}"),
        };
    }

    private static MeasurementSettings ReadMeasurements(JsonInput settings, IReadOnlyList<Objective> objectives, DataFolder folder)
    {
        var key = ReadKey(settings);
        var read = new MeasurementSettings(folder.TableOf(settings), key)
        {
            Count = settings.Optional("count")?.Text(),
            Totals = ReadSome(settings.Optional("totals"), objectives, "whose cells are sums"),
            Zeros = settings.Optional("zeros") is { } zeros ? ReadSome(zeros, objectives, "whose empty cells are 0") : null,
            IsWide = settings.Optional("layout")?.OneOf("long", "wide") == "wide",
            Skip = ReadLabels(settings.Optional("skip")),
            SkipsEmptyCells = settings.Optional("emptyCells") is { } rule ? rule.OneOf("refuse", "skip") == "skip" : null,
            Probability = settings.Optional("probability")?.Text(),
            Round = settings.Optional("round")?.Text(),
        };
        if (read is { Totals.Count: > 0, Count: null })
        {
            throw Refuse.Invalid(
                settings["totals"].Place, "Totals need the number of observations that they sum.", "Name its column in \"count\".");
        }

        if (read.IsWide && objectives.Count > 1)
        {
            throw Refuse.Invalid(
                settings["layout"].Place,
                $"A wide table holds one objective, and there are {objectives.Count}.",
                "Give it one row for each measurement, with a column for the arm and one for each objective.");
        }

        return read.IsWide
            && (settings.Optional("key") ?? settings.Optional("probability") ?? settings.Optional("emptyCells")) is { } stray
            ? throw Refuse.Invalid(
                stray.Place,
                "In a wide table each column is an arm, and an empty cell is a value that was not measured.",
                "Leave this out, and list columns that are no arms under \"skip\".")
            : read;
    }
}
