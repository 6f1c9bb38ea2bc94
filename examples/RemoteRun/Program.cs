// Learns which tile is clicked most, on the server whose URL is the argument.
using ComoMab.Client;
using ComoMab.Model;

var rates = new Dictionary<string, double> { ["news"] = 0.1, ["video"] = 0.5, ["map"] = 0.2 };
var scenario = new Scenario
{
    Objectives = [new Objective { Name = "click" }],
    Arms = [.. rates.Keys.Select(name => new Arm { Name = name })],
    Actions = ChooseActions.Exactly(1),
}.WithPolicy("como-bayes");
var visitors = new Random(1);
var key = Environment.GetEnvironmentVariable("COMOMAB_API_KEY");

// Embedded, this line is: using var runs = new RunService(new SqliteStore("comomab.db"));
using var runs = new RunClient(new Uri(args[0]), new RunClientOptions { ApiKey = key });
var run = await runs.StartAsync("tiles", scenario, seed: 1).UnwrapAsync();

for (var visit = 0; visit < 200; visit++)
{
    var shown = await run.DecideOrAsync(fallback: ["news"], TimeSpan.FromSeconds(5)).UnwrapAsync();
    var clicked = visitors.NextDouble() < rates[shown.Arms[0]];
    if (shown.Decision is { } decision)
    {
        await run.ObserveAsync(decision.Round, [Reward.Of(shown.Arms[0], clicked ? 1 : 0)]).UnwrapAsync();
    }
}

Console.WriteLine($"Best: {(await run.RecommendAsync().UnwrapAsync()).Points[0].Arms[0]}");
