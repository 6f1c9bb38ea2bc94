namespace ComoMab.Server.Tests;

public sealed class OverviewTests
{
    [Fact]
    public async Task Rewards_over_time_are_the_means_of_what_was_reported()
    {
        await using var server = await TestServer.StartAsync();
        await server.Api.StartAsync();
        for (var round = 1; round <= 250; round++)
        {
            await server.Api.DecideNorthAsync($"k{round}");
            var (a, b) = (round / 2, round - (round / 2));
            var report = $$"""{ "round": {{round}}, "rewards": { "a": [1, {{a}}], "b": [0, {{b}}] } }""";
            (await server.Api.SendAsync("POST /runs/r/observations", report)).Ok();
            if (round % 70 < 2)
            {
                await WholeAsync(server, "r");
            }
        }

        // The action of round t took t ms, so any stretch has the mean of its first and its last round.
        var (points, before) = ((await WholeAsync(server, "r"))["rewards"].EnumerateArray().ToList(), 0);
        foreach (var point in points)
        {
            var round = point.GetProperty("round").GetInt32();
            Assert.Equal((before + 1 + round) / 2.0, point.GetProperty("lately")[1].GetDouble());
            Assert.Equal((1 + round) / 2.0, point.GetProperty("overall")[1].GetDouble());
            before = round;
        }

        Assert.InRange(points.Count, 50, 101);
    }

    [Fact]
    public async Task A_long_run_is_shown_from_a_small_part_of_its_events()
    {
        const int Rounds = 510_000;
        await using var server = await TestServer.StartAsync();
        await server.SimulateAsync("long", Rounds);
        var readBefore = server.Store.EventsRead;

        var overview = await WholeAsync(server, "long");

        Assert.InRange(server.Store.EventsRead - readBefore, 1, Rounds);
        Assert.Equal(
            Enumerable.Range(0, 12).Select(age => Rounds - age),
            overview["recent"].EnumerateArray().Select(decision => decision.GetProperty("round").GetInt32()));
        var point = overview["rewards"][2];
        var replayed = await server.Runs.ReplayAsync("long", point.GetProperty("round").GetInt64()).UnwrapAsync();
        Assert.Equal(replayed.MeanReward[0]!.Value, point.GetProperty("overall")[0].GetDouble(), precision: 4);
    }

    [Fact]
    public async Task Many_arms_do_not_make_it_larger()
    {
        await using var server = await TestServer.WithRunAsync();
        (await server.Api.SendAsync(
            "POST /runs/r/arms", JsonSerializer.Serialize(new { add = Enumerable.Range(0, 996) }))).Ok();

        var overview = await WholeAsync(server, "r");

        Assert.Equal(1000, overview["armCount"].GetInt32());
        Assert.Equal(Overviews.MostArms, overview["summary"].GetProperty("arms").GetArrayLength());
        Assert.Equal("pending", Assert.Single(overview["pending"].EnumerateArray()).GetProperty("outcome").GetString());
    }

    /// <summary>Asks until the rewards reach the last round, as the page does.</summary>
    internal static async Task<Reply> WholeAsync(TestServer server, string run)
    {
        for (var asked = 0; asked < 200; asked++)
        {
            var overview = (await server.Api.SendAsync($"GET /runs/{run}/overview")).Ok();
            var rounds = overview["summary"].GetProperty("rounds").GetInt64();
            if (overview["rewards"].EnumerateArray().Any(point => point.GetProperty("round").GetInt64() == rounds))
            {
                return overview;
            }
        }

        throw new InvalidOperationException("The rewards never reached the last round.");
    }
}
