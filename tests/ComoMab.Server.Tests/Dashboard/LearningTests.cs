using System.Globalization;
using System.Text.RegularExpressions;
using static Microsoft.Playwright.Assertions;

namespace ComoMab.Server.Tests;

/// <summary>What a page shows of the rewards and of the learner, in worlds whose truth is known.</summary>
[Collection(nameof(Site))]
public sealed class LearningTests(Site site) : PageTest(site)
{
    private const string Landing = """
        { "objectives": [{ "name": "sale", "per": "action" }],
          "arms": [{ "name": "plain", "knob": "headline" }, { "name": "bold", "knob": "headline" },
                   { "name": "green", "knob": "button" }, { "name": "red", "knob": "button" }],
          "actions": { "kind": "choose", "count": 2, "limits": [{ "per": "knob", "min": 1, "max": 1 }] },
          "holdout": { "share": 0.3, "action": "uniform" } }
        """;

    [SkippableTheory]
    [InlineData(100_000)]
    [InlineData(100)]
    public async Task After_the_default_becomes_0_the_curve_shows_what_the_rounds_earned(int wait)
    {
        await StartAsync(Clicks($$"""{ "wait": {{wait}}, "default": "ignore" }"""));
        await PlayAsync(1, 800, _ => new { }, Quarter);
        var page = (await OpenAsync()).Page;
        await Expect(page.Locator("#mean-0 strong")).ToHaveTextAsync("1");

        await SendAsync("PATCH", "", new { feedback = new { wait, @default = 0 } });
        await PlayAsync(801, 1_200, _ => new { }, Quarter);

        await Expect(page.Locator("#rounds strong")).ToHaveTextAsync("1,200");
        await Expect(page.Locator("#rewards-0")).Not.ToContainTextAsync("still being read");
        await Expect(page.Locator("#rewards-0")).ToContainTextAsync("a new wait or default after round 800");
        Assert.Equal(0, await page.Locator("#rewards-0 .lately").EvaluateAsync<double>("path => path.getBBox().height"), 1e-6);
        Assert.All(await CurveAsync("lately"), point => Assert.Equal(0.25, point.Value));
        Assert.All(await CurveAsync("overall"), point => Assert.Equal(0.25, point.Value));
    }

    [SkippableTheory]
    [InlineData("\"ignore\"")]
    [InlineData("0")]
    public async Task Reports_that_stop_leave_a_gap_and_call_for_action(string fallback)
    {
        await StartAsync(Clicks($$"""{ "default": {{fallback}} }"""));
        await PlayAsync(1, 1_200, _ => new { }, (round, arms) => round <= 600 ? Quarter(round, arms) : null);
        var page = (await OpenAsync()).Page;
        await Expect(page.Locator("#working")).ToContainTextAsync("Something needs a look.Reports of \"click\" have stopped");
        await Expect(page.Locator("#todo .short")).ToHaveTextAsync("Yes: look at the warning.");

        await PlayAsync(1_201, 1_600, _ => new { }, Quarter);

        await Expect(page.Locator("#working .short")).ToHaveTextAsync("Yes.");
        await Expect(page.Locator("#rewards-0 .overall")).ToHaveAttributeAsync("d", new Regex("^M[^M]+M[^M]+$"));
        await Expect(page.Locator("#rewards-0 .lately")).ToHaveAttributeAsync("d", new Regex("^M[^M]+M[^M]+$"));
        Assert.All(await CurveAsync("overall"), point => Assert.Equal(point.Round is > 608 and <= 1_200, point.Value is null));
        var reported = (await Server.Runs.CourseAsync(Run).UnwrapAsync()).Curve.Where(point => point.Round >= 4);
        Assert.All(reported, point => Assert.Equal(point.Round is > 600 and <= 1_200, point.MeanReward[0] is null));
    }

    [SkippableFact]
    public async Task A_run_that_nobody_asks_any_more_is_called_idle()
    {
        await StartAsync(Clicks("""{ "default": 0 }"""));
        await PlayAsync(1, 20, _ => new { }, Quarter);
        var page = (await OpenAsync()).Page;
        await Expect(page.Locator("#working .short")).ToHaveTextAsync("Yes.");

        await page.Clock.SetFixedTimeAsync(DateTime.UtcNow.AddHours(1));

        await Expect(page.Locator("#working")).ToContainTextAsync("It is idle.Nobody has asked for a decision since");
    }

    [SkippableFact]
    public async Task The_level_doubles_when_all_rewards_do_and_late_rewards_are_shown_as_under_way()
    {
        await StartAsync(Clicks("{}"));
        var random = new Random(1);
        await PlayAsync(1, 4_000, _ => new { }, (round, arms) => Report(round, arms[0], random.Next(10) < (round > 2_000 ? 6 : 3) ? 1 : 0));
        await PlayAsync(4_001, 4_300, _ => new { }, (_, _) => null);

        var page = (await OpenAsync()).Page;

        await Expect(page.Locator("#rewards-0")).ToContainTextAsync("rewards for the newest 99 decisions may still be under way");
        await Expect(page.Locator("#under-way strong")).ToHaveTextAsync("99");
        await Expect(page.Locator("#level-0 .overall, #rewards-0 .shade")).ToHaveCountAsync(2);
        var levels = await CurveAsync("level");
        Assert.InRange(levels[^1].Value!.Value / levels.Last(point => point.Round < 2_000).Value!.Value, 1.7, 2.3);
    }

    [SkippableFact]
    public async Task A_ranking_shows_how_much_each_place_is_looked_at()
    {
        await StartAsync("""{ "objectives": [{ "name": "click" }], "arms": ["a", "b", "c"], "actions": { "kind": "rank", "count": 3 } }""");
        await PlayAsync(1, 100, _ => new { }, (round, _) => new { round, seen = round % 4 == 0 ? 3 : 1 + (round % 2 == 0 ? 1 : 0) });

        var tab = await OpenAsync(width: 360);

        await Expect(tab.Page.Locator("#places td.meter")).ToHaveTextAsync(["100 %", "50 %", "25 %"]);
        Assert.Empty(await tab.UnreadableAsync());
    }

    [SkippableFact]
    public async Task A_page_shows_each_knobs_effect_and_its_first_screen_answers_three_questions()
    {
        await SellAsync(Run, seed: 1, rounds: 3_000);

        var tab = await OpenAsync();

        var page = tab.Page;
        await Expect(page.Locator(".answers h2")).ToHaveTextAsync(["Is it working?", "Is it better?", "Should I do anything?"]);
        await Expect(page.Locator("#working .short, #better .short")).ToHaveTextAsync(["Yes.", "Yes."]);
        await Expect(page.Locator("#todo")).ToContainTextAsync("The best choice so far is bold, green.");
        await Expect(page.Locator("#todo")).ToBeInViewportAsync(new() { Ratio = 1 });
        await Expect(page.Locator("#knobs-0 td.name"))
            .ToHaveTextAsync(["headline: bold", "headline: plain", "button: green", "button: red"]);
        var effect = await page.Locator("#knobs-0 tr[data-key=plain] td.figure").EvaluateAsync<string>("cell => cell.firstChild.data");
        Assert.Equal(-0.2, double.Parse(effect, CultureInfo.InvariantCulture), 0.07);
        await Expect((await OpenAsync(width: 360)).Page.Locator(".glance")).ToBeInViewportAsync(new() { Ratio = 1 });
        await Expect(page.Locator("#recent")).Not.ToContainTextAsync("×");
        await Expect(page.Locator("#arms")).ToContainTextAsync("mean of its actions");
        Assert.Empty(tab.Errors);
    }

    [Fact]
    public async Task The_intervals_of_knobs_hold_their_effects()
    {
        var (held, all) = (0, 0);
        foreach (var seed in Enumerable.Range(1, 20))
        {
            await SellAsync($"{Run}-{seed}", seed, rounds: 600);
            var effects = (await Server.Api.SendAsync($"GET /runs/{Run}-{seed}/overview"))["knobs"]
                .Deserialize<List<Effect>>(JsonSerializerOptions.Web)!;
            string[] best = [.. effects.Where(effect => effect.Best).Select(effect => effect.Arm)];
            foreach (var effect in effects.Where(effect => !effect.Best))
            {
                var truth = RateOf(effect.Knob == "headline" ? [effect.Arm, best[1]] : [best[0], effect.Arm]) - RateOf(best);
                held += effect.Low <= truth && truth <= effect.High ? 1 : 0;
                all++;
            }
        }

        // Intervals of 95 % miss more than 5 times in 40 only once in 70 tries.
        Assert.Equal(40, all);
        Assert.InRange(held, 35, 40);
    }

    [SkippableFact]
    public async Task Every_trade_off_shows_its_risk()
    {
        var objectives = "xy".Select(name => new { name });
        await StartAsync(JsonSerializer.Serialize(
            new { objectives, arms = Enumerable.Range(1, 90), actions = new { kind = "choose", count = 1 } }));
        await PlayAsync(
            0, 179, at => new { only = $"{1 + (at / 2)}" }, (at, arms) => Report(at + 1, arms[0], at / 2 / 90.0, 1 - (at / 2 / 90.0)));

        var page = (await OpenAsync()).Page;

        await Expect(page.Locator("#settle td[data-title=Risk]", new() { HasText = "%" })).ToHaveCountAsync(90);
    }

    private static string Clicks(string feedback) => $$"""
        { "objectives": [{ "name": "click" }], "arms": ["a", "b"], "actions": { "kind": "choose", "count": 1 }, "feedback": {{feedback}} }
        """;

    private static object? Quarter(int round, string[] arms) => round % 4 == 0 ? Report(round, arms[0], 1) : null;

    private static double RateOf(IReadOnlyList<string> page) =>
        0.2 + (page.Contains("bold") ? 0.2 : 0) + (page.Contains("green") ? 0.1 : 0);

    private async Task SellAsync(string id, int seed, int rounds)
    {
        var random = new Random(seed);
        await Server.Api.StartAsync(id, Landing);
        foreach (var batch in Enumerable.Repeat(new { }, rounds).Chunk(100))
        {
            var made = (await Server.Api.SendAsync($"POST /runs/{id}/decisions", JsonSerializer.Serialize(batch))).Ok();
            var reports = made["decisions"].EnumerateArray().Select(decision => new
            {
                round = decision.GetProperty("round"),
                outcome = new { sale = random.NextDouble() < RateOf(decision.GetProperty("arms").Deserialize<string[]>()!) ? 1 : 0 },
            });
            (await Server.Api.SendAsync($"POST /runs/{id}/observations", JsonSerializer.Serialize(reports))).Ok();
        }
    }

    private async Task<List<(long Round, double? Value)>> CurveAsync(string line) =>
    [
        .. (await OverviewTests.WholeAsync(Server, Run))["rewards"].EnumerateArray()
            .Select(point => (point.GetProperty("round").GetInt64(), point.GetProperty(line)[0].Deserialize<double?>())),
    ];

    private sealed record Effect(string Knob, string Arm, bool Best, double Low, double High);
}
