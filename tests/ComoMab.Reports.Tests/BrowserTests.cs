using Microsoft.Playwright;

namespace ComoMab.Reports.Tests;

public sealed class BrowserTests(Chromium chromium) : IClassFixture<Chromium>, IDisposable
{
    private const string Hostile = "<b>x</b>&amp;%{y}</script><!--<a href=\"#\">";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [SkippableTheory]
    [InlineData(1280)]
    [InlineData(360)]
    public async Task A_comparison_is_drawn_offline_within_the_window(int width)
    {
        var options = new ComparisonOptions { Runs = 2, Rounds = 500 };
        var tab = await OpenAsync(await Pages.OfComparisonAsync(Pages.Example("wireless"), options), width);
        var page = tab.Page;
        foreach (var chart in new[] { "regret", "frontShare", "reward-0", "reward-1" })
        {
            Assert.Equal(9, await page.Locator($"#{chart} path.js-line").CountAsync());
            Assert.Equal(9, await page.Locator($"#{chart} path.js-fill").CountAsync());
        }

        Assert.Equal(9 * 9, await page.Locator("#frontPlays .bars .point").CountAsync());
        Assert.Equal(24, await page.Locator("#arms tbody tr:visible").CountAsync());
        Assert.Equal(width, await page.EvaluateAsync<int>("document.documentElement.scrollWidth"));
        Assert.Empty(await tab.UnreadableAsync());

        await page.Locator("button", new() { HasText = "uniform" }).ClickAsync();
        await Assertions.Expect(page.Locator("#regret path.js-line")).ToHaveCountAsync(8);
        await page.CheckAsync("#logarithmic");
        Assert.Equal("log", await page.EvaluateAsync<string>("document.getElementById('regret').layout.xaxis.type"));
        await page.SelectOptionAsync("#learner", new SelectOptionValue { Label = "llr" });
        await Assertions.Expect(page.Locator("#arms [data-learner]:visible")).ToHaveAttributeAsync("data-learner", "1");
        AssertQuiet(tab);
    }

    [SkippableFact]
    public async Task Names_stay_text_in_tables_axes_and_hover_labels()
    {
        var plain = Pages.Ladder(2, 2);
        var scenario = plain with
        {
            Name = Hostile,
            Objectives = [new Objective { Name = "<i>a</i>&lt;", Unit = "<br>" }, new Objective { Name = Hostile }],
            Arms = [plain.Arms[0] with { Name = Hostile }, plain.Arms[1]],
        };
        var options = new ComparisonOptions { Policies = [Hostile, "uniform"], Runs = 2, Rounds = 50 };
        var tab = await OpenAsync(
            await Pages.OfComparisonAsync(scenario, options, Decider.Default.WithPolicy(new OddlyNamed())));
        var page = tab.Page;
        Assert.Equal(Hostile, await page.TextContentAsync("h1"));
        Assert.Equal([Hostile, "uniform"], (await page.Locator("#results tbody th").AllTextContentsAsync()).Order(StringComparer.Ordinal));
        Assert.Contains(Hostile, await page.Locator("#arms tbody th").AllTextContentsAsync());
        Assert.Equal("<i>a</i>&lt; (<br>)", await page.TextContentAsync("#reward-0 .ytitle"));
        Assert.StartsWith("<i>a</i>&lt; (<br>)", await page.TextContentAsync("#pairs .xtitle"));
        Assert.Contains(Hostile, await page.Locator("#frontPlays .xtick").AllTextContentsAsync());

        await AssertHoverAsync(page.Locator("#pairs .scatterlayer .point").Last, "#pairs", Hostile);
        await AssertHoverAsync(page.Locator("#frontPlays .bars .point").First, "#frontPlays", $"{Hostile}: ");
        await AssertHoverAsync(page.Locator("#regret .nsewdrag"), "#regret", Hostile);
        Assert.Equal(0, await page.Locator("header b, main b, main a[href], main .main-svg a").CountAsync());
        AssertQuiet(tab);
    }

    [SkippableTheory]
    [InlineData(1, 1, 0)]
    [InlineData(3, 3, 0)]
    [InlineData(5, 1, 2)]
    public async Task Trade_offs_are_drawn_for_pairs_of_objectives(int objectives, int charts, int pickers)
    {
        var tab = await OpenAsync(await Pages.OfRunAsync(Pages.Ladder(30, objectives), 100));
        Assert.Equal(charts, await tab.Page.Locator("#pairs .chart:has(.point)").CountAsync());
        Assert.Equal(pickers, await tab.Page.Locator("#axes select").CountAsync());
        if (pickers > 0)
        {
            await tab.Page.Locator("#axes select").Last.SelectOptionAsync("4");
            await Assertions.Expect(tab.Page.Locator("#pairs .ytitle")).ToContainTextAsync("goal4");
        }

        AssertQuiet(tab);
    }

    [SkippableTheory]
    [InlineData(0, 0)]
    [InlineData(1, 0)]
    [InlineData(20, 2)]
    public async Task A_live_run_shows_what_it_has(int rounds, int curves)
    {
        var tab = await OpenAsync(await Pages.OfLiveRunAsync(rounds));
        Assert.Equal(curves, await tab.Page.Locator("#curves .chart").CountAsync());
        Assert.Equal(curves, await tab.Page.Locator("#curves path.js-line").CountAsync());
        Assert.Equal(curves > 0, await tab.Page.Locator("#pairs").IsVisibleAsync());
        Assert.Equal(3, await tab.Page.Locator("#arms tbody tr").CountAsync());
        AssertQuiet(tab);
    }

    [SkippableFact]
    public async Task After_Back_the_controls_and_the_content_agree()
    {
        var options = new ComparisonOptions { Policies = ["uniform", "como-ts"], Runs = 1, Rounds = 50 };
        var page = (await OpenAsync(await Pages.OfComparisonAsync(Pages.Ladder(3, 1), options))).Page;
        await page.SelectOptionAsync("#learner", "0");
        await page.CheckAsync("#logarithmic");

        await page.GotoAsync(new Uri(_scratch.Write("other.html", "<p>Elsewhere</p>")).AbsoluteUri);
        await page.GoBackAsync();
        await page.Locator("body.drawn").WaitForAsync();

        Assert.Equal(await page.InputValueAsync("#learner"), await page.GetAttributeAsync("#arms [data-learner]:visible", "data-learner"));
        Assert.Equal(
            await page.IsCheckedAsync("#logarithmic") ? "log" : "linear",
            await page.EvaluateAsync<string>("document.getElementById('regret').layout.xaxis.type"));
        Assert.Equal(["como-ts", "uniform"], await page.Locator("#results tbody th").AllTextContentsAsync());
    }

    [SkippableTheory]
    [InlineData(1280, "#frontPlays .xtick")]
    [InlineData(360, "#frontPlaysKey li")]
    public async Task Names_with_a_common_start_are_told_apart(int width, string labels)
    {
        const string Start = "https://mirrors.example.org/releases/stable/linux/x86_64/packages/eu-";
        var plain = Pages.Ladder(6, 2).WithPolicy("uniform");
        var scenario = plain with { Arms = [.. plain.Arms.Select(arm => arm with { Name = Start + arm.Name })] };
        var tab = await OpenAsync(await Pages.OfRunAsync(scenario, 100), width);

        Assert.Equal(
            plain.Arms.Select(arm => arm.Name), (await tab.Page.Locator(labels).AllTextContentsAsync()).Select(text => text[^4..]).Order());
        Assert.Equal(scenario.Arms.Select(arm => arm.Name), (await tab.Page.Locator("#tradeOffs tbody th").AllTextContentsAsync()).Order());
        await AssertHoverAsync(tab.Page.Locator("#pairs .scatterlayer .point").Last, "#pairs", "arm0");
        Assert.Empty(await tab.UnreadableAsync());
    }

    [SkippableFact]
    public async Task A_run_whose_policy_was_changed_credits_each_with_its_own_rounds()
    {
        await using var runs = new RunService(new InMemoryStore());
        var live = await runs.StartAsync("shop", Pages.Ladder(3, 1).WithPolicy("uniform"), seed: 1).UnwrapAsync();
        var decisions = new List<Decision>();
        for (var round = 1; round <= 100; round++)
        {
            _ = round == 62 ? await live.ChangeAsync(new() { Policy = new() { Name = "como-ts" } }).UnwrapAsync() : null;
            decisions.Add(await live.DecideAsync().UnwrapAsync());
        }

        foreach (var decision in decisions)
        {
            await live.ObserveAsync(decision.Round, [Reward.Of(decision.Arms[0], decision.Round < 62 ? 0.25 : 0.75)]).UnwrapAsync();
        }

        var tab = await OpenAsync(HtmlReport.Of(await runs.CourseAsync("shop").UnwrapAsync()));

        Assert.Equal(
            ["uniform, then como-ts0.445", "uniform, rounds 1 to 610.25", "como-ts, rounds 62 to 1000.75"],
            await tab.Page.Locator("#results tbody tr").AllTextContentsAsync());
        await Assertions.Expect(tab.Page.Locator("#results")).ToContainTextAsync("After round 61, the run got como-ts in place of uniform");
        Assert.Equal(1, await tab.Page.Locator("#reward-0 .shapelayer path").CountAsync());
        AssertQuiet(tab);
    }

    [SkippableFact]
    public async Task An_evaluation_has_the_digits_that_its_range_needs_and_names_what_was_learned()
    {
        var scenario = Pages.Ladder(2, 1).WithPolicy("uniform") with
        {
            Objectives = [new() { Name = "uptime", Low = 0.999 }],
            Arms = [new() { Name = "steady", Means = [0.99999] }, new() { Name = "shaky", Means = [0.99996] }],
        };
        await using var runs = new RunService(new InMemoryStore());
        await runs.SimulateAsync(scenario, new Simulation { Id = "up", Rounds = 600 }).UnwrapAsync();
        var page = (await chromium.NewTabAsync()).Page;

        await page.SetContentAsync(HtmlReport.Of(await runs.EvaluateAsync("up").UnwrapAsync()));

        await Assertions.Expect(page.Locator("main")).ToContainTextAsync("learned is the action that the whole log leads to: steady.");
        var figures = await page.Locator(".forest > div:not(.ends)").AllTextContentsAsync();
        Assert.Equal(3, figures.Count);
        Assert.All(figures, text => Assert.Matches(@"^0\.9999\d+ \(0\.999\d+ to ", text));
    }

    [SkippableFact]
    public async Task Every_trade_off_shows_its_risk()
    {
        var tab = await OpenAsync(await Pages.OfRunAsync(Pages.Ladder(90, 2).WithPolicy("uniform"), 1_500));
        Assert.Equal(90, await tab.Page.Locator("#settle td[data-title=Risk]").CountAsync());
    }

    private static async Task AssertHoverAsync(ILocator target, string chart, string text)
    {
        // plotly.js lays a cover over its marks, which takes the pointer.
        await target.HoverAsync(new() { Force = true });
        await Assertions.Expect(target.Page.Locator($"{chart} .hoverlayer")).ToContainTextAsync(text);
    }

    private static void AssertQuiet(Tab tab)
    {
        Assert.Empty(tab.Errors);
        Assert.StartsWith("file:", Assert.Single(tab.Requests));
    }

    private async Task<Tab> OpenAsync(string html, int width = 1280)
    {
        var tab = await chromium.NewTabAsync(width);
        await tab.Page.GotoAsync(new Uri(_scratch.Write("report.html", html)).AbsoluteUri);
        Assert.Empty(tab.Errors);
        await tab.Page.Locator("body.drawn").WaitForAsync();
        return tab;
    }

    private sealed class OddlyNamed : IPolicy
    {
        public string Name => Hostile;

        public Proposal Propose(PolicyView view) => view.UpperBounds(1);
    }
}
