using System.Numerics;
using System.Text.Json.Nodes;
using System.Text.Json.Schema;
using System.Text.Json.Serialization.Metadata;

namespace ComoMab.Server;

/// <summary>The JSON Schemas of the bodies and the answers, by name.</summary>
internal static class Schemas
{
    private const string Folder = "#/components/schemas/";

    private static readonly JsonSchemaExporterOptions s_exporting = new()
    {
        TreatNullObliviousAsNonNullable = true,
        TransformSchemaNode = Complete,
    };

    public static JsonObject Reference(string name) => new() { ["$ref"] = Folder + name };

    public static JsonObject All(IEnumerable<JsonTypeInfo> answers)
    {
        var schemas = JsonNode.Parse(EmbeddedFiles.Read("bodies.json"))!.AsObject();
        AddScenario(schemas);
        foreach (var answer in answers.Distinct())
        {
            // The exporter points to a part that it has met before, by a path from the answer's own root.
            var text = answer.GetJsonSchemaAsNode(s_exporting).ToJsonString();
            schemas[answer.Type.Name] = JsonNode.Parse(
                text.Replace("\"#/", $"\"{Folder}{answer.Type.Name}/", StringComparison.Ordinal));
        }

        return schemas;
    }

    /// <summary>
    /// The schema of scenario files, less the ways to name a file, and the parts that are bodies themselves.
    /// </summary>
    private static void AddScenario(JsonObject schemas)
    {
        // The file is in draft 7, and OpenAPI's later draft has another word for the items of a tuple.
        var text = JsonNode.Parse(EmbeddedFiles.Read("scenario.schema.json"))!.ToJsonString()
            .Replace("\"items\":[", "\"prefixItems\":[", StringComparison.Ordinal);
        var file = JsonNode.Parse(text.Replace("#/definitions/", Folder, StringComparison.Ordinal))!;
        var keys = file["properties"]!.DeepClone().AsObject();
        keys.Remove("history");
        var definitions = file["definitions"]!.AsObject();
        var product = keys["arms"]!["anyOf"]!.AsArray().Single(form => form!["required"] is not null)!.DeepClone();
        product["properties"]!["product"]!["additionalProperties"] = Reference("Arms");
        keys["arms"] = definitions["armList"]!.DeepClone();
        definitions.Remove("armList");
        definitions.Remove("armFile");
        foreach (var (key, name) in new[] { ("arms", "Arms"), ("policy", "Policy"), ("prefer", "Prefer") })
        {
            (schemas[name], keys[key]) = (keys[key]!.DeepClone(), Reference(name));
        }

        keys["arms"] = new JsonObject { ["anyOf"] = new JsonArray(Reference("Arms"), product) };
        foreach (var (name, definition) in definitions)
        {
            schemas[name] = definition!.DeepClone();
        }

        schemas["Scenario"] = new JsonObject
        {
            ["description"] = "As in a scenario file, but it can name no file.",
            ["type"] = "object",
            ["properties"] = keys,
            ["required"] = file["required"]!.DeepClone(),
            ["additionalProperties"] = false,
        };
    }

    /// <summary>
    /// Says what the exporter cannot see: how large numbers are written, and that no key is ever left out.
    /// </summary>
    private static JsonNode Complete(JsonSchemaExporterContext context, JsonNode schema)
    {
        var underlying = Nullable.GetUnderlyingType(context.TypeInfo.Type);
        if ((underlying ?? context.TypeInfo.Type) is var type && (type == typeof(BigInteger) || type == typeof(ulong)))
        {
            return new JsonObject
            {
                ["type"] = underlying is null ? "string" : new JsonArray("string", "null"),
                ["pattern"] = "^[0-9]+$",
            };
        }

        if (schema is JsonObject whole && whole["properties"] is JsonObject keys)
        {
            whole["required"] = new JsonArray([.. keys.Select(key => (JsonNode)key.Key)]);
        }

        return schema;
    }
}
