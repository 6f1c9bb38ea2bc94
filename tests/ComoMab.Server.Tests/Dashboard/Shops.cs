namespace ComoMab.Server.Tests;

/// <summary>Live runs whose truth is known, since each action always earns the same.</summary>
internal static class Shops
{
    /// <summary>The dearer a model, the better. The holdout plays the cheapest.</summary>
    public const string Models = """
        { "objectives": [{ "name": "correct" }, { "name": "cents", "goal": "min", "range": [0, 10] }],
          "arms": [{ "name": "large", "tier": "paid" }, { "name": "medium", "tier": "paid" }, { "name": "small", "tier": "free" }],
          "actions": { "kind": "choose", "count": 1 }, "policy": "como-bayes", "context": { "task": "category" },
          "holdout": { "share": 0.2, "action": ["small"] }, "prefer": { "meanAtMost": { "cents": 5 } } }
        """;

    /// <summary>Two splits of the same arms, one of which has a comma in its name, in a narrow range.</summary>
    public const string Splits = """
        { "objectives": [{ "name": "uptime", "range": [0.999, 1] }, { "name": "cost", "goal": "min" }], "arms": ["aws", "gcp, eu"],
          "actions": { "kind": "list", "items": [{ "aws": 0.8, "gcp, eu": 0.2 }, { "aws": 0.5, "gcp, eu": 0.5 }] }, "policy": "como-ts" }
        """;

    private static readonly Dictionary<string, double?[]> s_rewards = new()
    {
        ["large"] = [0.9, 8],
        ["medium"] = [0.7, 2],
        ["small"] = [0.2, 1],
        ["aws"] = [0.999999, 0.9],
        ["gcp, eu"] = [0.99995, 0.1],
    };

    /// <summary>Numbered items, of which every fiftieth has the brand Acme.</summary>
    public static string Catalogue(int count) => JsonSerializer.Serialize(new
    {
        objectives = new[] { new { name = "click" } },
        arms = Enumerable.Range(0, count).Select(number => new { name = $"item-{number}", brand = number % 50 == 0 ? "Acme" : "other" }),
        actions = new { kind = "choose", count = 1 },
    });

    public static async Task PlayAsync(this TestServer server, string scenario, int batches, int size = 20)
    {
        await server.Api.StartAsync("r", scenario);
        var request = scenario == Models ? """{ "context": { "task": "code" } }""" : "{}";
        for (var batch = 0; batch < batches; batch++)
        {
            var made =
                (await server.Api.SendAsync("POST /runs/r/decisions", $"[{string.Join(',', Enumerable.Repeat(request, size))}]")).Ok();
            var reports = made["decisions"].EnumerateArray().Select(decision => new
            {
                round = decision.GetProperty("round"),
                rewards = decision.GetProperty("arms").EnumerateArray().ToDictionary(arm => $"{arm}", arm => s_rewards[$"{arm}"]),
            });
            (await server.Api.SendAsync("POST /runs/r/observations", JsonSerializer.Serialize(reports))).Ok();
        }
    }
}
