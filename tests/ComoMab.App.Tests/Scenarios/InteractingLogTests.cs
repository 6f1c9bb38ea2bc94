using System.Text;

namespace ComoMab.App.Tests;

/// <summary>
/// In a log of random choices, A earns 0.7 on phones in the US and on desktops in Germany, and B in the other two markets.
/// </summary>
public sealed class InteractingLogTests : IDisposable
{
    private static readonly (string Device, string Country, string Better)[] s_markets =
        [("phone", "US", "A"), ("phone", "DE", "B"), ("desktop", "US", "B"), ("desktop", "DE", "A")];

    private readonly Scratch _scratch = new();
    private readonly Lab _lab = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_run_starts_from_what_the_log_shows_of_each_market_and_so_does_one_started_from_that()
    {
        var scenario = Read();
        var first = await _lab.Runs.StartAsync("r", scenario).UnwrapAsync();
        var second = await _lab.Runs.StartAsync("s", scenario with { History = null }, from: "r").UnwrapAsync();

        foreach (var (run, market) in new[] { first, second }.SelectMany(_ => s_markets, (run, market) => (run, market)))
        {
            var best = (await run.RecommendAsync(ContextOf(market)).UnwrapAsync()).Points[0];
            Assert.Equal([market.Better], best.Arms);
            Assert.InRange(0.7, best.Low[0], best.High[0]);
        }

        Assert.Null((await _lab.Runs.VerifyAsync("r").UnwrapAsync()).FirstBadPosition);
    }

    [Fact]
    public async Task What_would_be_learned_is_evaluated_at_what_the_best_rule_earns()
    {
        var learned = (await _lab.Runs.EvaluateHistoryAsync(Read(), new() { Targets = ["learned"] }).UnwrapAsync()).Targets[0];

        Assert.InRange(learned.Value[0], 0.65, 0.75);
    }

    [Fact]
    public async Task An_explanation_names_both_parts_and_not_the_one_that_tells_nothing()
    {
        var run = await _lab.Runs.StartAsync("r", Read()).UnwrapAsync();
        await run.DecideAsync(new SelectAction { Context = ContextOf(s_markets[0]) }).UnwrapAsync();

        var effects = (await _lab.Runs.ExplainAsync("r", 1).UnwrapAsync()).Context!;

        Assert.Equal("hour", effects[2].Name);
        Assert.All(effects.Take(2), effect => Assert.InRange(effect.Advantage[0], 0.2, 0.6));
    }

    [Fact]
    public async Task A_run_on_texts_is_evaluated_for_every_target()
    {
        var random = new Random(1);
        var scenario = Read() with { History = null, Context = new Dictionary<string, FeatureKind> { ["prompt"] = FeatureKind.Text } };
        var run = await _lab.Runs.StartAsync("r", scenario with { Holdout = new() { Share = 0.2 } }).UnwrapAsync();
        for (var round = 1; round <= 2_000; round++)
        {
            var (word, better) = random.Next(4) == 0 ? ("sonnet", "A") : ("integral", "B");
            var context = new Dictionary<string, ContextValue> { ["prompt"] = $"an {word} for w{random.Next(50)}" };
            var arm = (await run.DecideAsync(new SelectAction { Context = context }).UnwrapAsync()).Arms[0];
            await run.ObserveAsync(round, [Reward.Of(arm, random.NextDouble() < (arm == better ? 0.8 : 0.2) ? 1 : 0)]).UnwrapAsync();
        }

        var evaluation = await _lab.Runs.EvaluateAsync("r", new() { Targets = ["learned", "uniform", "action:A"] }).UnwrapAsync();

        Assert.All(evaluation.Targets.Zip([0.8, 0.5, 0.35]), target =>
        {
            Assert.InRange(target.Second, target.First.Low[0], target.First.High[0]);
            Assert.InRange(target.First.High[0] - target.First.Low[0], 0, 0.2);
        });
    }

    private static Dictionary<string, ContextValue> ContextOf((string Device, string Country, string Better) market) =>
        new() { ["device"] = market.Device, ["country"] = market.Country, ["hour"] = 12 };

    private Scenario Read()
    {
        var random = new Random(1);
        var csv = new StringBuilder("arm,device,country,hour,sale,p\n");
        for (var row = 0; row < 4_000; row++)
        {
            var (device, country, better) = s_markets[random.Next(4)];
            var arm = random.Next(2) == 0 ? "A" : "B";
            var sale = random.NextDouble() < (arm == better ? 0.7 : 0.3) ? 1 : 0;
            csv.Append(FormattableString.Invariant($"{arm},{device},{country},{random.Next(24)},{sale},0.5\n"));
        }

        _scratch.Write("log.csv", csv.ToString());
        return ScenarioFile.Read(_scratch.Write("log.json", """
            { "objectives": [{ "name": "sale" }], "actions": { "kind": "choose", "count": 1 },
              "context": { "device": "category", "country": "category", "hour": "number" },
              "history": { "file": "log.csv", "probability": "p" } }
            """)).Unwrap();
    }
}
