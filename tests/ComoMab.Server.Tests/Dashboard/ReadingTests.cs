namespace ComoMab.Server.Tests;

/// <summary>The readings that the dashboard is made of.</summary>
public sealed class ReadingTests
{
    [Fact]
    public async Task A_preview_picks_what_its_preference_would_and_records_nothing()
    {
        await using var server = await TestServer.StartAsync();
        await server.PlayAsync(Shops.Models, batches: 20);
        var head = await server.Api.HeadAsync();

        Assert.Equal(["large"], await PicksAsync("weights.correct=1"));
        Assert.Equal(["small"], await PicksAsync("weights.cents=1&context.task=code"));
        Assert.Equal(["medium"], await PicksAsync("weights.correct=1&armAtMost.cents=3"));
        Assert.Equal(["large", "medium", "small"], await PicksAsync(""));

        // A quarter at 8 cents and three quarters at 2 make 3.5.
        var mix = (await server.Api.SendAsync("GET /runs/r/preview?meanAtMost.cents=3.5"))["points"];
        Assert.Equal(0.75, mix[0].GetProperty("share").GetDouble(), 0.03);
        Assert.Equal(head, await server.Api.HeadAsync());
        (await server.Api.SendAsync("PUT /runs/r/preference", """{ "meanAtMost": { "cents": 3.5 } }""")).Ok();
        (await server.Api.SendAsync("POST /runs/r/close")).Ok();
        Assert.Equal($"{mix}", $"{(await server.Api.SendAsync("GET /runs/r/recommendation"))["points"]}");
        Assert.Equal(["large"], await PicksAsync("weights.correct=1"));

        async Task<IEnumerable<string>> PicksAsync(string query) => (await server.Api.SendAsync($"GET /runs/r/preview?{query}"))
            .Ok()["points"].EnumerateArray().Select(point => $"{point.GetProperty("arms")[0]}");
    }

    [Fact]
    public async Task Without_a_preference_the_impact_of_one_is_measured_from_the_whole_front()
    {
        await using var server = await TestServer.StartAsync();
        await server.PlayAsync(Shops.Models.Replace("\"como-bayes\"", "\"uniform\"", StringComparison.Ordinal), batches: 5);
        (await server.Api.SendAsync("PUT /runs/r/preference", "{}")).Ok();

        var impact = (await server.Api.SendAsync("GET /runs/r/impact?weights.correct=1")).Ok();

        Assert.Equal(2.0 / 3, impact["changed"].GetDouble(), 1e-9);
        Assert.Equal((8 + 2 + 1) / 3.0, impact["before"][0].GetProperty("value")[1].GetDouble(), 0.1);
        Assert.Equal(8, impact["after"][0].GetProperty("value")[1].GetDouble(), 0.2);
    }

    [Theory]
    [InlineData("preview?weights.sucess=1", "success")]
    [InlineData("preview?weights.success=-1", "weights")]
    [InlineData("preview?meanAtMost.latency=NaN", "not a number")]
    [InlineData("preview?context.task=code", "declares no context")]
    [InlineData("arms?sort=value.latncy", "value.latency")]
    [InlineData("impact?weights.sucess=1", "success")]
    [InlineData("arms?keep=1,x", "not an index")]
    [InlineData("arms?from=-1", "whole number")]
    public async Task A_bad_question_is_refused_with_its_remedy(string path, string mentions)
    {
        await using var server = await TestServer.WithRunAsync();
        (await server.Api.SendAsync($"GET /runs/r/{path}")).IsProblem(400, "invalid", mentions);
    }

    [Fact]
    public async Task Arms_are_found_and_sorted_among_all_of_them()
    {
        await using var server = await TestServer.StartAsync();
        await server.PlayAsync(Shops.Models, batches: 5);
        var added = Enumerable.Range(0, 500).Select(number => $"item{number:000}");
        (await server.Api.SendAsync("POST /runs/r/arms", JsonSerializer.Serialize(new { add = added }))).Ok();
        (await server.Api.SendAsync("PUT /runs/r/preference", """{ "armAtMost": { "cents": 3 } }""")).Ok();

        Assert.Equal(["item499"], await NamesAsync("search=M499"));
        Assert.Equal(["medium", "large"], await NamesAsync("search=tier%3Dpaid"));
        Assert.Equal(["small", "medium", "large"], (await NamesAsync("sort=value.cents")).Take(3));
        Assert.Equal(["large", "medium", "small"], (await NamesAsync("sort=value.cents&reverse=true")).Take(3));
        Assert.Equal(added.Skip(100).Take(ArmListing.PageSize), await NamesAsync("sort=name&from=100"));
        Assert.Equal("large", (await NamesAsync("from=500")).Last());

        async Task<IEnumerable<string>> NamesAsync(string query) =>
            (await server.Api.SendAsync($"GET /runs/r/arms?{query}")).Ok()["arms"].EnumerateArray()
                .Select(arm => $"{arm.GetProperty("name")}");
    }

    [Theory]
    [InlineData("0.8 × aws + 0.2 × gcp, eu", "0.8 × aws + 0.2 × gcp, eu ")]
    [InlineData("0.5 × gcp, eu, 0.5*aws", "0.5 × aws + 0.5 × gcp, eu ")]
    [InlineData("0.3 × aws + 0.7 × gcp, eu", "0.3 × aws + 0.7 × gcp, eu is infeasible")]
    [InlineData("gcp, eu", "gcp, eu is infeasible")]
    [InlineData("gcp, eu,aws", "is the action that was chosen")]
    [InlineData("aws + gcp, eu", "is the action that was chosen")]
    public async Task Why_not_takes_an_action_as_any_output_writes_it(string question, string answer)
    {
        await using var server = await TestServer.StartAsync();
        await server.PlayAsync(Shops.Splits, batches: 2, size: 5);

        var explained = (await server.Api.SendAsync($"GET /runs/r/decisions/10?whyNot={Uri.EscapeDataString(question)}")).Ok();

        var (reason, chosen) = ($"{explained["whyNot"].GetProperty("reason")}", $"{explained["sentences"][0]}".Split("chose ")[1][..^1]);
        Assert.Contains(answer, reason);
        Assert.Matches(@"^0\.[85] × aws \+ 0\.[25] × gcp, eu$", chosen);
        Assert.Equal(reason.StartsWith(chosen, StringComparison.Ordinal), reason.EndsWith("was chosen.", StringComparison.Ordinal));
    }

    [Fact]
    public async Task Rewards_that_come_in_one_late_batch_are_drawn_at_the_rounds_that_earned_them()
    {
        await using var server = await TestServer.StartAsync();
        await server.Api.StartAsync();
        await server.Api.SendAsync("POST /runs/r/decisions", JsonSerializer.Serialize(Enumerable.Repeat(new { only = "a,b" }, 200)));
        await server.Api.SendAsync("GET /runs/r/overview");
        var reports =
            Enumerable.Range(1, 200).Reverse().Select(round => new { round, rewards = new { a = new[] { 1, round }, b = new int[2] } });
        (await server.Api.SendAsync("POST /runs/r/observations", JsonSerializer.Serialize(reports))).Ok();

        var points = (await OverviewTests.WholeAsync(server, "r"))["rewards"].EnumerateArray().ToList();
        var course = await server.Runs.CourseAsync("r").UnwrapAsync();

        Assert.InRange(points.Count, 50, 101);
        Assert.All(
            points, point => Assert.Equal((1 + point.GetProperty("round").GetInt32()) / 2.0, point.GetProperty("overall")[1].GetDouble()));
        Assert.All(course.Curve, point => Assert.Equal((1 + point.Round) / 2.0, point.MeanReward[1]?.Mean));
    }

    [Fact]
    public async Task Cancelled_and_overdue_decisions_are_called_so()
    {
        await using var server = await TestServer.WithRunAsync();
        await server.Api.DecideNorthAsync("second");
        (await server.Api.SendAsync("DELETE /runs/r/decisions/2")).Ok();
        await server.Api.StartAsync("hasty", ApiClient.Mirrors.Replace("10m", "1s"));
        (await server.Api.SendAsync("POST /runs/hasty/decisions")).Ok();
        await Task.Delay(1_100);

        Assert.Contains("was cancelled", (await server.Api.SendAsync("GET /runs/r/decisions/2")).Text);
        Assert.DoesNotContain("was cancelled", (await server.Api.SendAsync("GET /runs/r/decisions/1")).Text);
        var overview = await server.Api.SendAsync("GET /runs/r/overview");
        Assert.Equal("cancelled", overview["recent"][0].GetProperty("outcome").GetString());
        Assert.False(overview["pending"][0].GetProperty("overdue").GetBoolean());
        Assert.True((await server.Api.SendAsync("GET /runs/hasty/overview"))["pending"][0].GetProperty("overdue").GetBoolean());
    }

    [Fact]
    public async Task Reports_that_stop_head_the_answers_as_a_warning()
    {
        await using var server = await TestServer.StartAsync();
        await server.PlayAsync(Shops.Splits, batches: 5);
        Assert.Equal("good", $"{(await FirstAsync()).GetProperty("tone")}");

        await server.Api.SendAsync("POST /runs/r/decisions", JsonSerializer.Serialize(Enumerable.Repeat(new { }, 300)));

        Assert.Equal("warning", $"{(await FirstAsync()).GetProperty("tone")}");
        Assert.Contains("have stopped", $"{(await FirstAsync()).GetProperty("text")}");

        async Task<JsonElement> FirstAsync() => (await server.Api.SendAsync("GET /runs/r/overview"))["answers"].GetProperty("working")[0];
    }

    [Fact]
    public async Task The_sample_of_a_large_front_keeps_the_best_in_each_objective()
    {
        // The arms trade x for y, and the one in a place that even spacing passes over has the best z.
        double?[] RewardOf(int arm) => [(arm + 1) / 400.0, 1 - ((arm + 1) / 400.0), arm == 321 ? 1 : 0];
        await using var server = await TestServer.StartAsync();
        var (objectives, arms) = ("xyz".Select(name => new { name }), Enumerable.Range(0, 332).ToList());
        await server.Api.StartAsync("r", JsonSerializer.Serialize(new { objectives, arms, actions = new { kind = "choose", count = 1 } }));
        var asked = Enumerable.Range(0, 664).Select(round => new { only = $"{round / 2}" });
        (await server.Api.SendAsync("POST /runs/r/decisions", JsonSerializer.Serialize(asked))).Ok();
        var reports = Enumerable.Range(0, 664)
            .Select(at => new { round = at + 1, rewards = new Dictionary<int, double?[]> { [at / 2] = RewardOf(at / 2) } });
        (await server.Api.SendAsync("POST /runs/r/observations", JsonSerializer.Serialize(reports))).Ok();

        var overview = (await server.Api.SendAsync("GET /runs/r/overview")).Ok();

        var shown =
            overview["summary"].GetProperty("learnedFront").EnumerateArray().Select(point => $"{point.GetProperty("arms")[0]}").ToHashSet();
        Assert.Equal(332, overview["pointCount"].GetInt32());
        Assert.InRange(shown.Count, 300, 303);
        Assert.Superset(new HashSet<string> { "0", "321", "331" }, shown);
    }
}
