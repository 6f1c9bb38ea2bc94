using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace ComoMab.Server.Tests;

/// <summary>An admin does no harm by accident.</summary>
[Collection(nameof(Site))]
public sealed class ActingTests(Site site) : PageTest(site)
{
    private const string Router = """
        { "objectives": [{ "name": "correct" }, { "name": "cents", "goal": "min", "range": [0, 10] }], "arms": ["large", "small"],
          "actions": { "kind": "choose", "count": 1 }, "context": { "task": "category" },
          "prefer": { "weights": { "correct": 2, "cents": 1 } } }
        """;

    [SkippableTheory]
    [InlineData(1280)]
    [InlineData(360)]
    public async Task A_preference_tried_for_one_context_shows_what_it_changes_for_all_asks_and_can_be_undone(int width)
    {
        await RouteAsync();
        var tab = await OpenAsync(width: width);
        var page = tab.Page;
        await Expect(page.Locator("#winners tbody td:nth-child(1)")).ToHaveTextAsync(["All requests", "task = chat", "task = code"]);
        await Expect(page.Locator("#winners tbody td:nth-child(3)")).ToHaveTextAsync(["small 75 %large 25 %", "small", "large"]);
        await page.GetByLabel("Weight: cents").FillAsync("9");
        await page.GetByLabel("task").FillAsync("chat");

        await page.GetByText("Apply to the run").ClickAsync();
        await Expect(page.Locator("#trial")).ToContainTextAsync("whatever their context. Apply this? Weight: cents, from 1 to 9.");
        await Expect(page.Locator("#tried")).ToContainTextAsync("25 % of recent requests would get another action");
        await Expect(page.Locator("#tried tr", new() { HasText = "task = code" })).ToContainTextAsync("largesmall");
        Assert.Empty(await tab.UnreadableAsync());
        await page.GetByText("Cancel").ClickAsync();
        Assert.Equal("""{"cents":1,"correct":2}""", await PreferredAsync("weights"));

        await ApplyAsync(page);
        Assert.Equal("""{"cents":9,"correct":2}""", await PreferredAsync("weights"));
        await page.ReloadAsync();
        await page.GetByRole(AriaRole.Button, new() { Name = "Undo" }).ClickAsync();
        await Expect(page.Locator("#trial")).ToContainTextAsync("Undone.");
        Assert.Equal("""{"cents":1,"correct":2}""", await PreferredAsync("weights"));
        await Expect(page.GetByLabel("Weight: cents")).ToHaveValueAsync("1");
        Assert.Empty(tab.Errors);
    }

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task Applying_shows_what_another_admin_has_set_meanwhile_and_keeps_it(bool isWhileAsking)
    {
        await StartAsync(Router);
        var page = (await OpenAsync()).Page;
        await page.GetByLabel("Weight: cents").FillAsync("9");
        await (isWhileAsking ? page.GetByText("Apply to the run").ClickAsync() : Task.CompletedTask);
        await SendAsync("PUT", "/preference", """{ "weights": { "correct": 2, "cents": 1 }, "meanAtMost": { "cents": 4 } }""");
        await Expect(page.Locator("#settle")).ToContainTextAsync("mean cents at most 4");

        await page.GetByText(isWhileAsking ? "Apply to all requests" : "Apply to the run").ClickAsync();
        await Expect(page.Locator("#trial")).ToContainTextAsync("someone else changed the run. Mean at most: cents, from none to 4.");
        Assert.Equal("""{"cents":1,"correct":2}""", await PreferredAsync("weights"));

        await ApplyAsync(page);
        Assert.Equal("""{"cents":9,"correct":2}""", await PreferredAsync("weights"));
        Assert.Equal("""{"cents":4}""", await PreferredAsync("meanAtMost"));
    }

    [SkippableFact]
    public async Task Rows_hold_still_while_the_run_goes_on_so_that_the_arm_aimed_at_is_disabled()
    {
        await StartAsync(Shops.Catalogue(60));
        var page = (await OpenAsync()).Page;
        var aim = page.GetByLabel("Disable item-3", new() { Exact = true });
        await aim.HoverAsync();
        var box = (await aim.BoundingBoxAsync())!;

        // Arms of this page and of the next overtake it, and the cards above grow.
        await PlayAsync(1, 200, round => new { only = $"item-{40 + (round % 20)}" }, (round, arms) => Report(round, arms[0], 1));
        await Expect(page.Locator("#arms tr[data-key='item-45'] td:nth-child(2)")).ToHaveTextAsync("10");
        await page.Mouse.ClickAsync(box.X + (box.Width / 2), box.Y + (box.Height / 2));

        await Expect(page.Locator("#arms [role=status]")).ToHaveTextAsync("Disabled item-3.");
        await Expect(page.GetByLabel("Enable item-3")).ToBeVisibleAsync();
        Assert.Equal(box.Y, (await page.GetByLabel("Enable item-3").BoundingBoxAsync())!.Y, tolerance: 1);
        await page.GetByText("Sort again").ClickAsync();
        await Expect(page.Locator("#arms tbody tr").First).ToHaveAttributeAsync("data-key", "item-40");
    }

    private static async Task ApplyAsync(IPage page)
    {
        await page.GetByText("Apply to the run").ClickAsync();
        await page.GetByText("Apply to all requests").ClickAsync();
        await Expect(page.Locator("#trial")).ToContainTextAsync("Applied.");
    }

    private async Task<string> PreferredAsync(string kind) =>
        (await SendAsync("GET", "/overview"))["prefer"].GetProperty(kind).GetRawText();

    /// <summary>A quarter of the requests are code, which only the large model gets right.</summary>
    private async Task RouteAsync()
    {
        await StartAsync(Router);
        await PlayAsync(
            1,
            400,
            round => new { context = new { task = round % 4 == 0 ? "code" : "chat" }, only = round / 4 % 2 == 0 ? "large" : "small" },
            (round, arms) => arms[0] == "large" ? Report(round, "large", 0.9, 5) : Report(round, "small", round % 4 == 0 ? 0.1 : 0.9, 1));
    }
}
