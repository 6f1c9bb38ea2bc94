// Starts a run, decides and reports through the clients that NSwag and Kiota have generated, on the server at the argument.
using Microsoft.Kiota.Abstractions.Authentication;
using Microsoft.Kiota.Abstractions.Serialization;
using Microsoft.Kiota.Bundle;

await ByNSwagAsync(args[0]);
await ByKiotaAsync(args[0]);

static async Task ByNSwagAsync(string url)
{
    var client = new NSwag.ComoMabClient(url, new HttpClient());
    var scenario = new NSwag.Scenario
    {
        Objectives = [new() { Name = "click" }],
        Arms = new[] { "a", "b" },
        Actions = new() { Kind = NSwag.ActionsKind.Choose, AdditionalProperties = { ["count"] = 1 } },
        Context = new { device = "category" },
        Policy = "como-bayes",
    };
    var started = await client.StartAsync(new() { Id = "nswag", Scenario = scenario });
    var decision = await client.DecideAsync("nswag", "first", new() { Without = ["a"], Context = new { device = "phone" } });
    var rewards = new Dictionary<string, ICollection<double?>> { [decision.Arms.Single()] = [1] };
    await client.ObserveAsync("nswag", null, null, new() { Round = decision.Round, Rewards = rewards });
    var two = await client.DecideAllAsync("nswag", null, [new(), new()]);
    var change = new NSwag.Change { Objectives = [new() { Name = "click", Unit = "clicks" }] };
    await client.ChangeAsync("nswag", null, $"\"{started.SetupVersion}\"", change);
    await client.RecommendAsync("nswag", new Dictionary<string, string> { ["context.device"] = "phone" });
    await client.OverviewAsync("nswag");
    var summary = await client.SummariseAsync("nswag");
    Console.WriteLine($"NSwag: {decision.Arms.Single()} {two.Decisions.Count} {summary.Rounds} {summary.Pending}");
}

static async Task ByKiotaAsync(string url)
{
    var client = new Kiota.ComoMabClient(new DefaultRequestAdapter(new AnonymousAuthenticationProvider()) { BaseUrl = url });
    var scenario = new Kiota.Models.Scenario
    {
        Objectives = [new() { Name = "click" }],
        Arms = new UntypedArray([new UntypedString("a"), new UntypedString("b")]),
        Actions = new() { Kind = Kiota.Models.Scenario_actions_kind.Choose, AdditionalData = { ["count"] = 1 } },
    };
    await client.Runs.PostAsync(new() { Id = "kiota", Scenario = scenario });
    var run = client.Runs["kiota"];
    var decision = await run.Decisions.PostAsync(new() { Without = ["a"] });
    var rewards = new Kiota.Models.ReportBody_rewards { AdditionalData = { [decision.Arms[0]] = new List<double> { 1 } } };
    await run.Observations.PostAsync(new() { Round = decision.Round, Rewards = rewards });
    var two = await run.DecisionLists.PostAsync([new(), new()]);
    await run.Recommendation.GetAsync();
    var summary = await run.GetAsync();
    Console.WriteLine($"Kiota: {decision.Arms[0]} {two.Decisions.Count} {summary.Rounds} {summary.Pending}");
}
