namespace ComoMab.Cli.Tests;

/// <summary>Tables keep apart what differs: actions by their weights, and means by as many digits as their range calls for.</summary>
public sealed class WordingTests : IDisposable
{
    private const string Splits = """
        { "objectives": [{ "name": "uptime", "range": [LOW, 1] }, { "name": "cost", "goal": "min" }],
          "arms": [{ "name": "aws", "uptime": 0.999999, "cost": 0.9 }, { "name": "gcp", "uptime": 0.99995, "cost": 0.1 }],
          "actions": { "kind": "list", "items": [{ "aws": 0.8, "gcp": 0.2 }, { "aws": 0.5, "gcp": 0.5 }] },
          "environment": { "kind": "constant" }, "policy": "como-ucb" }
        """;

    private readonly Rig _rig = new();

    public void Dispose() => _rig.Dispose();

    [Theory]
    [InlineData("0.999")]
    [InlineData("0")]
    public async Task Weights_and_close_means_show_in_every_table(string low)
    {
        var file = _rig.Files.Write("splits.json", Splits.Replace("LOW", low, StringComparison.Ordinal));
        var run = (await _rig.CallAsync("run", file, "--id", "r", "--rounds", "50")).Output;
        var explained = (await _rig.CallAsync("explain", "r", "--round", "50", "--why-not", "0.5 × aws + 0.5 × gcp")).Output;

        Assert.All([run, explained], output => Assert.Matches(@"aws[ *]+│ +\d+ │ +0\.999999 (?s:.*)gcp[ *]+│ +\d+ │ +0\.99995 ", output));
        Assert.Matches(@"(?m)^0\.5 × aws \+ 0\.5 × gcp (is the action|was on the)", explained);
        Assert.All(
            [run, explained, (await _rig.CallAsync("front", file)).Output, (await _rig.CallAsync("recommend", "r")).Output],
            output => Assert.Matches(@"0\.8 × aws,(?s:.*)0\.5 × aws,", output));
    }

    [Fact]
    public async Task Explain_says_what_came_of_a_round()
    {
        await _rig.CallAsync("start", _rig.Files.Write("splits.json", Splits.Replace("LOW", "0", StringComparison.Ordinal)), "--id", "r");
        await _rig.CallAsync("decide", "r");
        await _rig.CallAsync("decide", "r");
        await _rig.CallAsync("observe", "r", "--round", "1", "aws=1,0.5");
        await _rig.CallAsync("observe", "r", "--round", "1", "aws=1,0.25", "--correct");
        await _rig.CallAsync("cancel", "r", "--round", "2");

        Assert.Matches(@"aws +│ +cost │ +0\.25 │ +corrected from 0\.5 ", (await _rig.CallAsync("explain", "r", "--round", "1")).Output);
        Assert.Contains("was cancelled later", (await _rig.CallAsync("explain", "r", "--round", "2")).Output);
    }
}
