using System.Buffers;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace ComoMab.App;

/// <summary>Writes a live scenario and its arms as a scenario file has them, but with no file to name, for a request to a server.</summary>
internal static class InlineJson
{
    /// <summary>The scenario without what a live run leaves out, and without its history.</summary>
    /// <exception cref="RefusalException">It is not sound.</exception>
    public static JsonObject Of(Scenario scenario, out History? history)
    {
        var resolved = Resolution.Resolve(scenario);
        history = resolved.History;
        var json = Written(writer => RecordedScenario.Write(writer, resolved with { Environment = null, Arms = [] })).AsObject();
        json["arms"] = Of(resolved.Arms);
        if (!scenario.NamesPolicy)
        {
            json.Remove("policy");
        }

        return json;
    }

    public static JsonArray Of(IEnumerable<Arm> arms) =>
    [
        .. arms.Select(arm => new JsonObject(arm.Columns.Prepend(new("name", arm.Name))
            .Select(cell => KeyValuePair.Create(cell.Key, (JsonNode?)cell.Value)))),
    ];

    public static JsonNode Written(Action<Utf8JsonWriter> write)
    {
        var bytes = new ArrayBufferWriter<byte>();
        using (var writer = new Utf8JsonWriter(bytes))
        {
            write(writer);
        }

        return JsonNode.Parse(bytes.WrittenSpan)!;
    }
}
