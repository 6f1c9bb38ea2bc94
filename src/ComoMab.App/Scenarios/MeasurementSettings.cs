using System.Text.Json;

namespace ComoMab.App;

/// <summary>How the file of a <c>history</c> or a <c>trace</c> is laid out.</summary>
/// <param name="File">The table.</param>
/// <param name="Key">The columns that identify an arm.</param>
internal sealed record MeasurementSettings(TableFile File, ValueList<string> Key)
{
    /// <summary>The keys that both kinds of file take.</summary>
    public static IReadOnlyList<string> Keys { get; } = ["file", "sheet", "key", "count", "totals", "layout", "skip"];

    /// <summary>The column that says how many observations a row stands for.</summary>
    public string? Count { get; init; }

    /// <summary>The objectives whose cells are the sums of those observations, and not their means.</summary>
    public IReadOnlyList<string> Totals { get; init; } = [];

    /// <summary>Whether each arm has a column, and each round a row.</summary>
    public bool IsWide { get; init; }

    /// <summary>Labels that are no arms: their rows or, in a wide table, their columns are passed over.</summary>
    public IReadOnlyList<string> Skip { get; init; } = [];

    public string? Probability { get; init; }

    public string? Round { get; init; }

    /// <summary>The columns that these settings name, beside the key.</summary>
    public IEnumerable<string> Named => new[] { Count, Probability, Round }.OfType<string>();

    /// <param name="settings">An object whose keys the caller has checked.</param>
    /// <param name="objectives">The scenario's objectives.</param>
    /// <param name="folder">Where its files are.</param>
    public static MeasurementSettings Read(JsonInput settings, IReadOnlyList<Objective> objectives, DataFolder folder)
    {
        var key = KeyedRows.ReadKey(settings);
        var read = new MeasurementSettings(folder.TableOf(settings), key)
        {
            Count = settings.Optional("count")?.Text(),
            Totals = ReadTotals(settings.Optional("totals"), objectives),
            IsWide = settings.Optional("layout")?.OneOf("long", "wide") == "wide",
            Skip = ReadSkip(settings),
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

    public static ValueList<string> ReadSkip(JsonInput settings) => settings.Optional("skip") switch
    {
        null => ValueList<string>.Empty,
        { Kind: JsonValueKind.Array } labels => labels.List(label => label.Label()),
        var label => new([label.Label()]),
    };

    private static string[] ReadTotals(JsonInput? totals, IReadOnlyList<Objective> objectives)
    {
        string[] all = [.. objectives.Select(objective => objective.Name)];
        return totals?.Kind switch
        {
            null or JsonValueKind.False => [],
            JsonValueKind.True => all,
            JsonValueKind.Array => [.. totals.List(name => Array.Find(all, known => TableLayout.SameColumn(known, name.Text()))
                ?? throw Refuse.Invalid(name.Place, "There is no such objective.", Spelling.Suggest(name.Text(), all)))],
            _ => throw totals.Misfit("true, or a list of the objectives whose cells are sums"),
        };
    }
}
