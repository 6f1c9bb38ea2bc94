using Microsoft.FSharp.Core;

namespace ComoMab.App.Tests;

/// <summary>Tables with contexts: the <c>cases</c> environment, and a history.</summary>
public sealed class CasesTests : IDisposable
{
    private const string Rewards = "case,arm,x,y\n1,a,0.9,0.8\n1,b,0.1,0.3\n2,a,0.2,0.1\n2,b,0.7,0.9\n3,b,0.4,0.4\n";
    private const string Contexts = "case,kind,size\n2,long,70\n1,short,3\n3,long,\n9,other,1\n";
    private const string Live = """
        {"objectives": [{"name": "x", "range": [0, HIGH]}], "arms": ["ARM", "a"], "actions": {"kind": "choose", "count": 1},
         "context": {"kind": "category", "size": "number"}, "policy": "como-bayes"
        """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void All_takes_each_column_as_a_number_if_all_its_cells_are()
    {
        var scenario = Read(Rewards, Contexts).Unwrap();

        Assert.Equal(
            [("kind", FeatureKind.Category), ("size", FeatureKind.Number)], scenario.Context.Select(part => (part.Key, part.Value)));
        Assert.Equal(
            ["kind=short, size=3", "kind=long, size=70", "kind=long"], ((CaseRewards)scenario.Environment!).Contexts!.Select(c => $"{c}"));
        Assert.Equal(0.55, scenario.Arms[0].Means![0], 1e-12);
    }

    [Theory]
    [InlineData(Rewards + "1,a,0,0\n", Contexts, "line 7: The case \"1\" already has a row for the arm \"a\".")]
    [InlineData(Rewards + "3,a,,0\n", Contexts, "makes the arm unavailable")]
    [InlineData(Rewards + "4,a,0,0\n", Contexts, "There is no row for the case \"4\".")]
    [InlineData(Rewards + "3,a,2,0\n", Contexts, "outside the range")]
    [InlineData(Rewards, Contexts + "1,long,4\n", "The case \"1\" already has a row.")]
    [InlineData(Rewards, "case,size\n1,1\n2,inf\n3,3\n", "line 3")]
    [InlineData("request,arm,x,y\n1,a,0,0\n", Contexts, "\"case\"")]
    public void A_bad_table_is_refused(string rewards, string contexts, string problem) =>
        Assert.Contains(problem, Read(rewards, contexts).ErrorValue.Message, StringComparison.Ordinal);

    [Fact]
    public void A_case_that_leaves_no_action_is_refused() => Assert.Contains(
        "The case \"3\" has rows only for \"b\"", Read(Rewards, Contexts, count: 2).ErrorValue.Message, StringComparison.Ordinal);

    [Theory]
    [InlineData("uniform")]
    [InlineData("pareto-ucb1")]
    [InlineData("como-bayes")]
    public async Task Regret_is_against_each_case_s_own_front_and_the_run_verifies(string policy)
    {
        var (lab, scenario) = (new Lab(), Read(Rewards, Contexts).Unwrap().WithPolicy(policy));
        await lab.SimulateAsync(scenario, 100, delay: 2);
        var summary = await lab.SimulateAsync(scenario, 300, delay: 2);

        var decisions = await lab.Runs.ReadEventsAsync("r").Select(stored => stored.Event).OfType<ActionSelected>().ToListAsync();
        var cases = decisions.ConvertAll(decision => (Size: decision.Context.GetValueOrDefault("size").Number, Arm: decision.Arms[0]));
        Assert.DoesNotContain((null, 0), cases);
        Assert.Equal(0.5 * cases.Count(each => each is (3, 1) or (70, 0)), summary.Regret!.Value, 1e-9);
        Assert.InRange(summary.Regret.Value, policy == "como-bayes" ? 0 : 20, policy == "como-bayes" ? 8 : 80);
        Assert.Null(summary.Fairness);
        Assert.Equal(summary, await new Lab(lab.Events).Runs.ReplayAsync("r").UnwrapAsync());

        var imported = await new Lab().Runs.ImportAsync(_scratch.Write("run.jsonl", await lab.ExportAsync())).UnwrapAsync();
        Assert.Equal((true, true, summary.Head), (imported.Ok, imported.RewardsChecked, imported.Head));
    }

    [Fact]
    public async Task Contexts_of_a_history_are_learned_recorded_and_inherited()
    {
        var rows = Enumerable.Range(0, 400).Select(row => (Arm: row % 2, Kind: row / 2 % 2, Size: row % 17))
            .Select(row => $"{(row.Arm == 0 ? "a" : "b")},k{row.Kind},{row.Size},0.{(row.Arm == row.Kind ? 7 : 2)}{row.Size % 3}");
        _scratch.Write("past.csv", $"arm,kind,size,x\n{string.Join('\n', rows)}");
        var (first, second) = (Live.Replace("HIGH", "1").Replace("ARM", "b"), Live.Replace("HIGH", "5").Replace("ARM", "new\", \"b"));
        var lab = new Lab();

        var started = await lab.Runs.StartAsync("r", Parse(first + """, "history": {"file": "past.csv"}}""").Unwrap()).UnwrapAsync();
        var heir = await lab.Runs.StartAsync("heir", Parse(second + "}").Unwrap(), from: "r").UnwrapAsync();

        foreach (var run in new[] { started, heir, await new Lab(lab.Events).Runs.OpenAsync("r").UnwrapAsync() })
        {
            foreach (var (kind, arm) in new[] { ("k0", "a"), ("k1", "b") })
            {
                var best = (await run.RecommendAsync(new Dictionary<string, ContextValue> { ["kind"] = kind }).UnwrapAsync()).Points[0];
                Assert.Equal((arm, 0.71), (best.Arms[0], Math.Round(best.Value[0], 2)));
            }

            await run.DecideAsync(new SelectAction { Context = new Dictionary<string, ContextValue> { ["size"] = 3 } }).UnwrapAsync();
            Assert.True((await lab.Runs.VerifyAsync(run.Id).UnwrapAsync()).Ok);
        }
    }

    private FSharpResult<Scenario, Refusal> Parse(string json) => ScenarioFile.Read(_scratch.Write("scenario.json", json));

    private FSharpResult<Scenario, Refusal> Read(string rewards, string contexts, int count = 1)
    {
        _scratch.Write("rewards.csv", rewards);
        _scratch.Write("contexts.csv", contexts);
        return Parse($$"""
            {"objectives": [{"name": "x"}, {"name": "y"}], "actions": {"kind": "choose", "count": {{count}} }, "context": "all",
             "environment": {"kind": "cases", "file": "rewards.csv", "contexts": "contexts.csv"} }
            """);
    }
}
