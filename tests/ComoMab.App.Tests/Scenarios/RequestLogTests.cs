using ComoMab.Projections;

namespace ComoMab.App.Tests;

/// <summary>Histories with places, whole actions, texts and users, from logs whose truth is known.</summary>
public sealed class RequestLogTests : IDisposable
{
    private const string Choosing = """ "objectives": [{ "name": "click" }], "actions": { "kind": "choose", "count": 1 } """;
    private const string Ranking = """ "objectives": [{ "name": "click" }], "actions": { "kind": "rank", "count": 2 } """;
    private const string Paging = """ "objectives": [{ "name": "sale", "per": "action" }], "actions": { "kind": "choose", "count": 2 } """;

    private readonly Scratch _scratch = new();
    private Lab _lab = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task A_place_s_clicks_do_not_go_to_the_item_that_mostly_had_it()
    {
        var scenario = Read(MadeUpLog.Ranking(seed: 1, lists: 6_000, shuffled: 0.3));

        var best = await BestAsync(scenario);

        Assert.Equal("i0", scenario.History!.Arms.MaxBy(past => past.Samples[0].Mean)!.Arm);
        Assert.Equal("i2", best.Arms[0]);
        Assert.InRange(MadeUpLog.RateOfList(best.Arms), best.Low[0], best.High[0]);
        await AssertReplaysAsync();
    }

    [Fact]
    public async Task Without_a_context_the_answer_is_that_over_all_requests()
    {
        var log = MadeUpLog.Ranking(seed: 1, lists: 6_000, shuffled: 0.3);
        var rows = log.Csv.TrimEnd().Split('\n').Select((row, at) => at == 0 ? $"{row},device,site" : $"{row},d{at / 3 % 2},s");

        var best = await BestAsync(Read(new(
            string.Join('\n', rows), log.Keys + """, "context": { "device": "category", "site": "category" }""")));

        Assert.InRange(MadeUpLog.RateOfList(best.Arms), best.Low[0], best.High[0]);
    }

    [Fact]
    public async Task What_the_places_taught_outlasts_a_start_from_the_run_and_reports_of_clicks_alone()
    {
        var scenario = Read(MadeUpLog.Ranking(seed: 1, lists: 6_000, shuffled: 0.3));
        var run = await StartAsync(scenario);
        var heir = await _lab.Runs.StartAsync("heir", scenario with { History = null }, seed: 1, from: "r").UnwrapAsync();
        for (var round = 0; round < 600; round++)
        {
            var decision = await run.DecideAsync(new SelectAction { Only = ["i3"] }).UnwrapAsync();
            if (round % 12 == 0)
            {
                await run.ObserveAsync(decision.Round, [Reward.Of("i3", 1)]).UnwrapAsync();
            }
        }

        var expected = (await run.DecideAsync(new SelectAction { Scores = true }).UnwrapAsync()).Expected!;

        Assert.Contains("silence", (await run.RecommendAsync().UnwrapAsync()).Advice, StringComparison.Ordinal);
        Assert.InRange(expected["i2"][0] / expected["i5"][0], 2, 4);
        Assert.Equal("i2", (await heir.RecommendAsync().UnwrapAsync()).Points[0].Arms[0]);
    }

    [Fact]
    public void Places_may_count_from_0() => Assert.Equal(
        Read(MadeUpLog.Ranking(seed: 1, lists: 200)).History!.Rows,
        Read(MadeUpLog.Ranking(seed: 1, lists: 200, firstPlace: 0)).History!.Rows);

    [Fact]
    public async Task An_item_that_always_had_the_first_place_is_not_taken_to_be_surely_the_best()
    {
        var best = await BestAsync(Read(new(
            "arm,place,shown,click\na,1,100000,0.1\nb,2,50000,0.05\nc,2,50000,0.05",
            """ "objectives": [{ "name": "click" }], "actions": { "kind": "rank", "count": 1 }, """
                + """ "history": { "file": "log.csv", "count": "shown" } """)));

        Assert.True(best.Risk > 0.005, $"The risk is {best.Risk}.");
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_page_s_sale_is_regressed_on_the_arms_that_it_held(bool isLong)
    {
        var scenario = Read(MadeUpLog.Pages(seed: 1, visits: 8_000, isLong));
        var means = scenario.History!.Arms.ToDictionary(past => past.Arm, past => past.Samples[0].Mean);

        var best = await BestAsync(scenario);

        Assert.True(means["k1/on"] > means["k1/off"]);
        Assert.Equal(["k0/on", "k1/off", "k2/on"], best.Arms.Order());
        Assert.InRange(MadeUpLog.RateOfPage(best.Arms), best.Low[0], best.High[0]);
        await AssertReplaysAsync();
    }

    [Theory]
    [InlineData("1,a,1\n2,a,0\n1,b,1\n2,c,0")]
    [InlineData("1,a,\n1,b,1\n2,a,0\n2,c,")]
    [InlineData("1,a,0\n1,b,1\n2,a,0\n2,c,0")]
    public void A_whole_action_s_value_may_stand_in_all_its_rows_or_in_one(string rows) => Assert.Equal(
        [("a", 2, 0.5), ("b", 1, 1), ("c", 1, 0)],
        Read(new($"r,arm,sale\n{rows}", $$"""{{Paging}}, "history": { "file": "log.csv", "round": "r" }""")).History!.Arms
            .Select(past => (past.Arm, past.Samples[0].Count, past.Samples[0].Mean)));

    [Fact]
    public async Task Texts_teach_which_arm_suits_a_request_and_no_event_holds_a_text_or_a_user()
    {
        var run = await StartAsync(Read(MadeUpLog.Texts(seed: 1, requests: 1_000)));

        foreach (var (word, arm) in new[] { ("sonnet", "poet"), ("integral", "coder") })
        {
            var context = new Dictionary<string, ContextValue> { ["prompt"] = $"Explain this {word}" };
            Assert.Equal([arm], (await run.RecommendAsync(context).UnwrapAsync()).Points[0].Arms);
        }

        Assert.DoesNotMatch("sonnet|integral|anna|example.org", await _lab.ExportAsync());
        await AssertReplaysAsync();
    }

    [Fact]
    public async Task A_run_that_takes_candidates_learns_from_each_row_s_features()
    {
        var rows = Enumerable.Range(0, 1_500)
            .Select(row => $"item{row},{(row % 2 == 0 ? 0.1 : 0.9)},{(row % 10 is 1 or 3 or 5 or 8 ? 1 : 0)}");
        var run = await StartAsync(Read(new(
            $"arm,score,click\n{string.Join('\n', rows)}",
            $$"""{{Choosing}}, "arms": [], "features": { "score": "number" }, "history": { "file": "log.csv" }""")));

        var decision = await run.DecideAsync(new SelectAction { Candidates = [Scored("low", "0.1"), Scored("high", "0.9")], Scores = true })
            .UnwrapAsync();

        Assert.InRange(decision.Expected!["low"][0], 0.12, 0.3);
        Assert.InRange(decision.Expected["high"][0], 0.5, 0.7);
        await AssertReplaysAsync();

        static Arm Scored(string name, string score) =>
            new() { Name = name, Columns = new Dictionary<string, string> { ["score"] = score } };
    }

    [Fact]
    public void A_log_too_large_for_an_event_is_sampled_and_says_so()
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 900).Select(
            row => $"a{row / 450},{row % 2},{string.Join(' ', Enumerable.Range(0, 4_000).Select(_ => random.Next(10)))}");
        var scenario = Read(new(
            $"arm,click,e\n{string.Join('\n', rows)}",
            $$"""{{Choosing}}, "context": { "e": "vector" }, "history": { "file": "log.csv" }"""));

        var recorded = InlineJson.Written(writer => RecordedScenario.WriteHistory(writer, scenario.History!)).ToJsonString();

        Assert.InRange(recorded.Length, 10_000_000, 16_000_000);
        Assert.InRange(scenario.History!.Rows.Average(row => row.Showing.Arms[0].Index), 0.45, 0.55);
        Assert.Contains(scenario.Notices, notice => notice.Contains("room for a random", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("")]
    [InlineData(""" "device": "category" """)]
    [InlineData(""" "device": "tags" """)]
    public async Task Intervals_allow_for_a_user_s_many_rows(string context)
    {
        var held = 0;
        var evaluated = 0;
        for (var seed = 0; seed < 12; seed++)
        {
            var scenario = Read(MadeUpLog.Visits(seed, context));
            var best = await BestAsync(scenario);
            var always = (await EvaluateAsync(scenario, "action:a")).Targets[0];
            held += best.Low[0] <= 0.3 && best.High[0] >= 0.3 ? 1 : 0;
            evaluated += always.Low[0] <= 0.3 && always.High[0] >= 0.3 ? 1 : 0;
        }

        // Taken as independent, the rows give intervals that hold about half the time, or less.
        Assert.InRange(held, 10, 12);
        Assert.InRange(evaluated, 10, 12);
    }

    [Theory]
    [InlineData("i2,i0,i1")]
    [InlineData("k0/on,k1/off,k2/on")]
    public async Task An_evaluation_s_intervals_hold_for_a_list_and_a_page(string action)
    {
        var isList = action[0] == 'i';
        var truth = isList ? MadeUpLog.RateOfList(action.Split(',')) : MadeUpLog.RateOfPage(action.Split(','));
        var estimates = new List<TargetEstimate>();
        for (var seed = 0; seed < 12; seed++)
        {
            var log = isList ? MadeUpLog.Ranking(seed, lists: 1_000, shuffled: 0.6) : MadeUpLog.Pages(seed, visits: 2_000);
            estimates.Add((await EvaluateAsync(Read(log), $"action:{action}")).Targets[0]);
        }

        Assert.InRange(estimates.Count(each => each.Low[0] <= truth && truth <= each.High[0]), 10, 12);
        Assert.InRange(estimates.Average(each => each.Value[0]), truth - 0.03, truth + 0.03);
        Assert.InRange(estimates.Average(each => each.High[0] - each.Low[0]), 0.05, 0.25);
    }

    [Fact]
    public async Task An_evaluation_finds_what_learning_from_texts_gains()
    {
        var evaluation = await EvaluateAsync(Read(MadeUpLog.Texts(seed: 1, requests: 1_000)), "learned", "uniform");

        Assert.Equal([Finding.Better, Finding.Unclear], evaluation.Targets.Select(target => target.Finding));
        Assert.InRange(0.8, evaluation.Targets[0].Low[0], evaluation.Targets[0].High[0]);
        Assert.InRange(0.55, evaluation.Logged.Low[0], evaluation.Logged.High[0]);
    }

    [Fact]
    public async Task A_list_that_the_log_never_shuffled_cannot_judge_another_order()
    {
        var other = (await EvaluateAsync(Read(MadeUpLog.Ranking(seed: 1, lists: 500, shuffled: 0)), "action:i2,i0,i1")).Targets[0];

        Assert.Equal((1, false), (other.Unsupported, other.Reliable));
    }

    [Theory]
    [InlineData(Choosing, "\"place\": \"at\"", "arm,at,click\na,1,0", "Only a ranking has places")]
    [InlineData(Ranking, "\"place\": \"at\"", "arm,at,click\na,1,0\nb,2.4,1", "line 3, column \"at\": 2.4 is not a place")]
    [InlineData(Choosing, "\"choices\": [\"x\"]", "x,click\na,0", "\"per\": \"action\"")]
    [InlineData(Paging, "\"key\": \"arm\"", "arm,sale\na,0\nb,0", "does not say which arms were in one")]
    [InlineData(Paging, "\"round\": \"r\"", "r,arm,sale\n1,a,0.5\n2,a,0\n1,b,1", "line 4: Its \"sale\" differs")]
    [InlineData(Paging + """, "arms": ["a", "b"]""", "\"choices\": [\"x\", \"y\"]", "x,y,sale\na,c,0", "no arm \"c\" or \"y/c\"")]
    [InlineData(Choosing + """, "context": { "e": "vector" }""", "\"key\": \"arm\"", "arm,e,click\na,1 2,0\na,1,0", "the first had 2")]
    public void A_log_that_cannot_be_read_so_is_refused_with_the_cause(string keys, string history, string csv, string expected) =>
        Assert.Contains(
            expected,
            new MadeUpLog(csv, $$"""{{keys}}, "history": { "file": "log.csv", {{history}} }""").ReadIn(_scratch).ErrorValue.Message);

    private Scenario Read(MadeUpLog log) => log.ReadIn(_scratch).Unwrap();

    private Task<LiveRun> StartAsync(Scenario scenario) => (_lab = new Lab()).Runs.StartAsync("r", scenario, seed: 1).UnwrapAsync();

    private async Task<Recommended> BestAsync(Scenario scenario) =>
        (await (await StartAsync(scenario)).RecommendAsync().UnwrapAsync()).Points[0];

    private Task<Evaluation> EvaluateAsync(Scenario scenario, params string[] targets) =>
        _lab.Runs.EvaluateHistoryAsync(scenario, new() { Targets = targets }).UnwrapAsync();

    /// <summary>A decision records the bits of what it expects, which the stored history must give again.</summary>
    private async Task AssertReplaysAsync()
    {
        await _lab.Runs.Live("r").DecideAsync(new SelectAction { Scores = true }).UnwrapAsync();
        Assert.Null((await new Lab(_lab.Events).Runs.VerifyAsync("r").UnwrapAsync()).FirstBadPosition);
    }
}
