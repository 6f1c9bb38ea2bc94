using System.Text.Json.Nodes;

namespace ComoMab.Server;

/// <summary>
/// A scenario in a request is read as a scenario file is, so its schema is that of the files, less the ways to name a file.
/// Each of its keys is a component, for the bodies that take one alone.
/// </summary>
internal static class ScenarioSchemas
{
    private const string Definitions = "#/definitions/";
    private const string Components = "#/components/schemas/";

    private static readonly string[] s_fileKeys = ["history"];
    private static readonly string[] s_changeable = ["objectives", "policy", "actions", "sampling", "feedback", "holdout"];
    private static readonly string[] s_components = ["policy", "prefer", "actions", "sampling", "feedback", "holdout"];

    public static void AddTo(JsonObject schemas)
    {
        var file = Converted(JsonNode.Parse(EmbeddedFiles.Read("scenario.schema.json")))!;
        var keys = file["properties"]!.DeepClone().AsObject();
        Array.ForEach(s_fileKeys, key => keys.Remove(key));
        var definitions = file["definitions"]!.AsObject();
        var product = keys["arms"]!["anyOf"]!.AsArray().Single(form => form!["required"] is not null)!.DeepClone();
        product["properties"]!["product"]!["additionalProperties"] = Reference("Arms");
        keys["arms"] = new JsonObject { ["anyOf"] = new JsonArray(Reference("Arms"), product) };
        schemas["Arms"] = definitions["armList"]!.DeepClone();
        definitions.Remove("armList");
        definitions.Remove("armFile");
        foreach (var key in s_components.Where(keys.ContainsKey))
        {
            var name = char.ToUpperInvariant(key[0]) + key[1..];
            schemas[name] = keys[key]!.DeepClone();
            keys[key] = Reference(name);
        }

        foreach (var (name, definition) in definitions)
        {
            schemas[name] = definition!.DeepClone();
        }

        schemas["Change"] = ChangeOf(keys);
        schemas["Scenario"] = new JsonObject
        {
            ["description"] = "As in a scenario file, but it can name no file.",
            ["type"] = "object",
            ["properties"] = keys,
            ["required"] = file["required"]!.DeepClone(),
            ["additionalProperties"] = false,
        };
    }

    private static JsonObject ChangeOf(JsonObject scenarioKeys)
    {
        var keys = new JsonObject(s_changeable.Where(scenarioKeys.ContainsKey)
            .Select(key => KeyValuePair.Create(key, scenarioKeys[key]?.DeepClone())));
        keys["objectives"]!["items"]!["properties"]!["range"]!["items"] = new JsonObject { ["type"] = new JsonArray("number", "null") };
        keys["holdout"] =
            new JsonObject { ["anyOf"] = new JsonArray(keys["holdout"]?.DeepClone() ?? true, new JsonObject { ["type"] = "null" }) };
        keys["upgrade"] = new JsonObject { ["description"] = "Whether to follow the newest rules from now on.", ["type"] = "boolean" };
        return new JsonObject
        {
            ["description"] = "The parts to replace. Null keeps an end of a range as it is, and ends a holdout.",
            ["type"] = "object",
            ["properties"] = keys,
            ["additionalProperties"] = false,
        };
    }

    private static JsonObject Reference(string name) => new() { ["$ref"] = Components + name };

    /// <summary>From draft 7 to OpenAPI's draft, which keeps definitions elsewhere and has another word for a tuple's items.</summary>
    private static JsonNode? Converted(JsonNode? node) => node switch
    {
        JsonArray list => new JsonArray([.. list.Select(Converted)]),
        JsonObject members => new JsonObject(members.Select(member => member switch
        {
            { Key: "$ref", Value: JsonValue path } =>
                KeyValuePair.Create(member.Key, (JsonNode?)(Components + ((string)path!)[Definitions.Length..])),
            { Key: "items", Value: JsonArray } => KeyValuePair.Create("prefixItems", Converted(member.Value)),
            _ => KeyValuePair.Create(member.Key, Converted(member.Value)),
        })),
        _ => node?.DeepClone(),
    };
}
