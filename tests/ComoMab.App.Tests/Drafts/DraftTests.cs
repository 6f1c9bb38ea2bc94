using System.Text.RegularExpressions;

namespace ComoMab.App.Tests;

public sealed class DraftTests : IDisposable
{
    private const string Log =
        "item_id,position,device,click,propensity\n1,1,pc,0,0.5\n2,2,pc,1,0.5\n2,1,tv,0,0.5\n1,2,tv,0,0.5\n1,1,tv,0,0.5";

    private readonly Scratch _scratch = new();
    private readonly List<Question> _asked = [];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData(
        Log,
        "kind: rank, count: 2",
        "key: [item_id], probability: propensity, place: position",
        "context: { device: category }")]
    [InlineData("item,slot,click\na,1,0\nb,2,1\nb,1,0\na,2,0", "kind: assign, each: slot, to: item", "key: [item, slot]")]
    [InlineData("user_id,variant,converted\n7,A,0\n7,A,1\n9,B,1", "key: [variant], user: user_id")]
    [InlineData("prompt,model,correct\nSum these,a,1\nRhyme this,a,0\nSay hi,b,1\nSum these,b,0", "context: { prompt: text }")]
    [InlineData(
        "headline,button,sale\nbold,red,1\nbold,green,0\nplain,red,0",
        "range: [0, 1], per: action",
        "kind: choose, count: 2, limits: [{ per: choice, min: 1, max: 1 }]",
        "choices: [headline, button]")]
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
    [InlineData("model,rank,accuracy\na,1,0.9\nb,1,0.9\nc,3,0.5", "key: [model]")]
    [InlineData("from,to,delay\na,b,1\nb,c,2", "kind: path, source: a, target: c")]
    [InlineData("item,slot,click\na,1,0\na,2,1\na,3,1\nb,1,0", "kind: choose, count: 1")]
    public void The_guesses_fit_the_table(string table, params string[] expected) =>
        Assert.All(expected, part => Assert.Contains(part, Bare(Draft(table))));

    [Theory]
    [InlineData(Log)]
    [InlineData("Campaign,Impressions,Clicks,Cost\nspring,10,2,1.5\nautumn,\"1,000\",50,70")]
    [InlineData("Sender;Channel;Delivered;Delay\ngate;11;92%;31,5\ngate;15;71%;12\nroof;11;97%;22\nroof;15;60%;40")]
    [InlineData("user_id,variant,page,device,converted\n7,A,x,pc,0\n8,B,y,tv,1\n9,B,x,pc,1")]
    [InlineData("model,top1_err,latency_ms\nsmall,30.5,4\nlarge,12.25,90")]
    [InlineData("round,arm,click\n1,a,1\n2,b,")]
    public void A_plain_table_gets_no_question(string table)
    {
        Draft(table);
        Assert.Empty(_asked);
    }

    [Theory]
    [InlineData(
        "zip_code,channel,segment,spend\nUrban,Web,Mail,0\nRural,Phone,Mail,9.5\nUrban,Phone,None,0", "--key segment", "--max spend")]
    [InlineData("ad,Impressions,Clicks,Avg. CPC\na,100,7,0.5\nb,200,9,0.75", "--objectives Clicks")]
    [InlineData("channel,promo,clicked\nweb,1,0\nweb,2,1\napp,1,1\napp,2,0", "--key channel", "--objectives clicked")]
    [InlineData("hash,browser,clicked\nx1,old,0\nx2,new,1\nx3,new,1", "--key hash")]
    [InlineData("name,cohort,clicked\nann,a,0\nbo,a,1\ncy,b,1", "--key name")]
    [InlineData("red,green\n0,1\n1,1\n0,0\n1,1", "--layout wide", "--max value")]
    [InlineData("Campaign,Conversions,Cost / conv.,top1_err\na,13,10.5,5.2\nb,41,20.5,6.2", "--min Cost / conv.")]
    [InlineData("ad,3-second video plays\na,13\nb,41", "--max 3-second video plays")]
    [InlineData("arm,session duration\na,13\nb,41", "--min session duration")]
    [InlineData("arm,no_click\na,1\nb,0", "--max no_click")]
    [InlineData("arm,gekauft,cost\na,0,2.5\nb,1,3", "--objectives cost")]
    [InlineData("arm,n,cost\na,10,2.5\nb,20,3", "--count n", "--totals cost")]
    [InlineData("arm,n,rating\na,10,2.5\nb,20,3", "--count n", "--totals none")]
    [InlineData("arm,requests,total_latency\na,10,250\nb,20,300", "--totals none")]
    [InlineData("ad,Impressions,Conversions\na,100,2.5\nb,200,3", "--totals Conversions")]
    [InlineData("ad,Clicks,Conversions\na,100,2\nb,200,3", "--count none")]
    [InlineData("arm,pageviews,converted\na,0,0\nb,20,1", "--count none", "--objectives converted")]
    [InlineData("arm,Besucher,clicks\na,100,7\nb,200,9", "--count none", "--objectives clicks")]
    [InlineData("round,arm,sale\n1,a,1\n1,b,1\n2,a,0\n2,c,0", "--per-action sale")]
    [InlineData("decision_id,arm,sale\n1,a,1\n1,b,\n2,a,\n2,c,\n3,b,2\n3,c,", "--per-action sale", "--zeros sale")]
    [InlineData("headline,button,sale\nbold,red,1\nbold,green,0\nplain,red,0", "--choices headline --choices button")]
    [InlineData("arm,revenue\na,9.5\na,\nb,3", "--zeros revenue")]
    [InlineData("arm,latency\na,9.5\na,\nb,3", "--zeros none")]
    [InlineData("{\"arm\":\"a\",\"latency_s\":114800}", "--unit latency_s=s")]
    public void A_doubt_becomes_a_question_with_a_guess(string table, params string[] guesses)
    {
        Draft(table);
        Assert.Equal(guesses, _asked.Select(asked => string.Join(' ', asked.Guess.Select(each => $"{each.Flag} {each.Value ?? "none"}"))));
    }

    [Fact]
    public void A_column_that_first_changes_far_below_may_name_the_arms()
    {
        Draft($"channel,group,clicked\n{string.Concat(Enumerable.Repeat("web,a,1\napp,a,0\n", 40_000))}web,b,1");
        Assert.Equal(["channel", "group"], Assert.Single(_asked).Choices.Select(choice => choice.Value).Take(2));
    }

    [Fact]
    public void Late_and_empty_totals_count_and_the_means_are_those_of_the_scenario()
    {
        var draft = Draft("Ad name,Impressions,Purchases\nspring,1000,20\nspring,0,1\nautumn,2000,\nautumn,100,10\nwinter,1000,30");

        (string, long, double)[] expected = [("spring", 1000, 0.021), ("autumn", 2100, 10 / 2100.0), ("winter", 1000, 0.03)];
        Assert.Empty(_asked);
        Assert.Equal(expected, draft.Scenario.History!.Arms.Select(past => (past.Arm, past.Samples[0].Count, past.Samples[0].Mean)));
        Assert.Equal(expected, draft.TableMeans.Arms.Select(arm => (arm.Arm, arm.Counts[0], arm.Means[0]!.Value)));
        Assert.EndsWith("winter 1,000 0.03 } ", Regex.Replace(draft.Text, @"\s+", " "));
    }

    [Fact]
    public void A_log_of_pages_gets_one_arm_for_each_knob_and_each_arm_the_sales_of_its_pages()
    {
        var draft = Draft(MadeUpLog.Pages(seed: 1, visits: 400, isLong: true).Csv.Replace("visit,", "visit_id,"));
        var pages = MadeUpLog.Pages(seed: 1, visits: 400).Csv.Split('\n').Select(row => row.Split(',')).Where(row => row is [_, "on", ..]);

        Assert.Contains("kind: choose, count: 3, limits: [{ per: knob, min: 1, max: 1 }]", Bare(draft));
        Assert.Equal(
            pages.Average(row => row[3] == "1" ? 1 : 0), draft.TableMeans.Arms.Single(arm => arm.Arm == "k1/on").Means[0]!.Value, 1e-12);
    }

    [Fact]
    public void A_log_of_lists_or_of_prompts_gets_no_question()
    {
        Assert.Contains("round: request, place: position", BareOf(MadeUpLog.Ranking(seed: 1, lists: 100)));
        Assert.Matches("prompt: text.*user: customer", BareOf(MadeUpLog.Texts(seed: 1, requests: 100)));
        Assert.Empty(_asked);

        string BareOf(MadeUpLog log) => Bare(Draft(log.Csv.Replace("chance", "pscore")));
    }

    [Fact]
    public void An_empty_cell_that_is_said_to_be_0_counts() =>
        Assert.Equal(4.5, Draft("arm,revenue\na,9\na,").Scenario.History!.Arms[0].Samples[0].Mean);

    [Fact]
    public void Sheets_with_the_same_columns_are_arms()
    {
        string[] sheets = ["Read me", "Impressions,Clicks\n100,5\n100,7", "Clicks,Impressions\n9,100"];
        var draft = Draft(OtherFormats.Workbook([.. sheets.Select(sheet => OtherFormats.Sheet(sheet))]));

        Assert.Equal(["S1", "S2"], Assert.Single(_asked).Guess.Select(answer => answer.Value));
        Assert.Equal([("S1", 0.06), ("S2", 0.09)], draft.Scenario.History!.Arms.Select(past => (past.Arm, past.Samples[0].Mean)));
    }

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

        Assert.Contains(Draft(Log).Guesses, guess => guess.EndsWith("(--range).", StringComparison.Ordinal));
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
    [InlineData("variant,site,click\na,x,1\nb,y,0\nb\tc,y,0", "line 4, column \"variant\"")]
    [InlineData("{\"arm\":\"a\",\"click\":1}\n{\"arm\":\"a\",\"click\":0}\n{\"arm\":\"a\",\"click\":-Infinity}", "not a finite number")]
    [InlineData("{\"_label_cost\":-1,\"_label_probability\":0.8,\"_label_Action\":2,\"a\":[2,1],\"Version\":\"1\"}", "DSJSON")]
    public void A_table_that_gives_no_hold_is_refused(string table, string expected) =>
        Assert.Contains(expected, Assert.Throws<RefusalException>(() => Draft(table)).Message);

    /// <summary>The scenario on one line, without its comments and quotes.</summary>
    private static string Bare(ScenarioDraft draft) => Regex.Replace(draft.Text, @"(\s|// .*)+", " ").Replace("\"", "");

    private ScenarioDraft Draft(string table, DraftChoices? choices = null) => Draft(System.Text.Encoding.UTF8.GetBytes(table), choices);

    private ScenarioDraft Draft(byte[] table, DraftChoices? choices = null)
    {
        File.WriteAllBytes(_scratch.PathOf("t.csv"), table);
        var path = _scratch.PathOf("s.json");
        return ScenarioDraft.For(_scratch.PathOf("t.csv"), path, choices ?? new(), Guess, text => ScenarioJson.ReadAt(path, text));

        IReadOnlyList<FlagChoice> Guess(Question question)
        {
            _asked.Add(question);
            return question.Guess;
        }
    }
}
