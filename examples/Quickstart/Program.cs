// Run with: dotnet run --project examples/Quickstart. A second run goes on from what the first stored in mirrors.db.
using ComoMab.App;
using ComoMab.Model;
using ComoMab.Stores.Sqlite;

var scenario = new Scenario
{
    Objectives = [new() { Name = "success" }, new() { Name = "latency", Goal = Goal.Min, High = 200, Unit = "ms" }],
    Arms = [new() { Name = "north" }, new() { Name = "east" }, new() { Name = "west" }],
    Actions = ChooseActions.Exactly(1),
    Policy = new() { Name = "como-bayes" },
};
await using var runs = new RunService(new SqliteStore("mirrors.db"));
var run = await runs.StartAsync("mirrors", scenario).UnwrapAsync();
for (var request = 0; request < 300; request++)
{
    var decision = await run.DecideAsync().UnwrapAsync();
    var (success, latency) = Download(decision.Arms[0]);
    await run.ObserveAsync(decision.Round, [Reward.Of(decision.Arms[0], success, latency)]).UnwrapAsync();
}

foreach (var point in (await run.RecommendAsync().UnwrapAsync()).Points)
{
    Console.WriteLine($"{point.Arms[0]}: success {point.Value[0]:P0}, latency {point.Value[1]:F0} ms");
}

// A projection of your own: in which round each mirror was last used.
var lastUsed = new SortedDictionary<string, long>();
await foreach (var stored in runs.ReadEventsAsync("mirrors"))
{
    if (stored.Event is ActionSelected decision)
    {
        lastUsed[stored.Scenario.Arms[decision.Arms[0]].Name] = decision.Round;
    }
}

Console.WriteLine($"Last used: {string.Join(", ", lastUsed)}");
Console.WriteLine($"Verified: {(await runs.VerifyAsync("mirrors").UnwrapAsync()).Ok}");

// Stands for the real system.
static (double Success, double Latency) Download(string mirror)
{
    var (rate, typical) = mirror switch { "north" => (0.95, 120), "east" => (0.8, 40), _ => (0.6, 150) };
    return (Random.Shared.NextDouble() < rate ? 1 : 0, typical + Random.Shared.Next(-20, 21));
}
