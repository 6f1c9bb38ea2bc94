namespace ComoMab.App.Tests;

/// <summary>Aggregated rows, wide tables, durations, values out of range, and the columns of a log.</summary>
public sealed class MeasurementTests : IDisposable
{
    private const string Campaign = "arm,impressions,ctr\nA,10,0.2\nA,2000,0.02\nB,1000,0.05";
    private const string Seconds = """ "range": [0, 120], "unit": "s" """;

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void With_a_count_the_arm_with_more_evidence_wins()
    {
        var scenario = Read(Campaign, """ "count": "impressions" """);
        Assert.Equal([("A", 2010, 42 / 2010.0), ("B", 1000, 0.05)], Summed(scenario));
        Assert.Empty(scenario.Notices);
    }

    [Fact]
    public void Without_it_there_is_a_notice() =>
        Assert.EndsWith("add \"count\": \"impressions\".", Assert.Single(Read(Campaign).Notices));

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Aggregated_clicks_give_what_their_rows_give(bool totals)
    {
        var random = new Random(1);
        var rows = Enumerable.Range(0, 5000).Select(_ => (Arm: random.Next(7), Day: random.Next(200), Click: random.Next(5) / 4)).ToList();
        var days = rows.GroupBy(row => (row.Arm, row.Day), row => row.Click)
            .Select(day => $"{day.Key.Arm},{day.Count()},{Refuse.Number(totals ? day.Sum() : day.Average())}");

        var plain = Read($"arm,ctr\n{string.Join('\n', rows.Select(row => $"{row.Arm},{row.Click}"))}");
        var summed = Read($"arm,n,ctr\n{string.Join('\n', days)}", $""" "count": "n", "totals": {(totals ? "true" : "false")} """);

        Assert.Equal(Summed(plain), Summed(summed));
        Assert.All(plain.History!.Arms.Zip(summed.History!.Arms), pair =>
            Assert.Equal(pair.First.Samples[0].Variance, pair.Second.Samples[0].Variance, 1e-12));
    }

    [Fact]
    public void An_aggregated_row_has_the_widest_spread_that_its_mean_allows() => Assert.Equal(
        30 * 90, Read("arm,n,ctr\na,4,30", """ "count": "n" """, Seconds).History!.Arms[0].Samples[0].Variance);

    [Fact]
    public void A_trace_draws_aggregated_rows_by_their_counts()
    {
        var scenario = Read("arm,n,ctr\na,1,0.5\na,0,#DIV/0!\na,9,\na,3,0.1", """ "count": "n", "emptyCells": "skip" """, isTrace: true);
        var (environment, rewards) = (Environments.Create(scenario)!, new double[1]);
        var drawn = Enumerable.Range(1, 20_000).Select(round =>
        {
            environment.Draw(new Trial(scenario, seed: 0) { Round = round, Arms = [0] }, 0, rewards);
            return rewards[0];
        }).CountBy(reward => reward).ToDictionary(each => each.Key, each => each.Value / 20_000.0);

        // Four standard errors.
        Assert.Equal(0.2, scenario.Arms[0].Means![0], 1e-15);
        Assert.Equal([0, 0.5, 1], drawn.Keys.Order());
        Assert.Equal(0.25, drawn[0.5], 0.013);
        Assert.Equal(0.075, drawn[1], 0.008);
    }

    [Theory]
    [InlineData("arm,n,ctr\na,\"2,000\",\"1,500\"", 2000, 0.75)]
    [InlineData("arm;n;ctr\na;2.500;1.000", 2500, 0.4)]
    [InlineData("arm\tn\tctr\na\t2,500\t25", 2500, 0.01)]
    [InlineData("arm,n,ctr\na,10.000,5.000", 10, 0.5)]
    public void A_count_settles_the_mark_that_groups_thousands(string table, long count, double mean) =>
        Assert.Equal([("a", count, mean)], Summed(Read(table, """ "count": "n", "totals": ["CTR"] """)));

    [Theory]
    [InlineData("a,0,3\na,2,2\na,8,1", "", 10, 0.6)]
    [InlineData("a,10,5\na,0,-1", "", 10, 0.4)]
    [InlineData("a,10,5\na,10,\na,,", "", 20, 0.25)]
    [InlineData("a,10,5\na,10,", """ , "zeros": false """, 10, 0.5)]
    public void Totals_count_in_a_row_without_observations_and_an_empty_one_is_0(string rows, string more, long count, double mean)
    {
        var keys = $""" "count": "n", "totals": true {more}""";
        Assert.Equal([("a", count, mean)], Summed(Read($"arm,n,ctr\n{rows}", keys)));
        Assert.Equal(
            mean, Read($"arm,n,ctr\n{rows}", more == "" ? keys : $"{keys}, \"emptyCells\": \"skip\"", isTrace: true).Arms[0].Means![0]);
    }

    [Theory]
    [InlineData("arm,ctr\na,1\nconnection lost\na,0\na,0,again")]
    [InlineData("{\"arm\":\"a\",\"ctr\":1}\n\nconnection lost\n{\"arm\":\"a\",\"ctr\":0}\n{\"arm\":\"a\",\"c")]
    public void A_stray_line_is_named_and_can_be_passed_over(string table)
    {
        var scenario = Read(table, """ "skipBad": true """);

        Assert.Matches("line 3: .*\"skipBad\": true", Refusal(table).Message);
        Assert.Equal([("a", 2, 0.5)], Summed(scenario));
        Assert.EndsWith("2 lines are no rows of the table, and are passed over. The first is line 3.", Assert.Single(scenario.Notices));
    }

    [Fact]
    public void Files_that_were_joined_with_their_headers_are_one() =>
        Assert.Equal([("a", 2, 0.5)], Summed(Read("\uFEFFarm,ctr\na,1\n\uFEFFarm,ctr\na,0")));

    [Fact]
    public void Milliseconds_from_pandas_are_not_taken_for_seconds() => Assert.Contains(
        "it fits the range as milliseconds",
        Refusal("{\"arm\":\"a\",\"ctr\":90}\n{\"arm\":\"a\",\"ctr\":114800}", "", $""" {Seconds}, "outOfRange": "clamp" """).Message);

    [Fact]
    public void Nor_are_they_where_only_the_column_s_name_says_that_it_is_a_time() => Assert.Contains(
        "it fits the range as milliseconds",
        Refusal("{\"arm\":\"a\",\"duration\":114800}", "", """ "column": "duration", "range": [0, 600], "outOfRange": "clamp" """).Message);

    [Fact]
    public void Whole_numbers_that_fit_as_seconds_and_as_milliseconds_get_a_notice() => Assert.Contains(
        "they are milliseconds", Assert.Single(Read("{\"arm\":\"a\",\"ctr\":90}", "", Seconds).Notices));

    [Theory]
    [InlineData("```json\n{\"arm\":\"a\",\"ctr\":1}\n{\"arm\":\"a\",\"ctr\":0}\n```\n")]
    [InlineData("```csv\narm,ctr\na,1\na,0\n```\n")]
    public void A_table_may_stand_in_a_Markdown_fence(string table) => Assert.Equal([("a", 2, 0.5)], Summed(Read(table)));

    [Theory]
    [InlineData("a,-5,0", "line 2, column \"n\": \"-5\" is not a count")]
    [InlineData("a,2.5,0", "line 2, column \"n\": \"2.5\" is not a count")]
    [InlineData("a,,0", "line 2, column \"n\": The cell is empty")]
    [InlineData("a,10,11", "line 2, column \"ctr\": The total 11 is above the count times the top of the range, 10 × 1")]
    [InlineData("a,0,1", "The total 1 is above the count times the top of the range, 0 × 1")]
    [InlineData("a,1e15,0\na,1,0", "line 3: The counts add up to more than the limit")]
    public void A_bad_count_or_total_is_refused(string rows, string expected) =>
        Assert.Contains(expected, Refusal($"arm,n,ctr\n{rows}", """ "count": "n", "totals": true """).Message);

    [Theory]
    [InlineData(""" "totals": true """, "history.totals: Totals need the number")]
    [InlineData(""" "count": "n", "totals": ["x"] """, "history.totals[0]: There is no such objective")]
    [InlineData(""" "count": "ctr" """, "The column \"ctr\" is named for two purposes")]
    [InlineData(""" "layout": "wide", "key": "arm" """, "history.key: In a wide table each column is an arm")]
    [InlineData(""" "count": "n" """, "If the cells are sums, add \"totals\": true.")]
    public void Settings_that_do_not_fit_are_refused(string keys, string expected) =>
        Assert.Contains(expected, Refusal("arm,n,ctr\na,9,3", keys).Message);

    [Theory]
    [InlineData("red,green\n0,1\n1,\n1,0")]
    [InlineData("Clicks by colour\n\nDate;red;green\n1.1.2024;0;1\n2.1.2024;1;\n3.1.2024;1;0")]
    [InlineData("when,red,green,Remarks\n2024-03-01,0,1,\n2024-03-02,1,,see 3\n2024-03-03,1,0,ok")]
    [InlineData(",red,green\n0,0,1\n1,1,NA\n2,1,0")]
    [InlineData("t,red,green,Total\n1,0,1,1\n2,1,,1\n3,1,0,1\nTotal,2,1,3")]
    public void A_wide_table_has_a_column_for_each_arm(string table)
    {
        const string Wide = """ "layout": "wide", "skip": ["t", "Total"] """;
        Assert.Equal([("red", 3, 2 / 3.0), ("green", 2, 0.5)], Summed(Read(table, Wide)));
        Assert.Equal([2 / 3.0, 0.5], Read(table, Wide, isTrace: true).Arms.Select(arm => arm.Means![0]));
    }

    [Fact]
    public void Listed_arms_take_their_own_columns_of_a_wide_table()
    {
        var scenario = Read("x,GREEN,red\n9,1,0", """ "layout": "wide" """, more: """ "arms": ["red", "blue", "green"], """);
        Assert.Equal([("red", 1, 0), ("green", 1, 1)], Summed(scenario));
        Assert.Contains("The columns \"x\" are taken for no arms", Assert.Single(scenario.Notices));
    }

    [Theory]
    [InlineData("day,a,b\n1,0,0\nTotal,0,0", "line 3: The row \"Total\" looks like a line of sums")]
    [InlineData("a,b", "There are no rows")]
    public void A_wide_table_with_a_line_of_sums_or_no_rows_is_refused(string table, string expected) =>
        Assert.Contains(expected, Refusal(table, """ "layout": "wide" """).Message);

    [Fact]
    public void A_wide_table_that_is_not_declared_is_refused_with_the_remedy() =>
        Assert.EndsWith("add \"layout\": \"wide\".", Refusal("red,green\n0,1").Message);

    [Theory]
    [InlineData("0 days 00:01:54.8")]
    [InlineData("0 days 00:01:54.800000")]
    [InlineData("1:54.8")]
    [InlineData("0:01:54,8")]
    [InlineData("PT1M54.8S")]
    [InlineData("P0DT0H1M54.8S")]
    [InlineData("1m54.8s")]
    [InlineData("1 min 54.8 s")]
    [InlineData("114800ms")]
    [InlineData("114,8 s")]
    public void A_duration_is_read_in_the_unit_of_its_objective(string cell)
    {
        Assert.Equal([("a", 1, 114.8)], Summed(Read($"arm;ctr\na;{cell}", "", Seconds)));
        Assert.Equal([("a", 1, 114_800)], Summed(Read($"arm;ctr\na;{cell}", "", """ "range": [0, 2e5], "unit": "ms" """)));
    }

    [Theory]
    [InlineData("1:54", "s", 120, 114)]
    [InlineData("1:30", "h", 10, 1.5)]
    [InlineData("1 day, 2:00:00", "hours", 99, 26)]
    [InlineData("1.02:00:00", "h", 99, 26)]
    public void The_unit_and_the_range_settle_a_clock(string cell, string unit, int high, double expected) => Assert.Equal(
        [("a", 1, expected)], Summed(Read($"arm;ctr\na;{cell}", "", $""" "range": [0, {high}], "unit": "{unit}" """)));

    [Theory]
    [InlineData("1:54", """ "range": [0, 9000], "unit": "s" """, "\"1:54\" is ambiguous")]
    [InlineData("1:54.8", """ "range": [0, 120] """, "give the objective a unit of time")]
    [InlineData("P1M", Seconds, "is not a finite number")]
    [InlineData("1,234 ms", Seconds, "is not a finite number")]
    [InlineData("130", Seconds, "give it \"outOfRange\": \"clamp\"")]
    public void A_doubtful_duration_is_refused(string cell, string objective, string expected) =>
        Assert.Contains(expected, Refusal($"arm;ctr\na;{cell}", "", objective).Message);

    [Fact]
    public void Clamping_holds_values_at_the_ends_and_counts_them()
    {
        var scenario = Read("arm,time\na,30\na,49854\na,-1", "", $""" {Seconds}, "outOfRange": "clamp", "column": "time" """);
        Assert.Equal([("a", 3, 50)], Summed(scenario));
        Assert.EndsWith(
            "2 values of \"ctr\" outside the range are held at its end; the first is \"49854\" in line 3.",
            Assert.Single(scenario.Notices));
    }

    [Fact]
    public void An_export_goes_by_the_names_of_objectives() =>
        Assert.Equal([("a", 1, 1)], Summed(Read("round,arm,ctr\n1,a,1", "", """ "column": "clicks" """)));

    [Theory]
    [InlineData("arm,ctr\na,0\nAggregated,0", "\"Aggregated\" may be a line of sums")]
    [InlineData("arm,ctr\na,0\nNorth Total,0\nb,0", "\"North Total\" may be a line of sums")]
    [InlineData("day,arm,ctr\n1,a,0\nTotal,a,0", "\"Total\" in line 3 may be a line of sums")]
    [InlineData("arm,ctr\na,0\nSource: our shop,", "Nothing was observed of the arms \"Source: our shop\"")]
    [InlineData("arm,ctr\nNorth,0\nnorth,0", "differ only in letter case")]
    [InlineData("arm,ctr\nAcme Inc,0\nAcme Inc.,0", "differ only in a final full stop")]
    [InlineData("arm,ctr\nAB1,0\nＡＢ１,0", "differ only in the width or form of their characters")]
    public void A_likely_slip_gets_a_notice(string table, string expected) =>
        Assert.Contains(expected, Assert.Single(Read(table).Notices));

    [Fact]
    public void A_line_of_sums_can_be_skipped() =>
        Assert.Equal(
            [("a", 1, 0)], Summed(Read("type,arm,ctr\nGET,a,0\n,Aggregated,7\nTotal,,7", """ "skip": ["Aggregated", "Total"] """)));

    [SkippableTheory]
    [InlineData("round,arm,ctr\n1,\u00E9,0\n2,e\u0301,1")]
    [InlineData("round,arm,ctr\n1,e\u0301,0\n2,\u00E9,1")]
    public void Accents_that_are_stored_in_two_ways_never_merge_in_silence(string table)
    {
        Skip.If("e\u0301".IsNormalized(), ".NET runs without its Unicode data, in globalization-invariant mode.");
        Assert.Contains("count as one arm (line 3)", Assert.Single(Read(table).Notices));
        Assert.Equal(2, Read(table, more: """ "arms": ["\u00E9", "e\u0301"], """).History!.Arms.Count);
    }

    [Fact]
    public void A_history_of_successes_alone_gets_a_notice() => Assert.Contains(
        "Every value of \"ctr\" is 1, and none is its default, 0",
        Assert.Single(Read("round,arm,ctr\n7,a,1\n90,a,1", more: """ "feedback": { "default": 0 }, """).Notices));

    [Fact]
    public void A_log_streams_its_rows_again_until_its_file_changes()
    {
        var log = Read(
            "page;arm;ctr;q;size;tier\np1;a;1;50%;1.234,5;2.0\n\np1;b;;1;n/a;",
            """ "probability": "q", "round": "page" """,
            more: """ "context": { "tier": "category", "size": "number" }, """).History!.Log.Value!;
        string Show(MeasuredRow row) => FormattableString.Invariant(
            $"{row.Line} {row.Round} {row.Arm} {row.Rewards[0]} {row.Probability} [{string.Join('|', row.Context)}]");

        Assert.Equal(["2 p1 0 1 0.5 [1234.5|2]", "4 p1 1 NaN 1 [|]"], log.Rows.Select(Show));
        Assert.Equal((true, true, true, 2), (log.HasProbabilities, log.HasRounds, log.HasContexts, log.Rows.Count()));
        File.AppendAllText(_scratch.PathOf("data.csv"), "\n");
        Assert.Contains("has changed", Assert.Throws<RefusalException>(() => log.Rows.Count()).Message);
    }

    [Theory]
    [InlineData("0,1", "q")]
    [InlineData("1.01,1", "q")]
    [InlineData(",1", "q")]
    [InlineData("1,big", "size")]
    public void A_bad_probability_or_context_is_refused_at_its_cell(string cells, string column) => Assert.Equal(
        new Location { Source = _scratch.PathOf("data.csv"), Line = 3, Column = column },
        Assert.Throws<RefusalException>(() => Read(
            $"arm,ctr,q,size\na,0,1,1\na,0,{cells}", """ "probability": "q" """, more: """ "context": { "size": "number" }, """))
                .Refusal.Location);

    private static IEnumerable<(string, long, double)> Summed(Scenario scenario) =>
        scenario.History!.Arms.Select(past => (past.Arm, past.Samples[0].Count, past.Samples[0].Mean));

    private Scenario Read(string table, string keys = "", string objective = "", string more = "", bool isTrace = false) =>
        ScenarioFile.Read(_scratch.WriteScenario(
            $$"""
            { {{more}} "objectives": [{ "name": "ctr", {{objective}} }], "actions": { "kind": "choose" },
              {{(isTrace ? """ "environment": { "kind": "trace", """ : """ "history": { """)}} "file": "data.csv", {{keys}} } }
            """,
            table)).Unwrap();

    private Refusal Refusal(string table, string keys = "", string objective = "") =>
        Assert.Throws<RefusalException>(() => Read(table, keys, objective)).Refusal;
}
