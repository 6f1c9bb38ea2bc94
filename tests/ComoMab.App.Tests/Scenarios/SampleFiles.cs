namespace ComoMab.App.Tests;

/// <summary>
/// Small scenarios that between them use every key, and the tables that they name as <c>data.csv</c>.
/// </summary>
internal static class SampleFiles
{
    public const string Objectives =
        """ "objectives": [{ "name": "p" }, { "name": "ms", "goal": "min", "range": [0, 99], "unit": "ms" }] """;

    public const string Listed = $$"""
        { "$schema": "x", "name": "listed", {{Objectives}},
          "arms": [{ "name": "a", "p": 0.1, "ms": 40, "size": 2 }, { "name": "é", "p": 1, "ms": 0.5, "size": 10 }],
          "actions": { "kind": "list", "items": [["a", "é"], { "a": 0.5 }, { "é": [1, 2] }] },
          "environment": { "kind": "beta", "concentration": 20 },
          "policy": { "name": "como-ts", "horizon": 1e3, "frontSize": 9, "halfLife": 50.5 }, "sampling": "weighted",
          "feedback": { "wait": "1h 30m", "default": [0, "ignore"] },
          "prefer": { "weights": { "p": 3, "ms": 1 }, "armAtLeast": { "p": 0.1 }, "armAtMost": { "ms": 80 } } }
        """;

    public const string Path = $$"""
        { {{Objectives}}, "arms": [{ "name": "e", "from": 1, "to": "t" }], "policy": "llr", "feedback": { "wait": 5 },
          "actions": { "kind": "path", "source": 1, "target": "t", "directed": false, "maxHops": 3 },
          "environment": { "kind": "custom", "name": "mine" } }
        """;

    public const string Fading = """
        { "objectives": [{ "name": "p" }, { "name": "q" }],
          "actions": { "kind": "assign", "each": "user", "to": "channel" },
          "environment": { "kind": "fading", "lambda": [[0.1]], "snr": 2,
                           "rates": { "productLog": 15, "fractions": [1] } } }
        """;

    public const string Arms = $$"""
        { {{Objectives}}, "arms": "data.csv", "environment": { "kind": "constant" },
          "actions": { "kind": "choose", "count": [1, 2],
                       "limits": [{ "sum": "price", "max": 9.50 }, { "per": "band", "max": 1 }] } }
        """;

    public const string Trace = $$"""
        { {{Objectives}}, "actions": { "kind": "choose" },
          "environment": { "kind": "trace", "file": "data.csv", "key": ["site", "band"], "emptyCells": "refuse" } }
        """;

    public const string History = $$"""
        { {{Objectives}}, "actions": { "kind": "choose", "count": 1 },
          "history": { "file": "data.csv", "key": ["site", "band"] }, "policy": "como-ucb" }
        """;

    public const string Described = """
        { "objectives": [{ "name": "p", "column": "clicks", "outOfRange": "clamp" }], "actions": { "kind": "choose" },
          "arms": [{ "name": "a", "brand": "x", "price": 2 }], "policy": "como-ucb" }
        """;

    public const string Audience = """
        { "objectives": [{ "name": "p" }, { "name": "q" }], "actions": { "kind": "choose", "count": 2 },
          "environment": { "kind": "audience", "file": "data.csv", "user": "who", "item": "film", "rating": "stars",
                           "likes": 3.5, "users": 4, "diversity": "cosine" } }
        """;

    private const string Measurements = "site,band,p,ms\nZürich,2.4,0.25,40.125\nŒuf,5,0.5,7\nZürich,2.4,0.75,10";

    public static IReadOnlyDictionary<string, (string Json, string Table)> All { get; } =
        new Dictionary<string, (string, string)>
        {
            [nameof(Listed)] = (Listed, ""),
            [nameof(Path)] = (Path, ""),
            [nameof(Described)] = (Described, ""),
            [nameof(Fading)] = (Fading, ""),
            [nameof(Arms)] = (Arms, "name,band,price,p,ms\ncafé,2.4,4.75,0.25,40.125\nb,5,3,0.5,7"),
            [nameof(Trace)] = (Trace, Measurements),
            [nameof(History)] = (History, Measurements),
            [nameof(Audience)] = (Audience, "who,film,stars\nann,Léon,3.5\nbo,Léon,3\nbo,Up,4.5\ncy,Up,"),
        };

    public static TheoryData<string> Names => [.. All.Keys];

    /// <summary>Writes a scenario beside its table, and gives its path.</summary>
    public static string WriteScenario(this Scratch scratch, string json, string table)
    {
        scratch.Write("data.csv", table);
        return scratch.Write("s.json", json);
    }

    public static Scenario ReadSample(this Scratch scratch, string name) =>
        ScenarioFile.Read(scratch.WriteScenario(All[name].Json, All[name].Table)).Unwrap();
}
