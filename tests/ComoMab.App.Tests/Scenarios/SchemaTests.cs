using System.Text.Json;
using System.Text.Json.Nodes;
using Json.Schema;

namespace ComoMab.App.Tests;

/// <summary>Keeps the schema in step with the reader.</summary>
public sealed class SchemaTests : IDisposable
{
    private const string LaterTable = "arm,n,p,chance,page,case\na,2,1,0.5,1,1";

    /// <summary>Scenarios with the keys that only say how a file is read, or that the samples do not reach.</summary>
    private static readonly string[] s_later =
    [
        """
        { "objectives": [{ "name": "p" }], "actions": { "kind": "choose" }, "context": { "page": "number" },
          "environment": { "kind": "cases", "file": "data.csv", "contexts": { "file": "data.csv" } } }
        """,
        """
        { "objectives": [{ "name": "p" }], "actions": { "kind": "choose" }, "features": { "arm": "category" },
          "arms": { "file": "data.csv", "name": "arm", "skip": ["Total"] }, "context": { "page": "number" },
          "history": { "file": "data.csv", "count": "n", "totals": true, "layout": "long", "probability": "chance", "round": "page" } }
        """,
        """
        { "objectives": [{ "name": "q" }], "actions": { "kind": "choose" },
          "holdout": { "share": 0.1, "action": "uniform" }, "feedback": { "wait": ["1h"] }, "prefer": { "meanAtMost": { "q": 1 } },
          "arms": { "product": { "item": { "file": "data.csv", "name": "arm" }, "slot": [1, 2] } } }
        """,
        """
        { "objectives": [{ "name": "q", "per": "action" }], "arms": [{ "name": "a", "paid": "yes" }, { "name": "b", "paid": "no" }],
          "actions": { "kind": "rank", "count": 2, "limits": [{ "per": "paid", "value": "yes", "min": 1, "max": 1 }] },
          "holdout": { "share": 0.1, "action": "request" }, "sticky": "7d", "context": { "query": "text" } }
        """,
    ];

    private static readonly string s_text =
        File.ReadAllText(Path.Combine(Folders.Repository, "schema", "scenario.schema.json"));

    private static readonly JsonSchema s_schema = JsonSchema.FromText(s_text);

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void The_examples_and_samples_are_valid() => Assert.All(
        Directory.GetFiles(Path.Combine(Folders.Repository, "examples", "scenarios"), "*.json").Select(File.ReadAllText)
            .Concat(SampleFiles.All.Values.Select(sample => sample.Json)).Concat(s_later),
        json => Assert.True(IsValid(json)));

    [Fact]
    public void Both_know_the_same_keys_and_words()
    {
        var schema = JsonEdits.ValuesOf(JsonNode.Parse(s_text)).Where(node => node.Parent is JsonObject).ToList();
        var keys = schema.Where(node => node.GetPropertyName() == "properties")
            .SelectMany(node => node.AsObject().Select(member => member.Key));
        var words = schema.Where(node => node.GetPropertyName() == "enum" && !node.GetPath().Contains("policyName"))
            .SelectMany(node => node.AsArray().Select(word => (string)word!));

        // The reader lists what it knows when it meets a key or a word that it does not.
        var known =
            SampleFiles.All.Values.SelectMany(sample => Strays(sample.Json).Select(json => Read(json, sample.Table)))
            .Concat(s_later.SelectMany(Strays).Select(json => Read(json, LaterTable)))
            .SelectMany(refusal => refusal?.Problem.EndsWith("is unknown.", StringComparison.Ordinal) == true
                ? refusal.Remedy.Split('"').Where((_, index) => index % 2 == 1)
                : []);

        Assert.Equal(keys.Concat(words).Distinct().Order(), known.Distinct().Order());
    }

    [Theory]
    [MemberData(nameof(SampleFiles.Names), MemberType = typeof(SampleFiles))]
    public void Both_refuse_the_same_unknown_and_missing_keys(string sample)
    {
        var (json, table) = SampleFiles.All[sample];
        Assert.All(Strays(json).Concat(JsonEdits.AtEveryValue(json, JsonEdits.Remove)), edited =>
        {
            // The reader also checks how the parts fit together, which a schema cannot.
            var problem = Read(edited, table)?.Problem;
            if (problem is null || problem.EndsWith("is unknown.", StringComparison.Ordinal)
                || problem.EndsWith("is missing.", StringComparison.Ordinal))
            {
                Assert.Equal(problem is null, IsValid(edited));
            }
        });
    }

    private static IEnumerable<string> Strays(string json) => JsonEdits.AtEveryValue(json, node =>
    {
        if (node is JsonObject members)
        {
            members["zzzzzz"] = 1;
        }
        else if (node.GetValueKind() == JsonValueKind.String)
        {
            node.ReplaceWith("zzzzzz");
        }
    }).Append($"{{ \"zzzzzz\": 1,{json[1..]}");

    private static bool IsValid(string json)
    {
        using var document = JsonDocument.Parse(json);
        return s_schema.Evaluate(document.RootElement).IsValid;
    }

    private Refusal? Read(string json, string table) =>
        ScenarioFile.Read(_scratch.WriteScenario(json, table)) is { IsError: true } result ? result.ErrorValue : null;
}
