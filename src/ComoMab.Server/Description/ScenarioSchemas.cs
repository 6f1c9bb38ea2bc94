using System.Text.Json.Nodes;

namespace ComoMab.Server;

/// <summary>
/// A scenario in a request is read as a scenario file is, so its schema follows from that of the files. It is made plain for generators
/// of clients: a value with several forms takes any, and the keys that depend on a <c>kind</c> are left open.
/// </summary>
internal static class ScenarioSchemas
{
    private static readonly string[] s_changeable = ["objectives", "policy", "actions", "sampling", "feedback", "holdout"];

    public static void AddTo(JsonObject schemas)
    {
        var file = JsonNode.Parse(EmbeddedFiles.Read("scenario.schema.json"))!;
        var definitions = file["definitions"]!;
        var scenario = Plain(file, definitions);
        var keys = scenario["properties"]!.AsObject();
        keys.Remove("history");
        keys.Remove("$schema");
        scenario["description"] = "As in a scenario file, but it can name no file. schema/scenario.schema.json has every form.";
        schemas["Scenario"] = scenario;
        schemas["Arms"] = Plain(definitions["armList"]!, definitions);
        schemas["Prefer"] = Plain(file["properties"]!["prefer"]!, definitions);
        schemas["Change"] = ChangeOf(keys);
    }

    private static JsonObject ChangeOf(JsonObject scenarioKeys)
    {
        var keys = new JsonObject(s_changeable.Select(key => KeyValuePair.Create(key, scenarioKeys[key]?.DeepClone())));
        MakeNullable(keys["objectives"]!["items"]!["properties"]!["range"]!["items"]!);
        keys["upgrade"] = MakeNullable(new JsonObject { ["description"] = "Whether to follow the newest rules.", ["type"] = "boolean" });
        return new JsonObject
        {
            ["description"] = "The parts to replace. Null keeps an end of a range as it is, and ends a holdout.",
            ["type"] = "object",
            ["properties"] = keys,
            ["additionalProperties"] = false,
        };
    }

    private static JsonObject Plain(JsonNode schema, JsonNode definitions)
    {
        var reference = (string?)(schema["$ref"] ?? schema["allOf"]?[0]!["$ref"]);
        var plain = reference is null ? [] : Plain(definitions[reference.Split('/')[^1]]!, definitions);
        foreach (var (keyword, value) in schema.AsObject())
        {
            switch (keyword, value)
            {
                case ("properties", JsonObject properties):
                    var required = schema["required"]?.AsArray().GetValues<string>().ToList() ?? [];
                    plain[keyword] = new JsonObject(properties.Select(property => KeyValuePair.Create(
                        property.Key,
                        required.Contains(property.Key)
                            ? Plain(property.Value!, definitions)
                            : (JsonNode?)MakeNullable(Plain(property.Value!, definitions)))));
                    break;
                case ("items" or "additionalProperties", JsonObject inner):
                    plain[keyword] = Plain(inner, definitions);
                    break;
                case ("allOf", _) when reference is null:
                    plain["additionalProperties"] = new JsonObject();
                    break;
                case ("enum", _):
                    plain["type"] = "string";
                    plain[keyword] = value!.DeepClone();
                    break;
                case ("type", JsonValue) or ("description" or "required" or "additionalProperties" or "minItems" or "maxItems", _):
                    plain[keyword] = value!.DeepClone();
                    break;
            }
        }

        return plain;
    }

    /// <summary>Without this, a generated client would send 0, false or the first word for a key that its user left out.</summary>
    private static JsonNode MakeNullable(JsonNode schema)
    {
        if (schema["type"] is JsonValue type)
        {
            schema["type"] = new JsonArray(type.DeepClone(), "null");
            schema["enum"]?.AsArray().Add(null);
        }

        return schema;
    }
}
