using System.Text.Json;
using System.Text.RegularExpressions;

namespace ComoMab.Reports.Tests;

/// <summary>Makes the pages that the tests look at.</summary>
internal static partial class Pages
{
    public static Scenario Example(string name) =>
        ScenarioFile.Read(Path.Combine(Folders.Repository, "examples", "scenarios", $"{name}.json")).Unwrap();

    /// <summary>
    /// One arm a round, whose objectives alternately rise and fall along the arms, so that all are on the front.
    /// </summary>
    public static Scenario Ladder(int armCount, int objectiveCount) => new()
    {
        Objectives =
            [.. Enumerable.Range(0, objectiveCount).Select(objective => new Objective { Name = $"goal{objective}" })],
        Arms =
        [
            .. Enumerable.Range(0, armCount).Select(arm => new Arm
            {
                Name = $"arm{arm}",
                Means =
                    [.. Enumerable.Range(0, objectiveCount)
                        .Select(j => (j % 2 == 0 ? arm : armCount - arm) / (double)armCount)],
            }),
        ],
        Actions = ChooseActions.Exactly(1),
        Environment = new ConstantRewards(),
    };

    public static async Task<string> OfComparisonAsync(
        Scenario scenario, ComparisonOptions options, Decider? decider = null)
    {
        await using var runs = new RunService(new InMemoryStore(), decider);
        return HtmlReport.Of(await runs.CompareAsync(scenario, options).UnwrapAsync());
    }

    public static async Task<string> OfRunAsync(Scenario scenario, long rounds)
    {
        await using var runs = new RunService(new InMemoryStore());
        await runs.SimulateAsync(scenario, new Simulation { Id = "shown", Rounds = rounds }).UnwrapAsync();
        return HtmlReport.Of(await runs.CourseAsync("shown").UnwrapAsync());
    }

    /// <summary>A live run whose last decision is pending, and in which every other reward is 0.25.</summary>
    public static async Task<string> OfLiveRunAsync(int rounds)
    {
        await using var runs = new RunService(new InMemoryStore());
        var live = await runs.StartAsync("shop", Ladder(3, 2), seed: 987_654_321).UnwrapAsync();
        for (var round = 1; round <= rounds; round++)
        {
            var decision = await live.DecideAsync().UnwrapAsync();
            if (round < rounds)
            {
                await live.ObserveAsync(round, [Reward.Of(decision.Arms[0], 0.25, 0.25)]).UnwrapAsync();
            }
        }

        return HtmlReport.Of(await runs.CourseAsync("shop").UnwrapAsync());
    }

    /// <summary>What the page's charts are drawn from.</summary>
    public static JsonElement DataOf(string page) => JsonElement.Parse(Data().Match(page).Groups[1].Value);

    [GeneratedRegex("""<script type="application/json" id="data">(.*?)</script>""")]
    private static partial Regex Data();
}
