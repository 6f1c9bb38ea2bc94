using System.Text.Json;

namespace ComoMab.App;

/// <summary>Reads the parts of a scenario that name a table, and has <see cref="UserFiles"/> add its data to the scenario.</summary>
internal static class TablesJson
{
    /// <summary>The keys that both a history and a trace take.</summary>
    public static IReadOnlyList<string> MeasurementKeys { get; } =
        ["file", "sheet", "skipBad", "key", "count", "totals", "zeros", "layout", "skip"];

    public static Scenario ReadHistory(JsonInput history, Scenario scenario, DataFolder folder, bool takesCandidates)
    {
        history.Allow([.. MeasurementKeys, "probability", "round", "place", "user", "choices"]);
        var settings = ReadMeasurements(history, scenario.Objectives, folder) with
        {
            Place = history.Optional("place")?.Text(),
            User = history.Optional("user")?.Text(),
            Choices = history.Optional("choices") is { } choices ? ReadColumns(choices, "that hold a decision's choices") : [],
            SeeksPlace = scenario.Actions is RankActions,
            TakesCandidates = takesCandidates && scenario.Policy.Name == BuiltInPolicies.Recommended,
        };
        CheckLog(history, settings, scenario);
        return UserFiles.AddHistory(scenario, settings);
    }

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
    public static ValueList<string> ReadKey(JsonInput settings) =>
        settings.Optional("key") is { } key ? ReadColumns(key, "that identify an arm") : new(["arm"]);

    public static ValueList<string> ReadLabels(JsonInput? oneOrMore) => oneOrMore switch
    {
        null => ValueList<string>.Empty,
        { Kind: JsonValueKind.Array } labels => labels.List(label => label.Label()),
        var label => new([label.Label()]),
    };

    private static ValueList<string> ReadColumns(JsonInput names, string which)
    {
        var columns = names.Kind == JsonValueKind.String ? new([names.Text()]) : names.List(column => column.Text());
        return columns.Count is > 0 and <= Limits.Columns && columns.All(Names.IsSound)
            && columns.Distinct(StringComparer.OrdinalIgnoreCase).Count() == columns.Count
            ? columns
            : throw names.Misfit($"the names of the columns {which}, each once");
    }

    private static void CheckLog(JsonInput history, MeasurementSettings settings, Scenario scenario)
    {
        if (settings.Place is not null && scenario.Actions is not RankActions)
        {
            throw Refuse.Invalid(
                history["place"].Place, "Only a ranking has places.", "Give \"actions\" the kind \"rank\", or add the column to \"key\".");
        }

        if (settings.Choices.Count > 0)
        {
            if (settings.IsWide || history.Optional("key") is not null || scenario.Objectives.Any(objective => !objective.IsPerAction))
            {
                throw Refuse.Invalid(
                    history["choices"].Place,
                    "With a column for each choice, a row is a whole action, and has no value for one arm.",
                    "Give every objective \"per\": \"action\", and leave out \"key\" and \"layout\".");
            }
        }
        else if (settings.Round is null && !scenario.Actions.IsSingle
            && scenario.Objectives.FirstOrDefault(each => each.IsPerAction) is { } whole)
        {
            throw Refuse.Invalid(
                history.Place,
                $"{Refuse.Quote(whole.Name)} is earned by a whole action, but the history does not say which arms were in one.",
                "Give it \"round\", the column that the rows of one decision share, or \"choices\", a column for each arm of a row.");
        }
    }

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
