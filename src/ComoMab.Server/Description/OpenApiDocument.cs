using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace ComoMab.Server;

/// <summary>
/// Describes the routes in OpenAPI 3.1. ASP.NET Core's generator works from bound parameters, and these routes read
/// their bodies themselves so that every refusal can name its place.
/// </summary>
internal static class OpenApiDocument
{
    private static readonly Dictionary<string, string> s_parameters = new()
    {
        ["id"] = """{ "description": "The run's ID.", "schema": { "type": "string" } }""",
        ["round"] = """{ "description": "The decision's round.", "schema": { "type": "integer", "minimum": 1 } }""",
        ["whyNot"] = """
            { "description": "The arms of another action.",
              "schema": { "type": "array", "items": { "type": "string" } } }
            """,
        ["from"] = """
            { "description": "The first position.", "schema": { "type": "integer", "minimum": 0, "default": 0 } }
            """,
        ["limit"] = $$"""
            { "description": "The most events to give. Fewer mean that there are no more.",
              "schema": { "type": "integer", "minimum": 1,
                          "maximum": {{ServerLimits.Events}}, "default": {{ServerLimits.DefaultEvents}} } }
            """,
    };

    public static byte[] Of(IReadOnlyList<Route> routes)
    {
        var document = new JsonObject
        {
            ["openapi"] = "3.1.1",
            ["info"] = new JsonObject
            {
                ["title"] = "ComoMab",
                ["version"] = "1",
                ["description"] = "Live decisions under several objectives. A write is answered once it is durable.",
            },
            ["security"] = JsonNode.Parse("""[{ "apiKey": [] }, {}]"""),
            ["paths"] = ObjectOf(routes.Where(route => route.Name != Route.Asset).GroupBy(route => route.Pattern)
                .Select(path => (path.Key, ObjectOf(path.Select(r => (r.Method.ToLowerInvariant(), Operation(r))))))),
            ["components"] = new JsonObject
            {
                ["securitySchemes"] = JsonNode.Parse("""{ "apiKey": { "type": "http", "scheme": "bearer" } }"""),
                ["schemas"] = Schemas.All(
                    [.. routes.Where(
                        r => r.Answer is not null).Select(r => r.Answer!), ServerJson.Default.HttpProblem]),
            },
        };
        return Encoding.UTF8.GetBytes(document.ToJsonString(new JsonSerializerOptions { WriteIndented = true }));
    }

    private static JsonObject Operation(Route route)
    {
        var inPath = route.Pattern.Split('/').Where(step => step.StartsWith('{')).Select(step => step.Trim('{', '}'));
        var operation = new JsonObject
        {
            ["operationId"] = route.Name,
            ["summary"] = route.Summary,
            ["parameters"] = new JsonArray(
                [.. inPath.Select(
                    name => Parameter(name, "path")), .. route.Query.Select(name => Parameter(name, "query"))]),
            ["responses"] = ObjectOf(Responses(route)),
        };
        if (route.Body is { } body)
        {
            operation["requestBody"] = new JsonObject
            {
                ["required"] = !route.BodyIsOptional,
                ["content"] = Content(Exchange.Json, Schemas.Reference(body)),
            };
        }

        if (route.IsOpen)
        {
            operation["security"] = new JsonArray();
        }

        return operation;
    }

    private static JsonNode Parameter(string name, string place)
    {
        var parameter = JsonNode.Parse(s_parameters[name])!;
        (parameter["name"], parameter["in"], parameter["required"]) = (name, place, place == "path");
        return parameter;
    }

    private static IEnumerable<(string, JsonObject)> Responses(Route route)
    {
        yield return ("200", Response(route.Creates ? "It was there already." : "Done.", route.MediaType, Answer()));
        if (route.Creates)
        {
            yield return ("201", Response("Created, at the path in Location.", route.MediaType, Answer()));
        }

        yield return ("default", Response(
            "Refused. After 429 and 503 the same request may succeed later.",
            HttpProblem.MediaType,
            Schemas.Reference(nameof(HttpProblem))));

        JsonObject Answer() => route.Answer is { } answer
            ? Schemas.Reference(answer.Type.Name)
            : new JsonObject { ["type"] = route.MediaType == Exchange.Json ? "object" : "string" };
    }

    private static JsonObject Response(string description, string mediaType, JsonObject schema) =>
        new() { ["description"] = description, ["content"] = Content(mediaType, schema) };

    private static JsonObject Content(string mediaType, JsonObject schema) =>
        new() { [mediaType] = new JsonObject { ["schema"] = schema } };

    private static JsonObject ObjectOf(IEnumerable<(string Key, JsonObject Value)> members) =>
        new(members.Select(member => KeyValuePair.Create(member.Key, (JsonNode?)member.Value)));
}
