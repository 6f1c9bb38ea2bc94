using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace ComoMab.App;

/// <summary>
/// The bodies of HTTP requests: what the client writes, the keys that the server takes, and what OpenAPI describes. JSON has no NaN,
/// so that goes as a text, which the server refuses by name.
/// </summary>
[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.CamelCase,
    GenerationMode = JsonSourceGenerationMode.Metadata,
    DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
    Converters = [typeof(DigitsConverter<ulong>)])]
[JsonSerializable(typeof(StartBody))]
[JsonSerializable(typeof(DecideBody[]))]
[JsonSerializable(typeof(ReportBody[]))]
[JsonSerializable(typeof(ChangeArmsBody))]
[JsonSerializable(typeof(JsonObject))]
internal sealed partial class RequestJson : JsonSerializerContext;

/// <summary>Names the schema of a part of a body that is written as in a scenario file.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class ShapeAttribute(string name) : Attribute
{
    public string Name => name;
}

internal sealed record StartBody
{
    [RegularExpression("^[A-Za-z0-9._-]{1,100}$")]
    public required string Id { get; init; }

    [Shape("Scenario")]
    public required JsonNode Scenario { get; init; }

    [Description("In place of the scenario's policy: a name, or an object with the name and its settings.")]
    public JsonNode? Policy { get; init; }

    [Description("What every random draw derives from. The default is from a secure source.")]
    public ulong? Seed { get; init; }

    [Description("A run whose observations of arms of the same names this one starts with.")]
    public string? From { get; init; }

    [Description("Past observations, as the totals that a HistoryLoaded event holds.")]
    public JsonNode? History { get; init; }
}

internal sealed record DecideBody
{
    [MinLength(1), MaxLength(256), Description("Makes a retry safe: the same key gives the same decision again.")]
    public string? Key { get; init; }

    [Description("Arms to leave out this once: names, or COLUMN=VALUE for all such arms.")]
    public IReadOnlyList<string>? Without { get; init; }

    [Description("The only arms to use.")]
    public IReadOnlyList<string>? Only { get; init; }

    [Description("Arms that the action must include.")]
    public IReadOnlyList<string>? With { get; init; }

    [Description("What the request tells of itself, under the names that the scenario's context declares.")]
    public IReadOnlyDictionary<string, JsonNode?>? Context { get; init; }

    [Shape("Arms"), Description("The only arms that can be chosen: names, or rows with a name and columns for this request.")]
    public JsonNode? Candidates { get; init; }

    [Description("The arms that the old system would have used, in order.")]
    public IReadOnlyList<string>? Baseline { get; init; }

    [MinLength(1), MaxLength(256), Description("Who asks. The holdout is drawn by user, and only a salted hash is recorded.")]
    public string? User { get; init; }

    [Description("Whether the answer's expected should cover every allowed arm, and not only the chosen ones.")]
    public bool? Scores { get; init; }
}

[Description("Some or all rewards of one decision, which is named by its round or by its key.")]
internal sealed record ReportBody
{
    [Description("The decision's round.")]
    public long? Round { get; init; }

    [Description("The decision's key.")]
    public string? Key { get; init; }

    [Description("For an arm's name, one value per objective; null for one that is not known yet.")]
    public IReadOnlyDictionary<string, IReadOnlyList<double?>>? Rewards { get; init; }

    [Description("The values of objectives that the whole action earns, by their names.")]
    public IReadOnlyDictionary<string, double>? Outcome { get; init; }

    [Description("How many places of a ranking were seen, from the top.")]
    public int? Seen { get; init; }

    [Description("Whether its values replace ones that were reported before, as a refund does.")]
    public bool? Correct { get; init; }

    [MinLength(1), MaxLength(256), Description("Makes the retry of a correction safe even after a later one.")]
    public string? CorrectionKey { get; init; }
}

internal sealed record ChangeArmsBody
{
    [Shape("Arms"), Description("New arms.")]
    public JsonNode? Add { get; init; }

    [Shape("Arms"), Description("Known arms with new values of some columns. An empty text removes its column.")]
    public JsonNode? Update { get; init; }

    [Description("Arms to stop using: names, or COLUMN=VALUE for all such arms.")]
    public IReadOnlyList<string>? Disable { get; init; }

    [Description("Arms to use again.")]
    public IReadOnlyList<string>? Enable { get; init; }
}
