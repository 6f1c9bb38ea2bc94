using System.Text.RegularExpressions;

namespace ComoMab.App.Tests;

public sealed class DraftTests : IDisposable
{
    private const string Log =
        "item_id,position,device,click,propensity\n1,1,pc,0,0.5\n2,2,pc,1,0.5\n2,1,tv,0,0.5\n1,2,tv,0,0.5\n1,1,tv,0,0.5";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(
        Log,
        "kind: assign, each: position, to: item_id",
        "key: [item_id, position], probability: propensity",
        "context: { device: category }")]
    [InlineData("arm,impressions,ctr\nA,10,0.2\nB,1000,0.05", "[ { name: ctr, goal: max, range: [0, 1] } ]", "count: impressions }")]
    [InlineData(
        "Report\nCampaign,Impr.,Clicks,CTR\nBrand,\"12,345\",\"1,234\",10.00%\nPlain,\"2,000\",40,2.00%\n" +
        "Total: Account,\"14,345\",\"1,274\",8.88%",
        "[ { name: Clicks, goal: max, range: [0, 1] } ]",
        "count: Impr., totals: true, skip: [Total: Account]")]
    [InlineData(
        "Type,Name,Request Count,Failure Count,Average Time (ms),Max Time\n" +
        "GET,/a,120,3,44.5,230\nGET,/b,80,4,131,999\n,Aggregated,200,7,79,999",
        "{ name: Failure Count, goal: min, range: [0, 1] }, { name: Average Time (ms), goal: min, range: [0, 150], unit: ms } ]",
        "totals: [Failure Count], skip: [Aggregated]")]
    [InlineData(
        "number,value,duration,state\n0,0.9,0 days 00:01:54.8,DONE\n1,0.8,0 days 00:00:54,FAIL",
        "{ name: duration, goal: min, range: [0, 150], unit: s, outOfRange: clamp }",
        "key: [number]")]
    [InlineData("arm;views;click;x\na;12.000;1.340;0,5\nb;800;40;0,5", "count: views, totals: true")]
    [InlineData("Day,red,green,Total\n1,0,1,1\n2,1,,1", "layout: wide, skip: [Day, Total]")]
    [InlineData("round,arm,x\n1,a,-3\n1,b,7\n2,a,1\n2,c,1", "range: [-5, 10]", "kind: choose, count: 2", "round: round")]
    [InlineData("arm,propensity,gekauft,cost\na,0.5,0,2.5\nb,0.5,1,3\na,0.5,1,2\nb,0.5,0,4", "{ name: gekauft, goal: max, range: [0, 1] }")]
    [InlineData("from,to,delay\na,b,1\nb,c,2", "kind: path, source: a, target: c")]
    [InlineData("item,slot,click\na,1,0\na,2,1\na,3,1\nb,1,0", "kind: choose, count: 1")]
    public void The_guesses_fit_the_table(string table, params string[] expected) =>
        Assert.All(expected, part => Assert.Contains(part, Bare(Draft(table))));

    [Theory]
    [MemberData(nameof(OtherFormats.Names), MemberType = typeof(OtherFormats))]
    public void Every_format_gets_the_same_draft(string format) =>
        Assert.Equal(Draft(Log).Text, Draft(OtherFormats.Save(format, Log)).Text);

    [Theory]
    [MemberData(nameof(SavedForms.Names), MemberType = typeof(SavedForms))]
    public void The_header_is_found_however_the_table_is_saved(string form) => Assert.Equal(
        [("café", 0.375), ("b", 0.5)],
        Draft(SavedForms.Save(form, "arm,day,p\ncafé,1,0.25\nb,1,0.5\ncafé,2,0.5")).Scenario.History!.Arms
            .Select(past => (past.Arm, past.Samples[0].Mean)));

    [Fact]
    public void A_range_holds_the_rows_beyond_the_sample()
    {
        var draft = Draft($"arm,score\n{string.Concat(Enumerable.Repeat("a,1\n", 100_010))}b,70");
        Assert.Equal((80, 0), (draft.Scenario.Objectives[0].High, draft.Scenario.Notices.Count));
    }

    [Fact]
    public void It_says_what_it_guessed_until_a_choice_settles_it()
    {
        var settled = Draft(Log, new DraftChoices
        {
            Key = ["item_id"],
            Objectives = ["click"],
            Min = ["click"],
            Ranges = [("click", 0, 2)],
            Probability = ["propensity"],
            Context = ["position", "device"],
            Actions = new ChooseActions { MinCount = 2, MaxCount = 2 },
        });

        Assert.Contains(
            Draft(Log).Guesses, guess => guess.StartsWith("A table cannot tell which way is better", StringComparison.Ordinal));
        Assert.Empty(settled.Guesses);
        Assert.Equal(new Objective { Name = "click", Goal = Goal.Min, High = 2 }, Assert.Single(settled.Scenario.Objectives));
    }

    [Fact]
    public void A_header_stays_text() => Assert.Equal(
        "a\" }, \\ */ b", Draft("arm,\"a\"\" }, \\\u2028*/ b\"\nx,1\ny,0").Scenario.Objectives[0].Name);

    [Theory]
    [InlineData("arm,note\na,x", "No column of numbers")]
    [InlineData("x\n0.5\n0.7", "No column seems to name the arms")]
    [InlineData("arm,x", "There are no rows")]
    public void A_table_that_gives_no_hold_is_refused(string table, string expected) =>
        Assert.Contains(expected, Assert.Throws<RefusalException>(() => Draft(table)).Message);

    /// <summary>The scenario on one line, without its comments and quotes.</summary>
    private static string Bare(ScenarioDraft draft) => Regex.Replace(draft.Text, @"(\s|// .*)+", " ").Replace("\"", "");

    private ScenarioDraft Draft(string table, DraftChoices? choices = null) => Draft(System.Text.Encoding.UTF8.GetBytes(table), choices);

    private ScenarioDraft Draft(byte[] table, DraftChoices? choices = null)
    {
        File.WriteAllBytes(_scratch.PathOf("t.csv"), table);
        var path = _scratch.PathOf("s.json");
        return ScenarioDraft.For(_scratch.PathOf("t.csv"), path, choices ?? new(), text => ScenarioJson.ReadAt(path, text));
    }
}
