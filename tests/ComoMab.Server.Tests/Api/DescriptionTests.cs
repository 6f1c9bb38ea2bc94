using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Json.Schema;

namespace ComoMab.Server.Tests;

/// <summary>Keeps the OpenAPI document and the manual in step with what the routes take and give.</summary>
public sealed class DescriptionTests
{
    /// <summary>
    /// A sound call of every operation, in an order that works on <see cref="TestServer.WithRunAsync"/>.
    /// </summary>
    internal static (string Operation, string? Body)[] Calls { get; } =
    [
        ("POST /runs", $$"""
            { "id": "s", "seed": "7", "policy": { "name": "como-ts", "halfLife": 9 }, "from": "r",
              "history": { "arms": [{ "name": "d", "samples":
                [{ "count": 2, "mean": 1, "variance": 0 }, { "count": 0, "mean": 0, "variance": 0 }] }] },
              "scenario": {{ApiClient.Mirrors}} }
            """),
        ("POST /runs/{id}/decisions", """{ "key": "next", "without": ["a"], "only": ["a", "b", "c"], "with": ["b"], "context": {} }"""),
        ("POST /runs/{id}/decision-lists", """[{ "key": "first" }, {}]"""),
        ("POST /runs/{id}/observations", """{ "round": 1, "rewards": { "b": [0, null] } }"""),
        ("POST /runs/{id}/observation-lists", """
            [{ "round": 1, "key": "k", "rewards": { "a": [1, null], "b": [0, 20] }, "correct": false }]
            """),
        ("DELETE /runs/{id}/decisions/{round}", null),
        ("POST /runs/{id}/arms", """
            { "add": ["e", { "name": "f", "site": "east" }], "disable": ["d"], "enable": ["c"],
              "update": [{ "name": "a", "site": "west" }] }
            """),
        ("PUT /runs/{id}/preference", """
            { "weights": { "success": 2 }, "armAtLeast": { "success": 0 }, "armAtMost": { "latency": 99 } }
            """),
        ("PATCH /runs/{id}", """
            { "policy": "como-kl", "objectives": [{ "name": "latency", "range": [null, 300] }], "holdout": null, "upgrade": true }
            """),
        ("GET /runs", null), ("GET /runs/{id}", null), ("GET /runs/{id}/decisions/{round}", null),
        ("GET /runs/{id}/recommendation", null), ("GET /runs/{id}/events", null), ("GET /runs/{id}/overview", null),
        ("GET /runs/{id}/arms", null), ("GET /runs/{id}/preview", null), ("GET /runs/{id}/evaluation", null),
        ("GET /runs/{id}/impact", null), ("GET /", null), ("GET /healthz", null), ("GET /metrics", null), ("GET /openapi/v1.json", null),
        ("POST /runs/{id}/close", null), ("DELETE /runs/{id}", null),
    ];

    [Fact]
    public async Task The_document_is_valid_and_has_the_routes_of_the_manual()
    {
        await using var server = await TestServer.StartAsync();
        var read = Microsoft.OpenApi.OpenApiDocument.Parse(
            (await server.Api.SendAsync("GET /openapi/v1.json")).Ok().Text, "json");
        var manual = File.ReadAllText(Path.Combine(Folders.Repository, "docs/http.md"));
        var operations = (await OperationsAsync(server.Api)).Order().ToList();

        Assert.Empty(read.Diagnostic!.Errors.Concat(read.Diagnostic.Warnings));
        Assert.Equal(operations, Calls.Select(call => call.Operation).Order());
        Assert.Equal(
            operations, Regex.Matches(manual, "`([A-Z]+ /[^`]*)`").Select(match => match.Groups[1].Value).Order());
    }

    [Fact]
    public async Task Bodies_and_answers_fit_their_schemas_and_wrong_ones_do_not()
    {
        await using var server = await TestServer.WithRunAsync();
        var document = JsonNode.Parse((await server.Api.SendAsync("GET /openapi/v1.json")).Text)!;
        foreach (var (operation, body) in Calls)
        {
            var described = document["paths"]![operation.Split(' ')[1]]![operation.Split(' ')[0].ToLowerInvariant()]!;
            var query = operation == "GET /runs/{id}/decisions/{round}" ? "?whyNot=a,b" : "";
            var reply = (await server.Api.SendAsync(RequestOf(operation) + query, body)).Ok();
            var mediaType = reply.Headers["Content-Type"].Split(';')[0];
            var answer = described["responses"]![$"{reply.Status}"]!["content"]![mediaType]!;
            Assert.Equal(body is not null, described["requestBody"] is not null);
            if (body is not null)
            {
                Check(described["requestBody"]!["content"]!["application/json"]!, body, wrong: """{ "stray": 1 }""");
            }

            if (answer["schema"]!["type"] is null)
            {
                Check(answer, reply.Text, wrong: "{}");
            }
        }

        var reports = document["paths"]!["/runs/{id}/observations"]!["post"]!["requestBody"]!["content"]!["application/json"]!;
        Check(reports, """{ "key": "k", "rewards": {} }""", wrong: """{ "rewards": {} }""");
        Check(reports, """{ "round": 1, "key": null, "rewards": {} }""", wrong: """{ "round": null, "rewards": {} }""");

        var problem = document["paths"]!["/runs/{id}"]!["get"]!["responses"]!["default"]!["content"]!;
        Check(problem[HttpProblem.MediaType]!, (await server.Api.SendAsync("GET /runs/nobody")).Text, wrong: "{}");

        void Check(JsonNode content, string right, string wrong)
        {
            var root = content["schema"]!.DeepClone();
            root["$defs"] = document["components"]!["schemas"]!.DeepClone();
            root["$schema"] = "https://json-schema.org/draft/2020-12/schema";
            var schema = JsonSchema.FromText(root.ToJsonString().Replace("#/components/schemas/", "#/$defs/"));
            var result =
                schema.Evaluate(JsonElement.Parse(right), new EvaluationOptions { OutputFormat = OutputFormat.List });
            var faults = result.Details?.Where(detail => detail.Errors is not null);
            Assert.True(result.IsValid, $"{right}\n{JsonSerializer.Serialize(faults)}");
            Assert.False(schema.Evaluate(JsonElement.Parse(wrong)).IsValid);
        }
    }

    [Theory]
    [InlineData("/bandits/v1/", "/bandits/v1")]
    [InlineData("//other.example", "")]
    [InlineData("https://other.example", "")]
    public async Task A_proxys_path_prefix_is_kept_in_the_location_and_the_document(string header, string prefix)
    {
        await using var server = await TestServer.StartAsync();
        var started = await server.Api.SendAsync("POST /runs", ApiClient.StartOf("r"), ("X-Forwarded-Prefix", header));
        var document = JsonNode.Parse((await server.Api.SendAsync("GET /openapi/v1.json", null, ("X-Forwarded-Prefix", header))).Text)!;

        Assert.Equal(($"{prefix}/runs/r", prefix), (started.Headers["Location"], (string?)document["servers"]?[0]!["url"] ?? ""));
    }

    internal static string RequestOf(string operation) => operation.Replace("{id}", "r").Replace("{round}", "2");

    internal static async Task<List<string>> OperationsAsync(ApiClient api) =>
    [
        .. (await api.SendAsync("GET /openapi/v1.json")).Ok()["paths"].EnumerateObject()
            .SelectMany(
                path => path.Value.EnumerateObject().Select(method => $"{method.Name.ToUpperInvariant()} {path.Name}")),
    ];
}
