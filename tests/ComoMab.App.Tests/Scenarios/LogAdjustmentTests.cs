using ComoMab.Projections;

namespace ComoMab.App.Tests;

/// <summary>A new arm that is two points worse in both periods got more traffic as the base rate rose.</summary>
public sealed class LogAdjustmentTests : IDisposable
{
    private const string Log = """
        arm,visitors,clicks,probability,week
        old,9000,900,0.9,1
        new,1000,80,0.1,1
        old,1000,300,0.1,2
        new,9000,2520,0.9,2
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(""", "probability": "probability" """)]
    [InlineData(""", "round": "week" """)]
    public async Task Probabilities_or_rounds_show_the_old_arm_to_be_better(string column)
    {
        var best = (await RecommendAsync(column)).Points[0];

        Assert.Equal(["old"], best.Arms);
        Assert.InRange(best.Value[0], 0.19, 0.22);
        Assert.Equal(0.12, best.Observed[0], 1e-9);
    }

    [Fact]
    public async Task Without_them_the_advice_names_its_assumption_and_uneven_shares_settle_nothing()
    {
        var advice = await RecommendAsync("", Log + "\nnew,40000,10000,1,3");

        Assert.False(advice.Settled);
        Assert.StartsWith("If the log's arms were given to like requests,", advice.Advice, StringComparison.Ordinal);
    }

    private async Task<Recommendation> RecommendAsync(string column, string log = Log)
    {
        _scratch.Write("log.csv", log);
        var scenario = ScenarioFile.Read(_scratch.Write("log.json", $$"""
            { "objectives": [{ "name": "clicks" }], "actions": { "kind": "choose", "count": 1 },
              "history": { "file": "log.csv", "count": "visitors", "totals": ["clicks"] {{column}} } }
            """)).Unwrap();
        var lab = new Lab();
        var run = await lab.Runs.StartAsync("r", scenario).UnwrapAsync();
        Assert.Null((await lab.Runs.VerifyAsync("r").UnwrapAsync()).FirstBadPosition);
        return await run.RecommendAsync().UnwrapAsync();
    }
}
