using static Microsoft.Playwright.Assertions;

namespace ComoMab.Server.Tests;

[Collection(nameof(Site))]
public sealed class ExplainingTests(Site site) : PageTest(site)
{
    [SkippableFact]
    public async Task A_round_says_what_was_asked_who_chose_and_what_came_of_it_long_after_the_run_has_forgotten_it()
    {
        await StartAsync("""
            { "objectives": [{ "name": "sale" }], "arms": ["a", "b"], "actions": { "kind": "choose", "count": 1 }, "policy": "uniform",
              "context": { "device": "category", "hour": "number" }, "feedback": { "wait": 50, "default": 0 },
              "holdout": { "share": 0.5, "action": ["b"] } }
            """);
        await PlayAsync(1, 20, _ => new { context = new { device = "<b>phone</b>", hour = 7 } }, (_, _) => null);
        var held = (await Server.Runs.ReadEventsAsync(Run, 0).ToListAsync()).Select(stored => stored.Event).OfType<ActionSelected>()
            .ToLookup(decision => decision.Holdout, decision => (int)decision.Round);
        var (corrected, cancelled, silent) = (held[true].First(), held[false].First(), held[false].Last());
        await SendAsync("POST", "/observations", Report(corrected, "b", 1));
        await SendAsync("POST", "/observations", $$"""{ "round": {{corrected}}, "rewards": { "b": [0.25] }, "correct": true }""");
        await SendAsync("DELETE", $"/decisions/{cancelled}");
        await PlayAsync(21, 100, _ => new { }, (_, _) => null);
        var remembered = await RecordsAsync();

        await PlayAsync(101, 10_200, _ => new { }, (_, _) => null, batch: 1_000);

        (await Server.Api.SendAsync($"DELETE /runs/{Run}/decisions/{cancelled}")).IsProblem(409, "conflict", "settled more than");
        Assert.Equal(remembered, await RecordsAsync());
        var page = (await OpenAsync($"/decisions/{corrected}")).Page;
        await Expect(page.Locator("#sentences")).ToContainTextAsync("the holdout's baseline chose b.");
        await Expect(page.Locator("#sentences")).ToContainTextAsync("context was device = <b>phone</b>; hour = 7.");
        await Expect(page.Locator("#earned td")).ToHaveTextAsync(["b", "sale", "0.25", "corrected from 1"]);
        await page.GotoAsync($"{Server.Api.Url}/#/runs/{Run}/decisions/{cancelled}");
        await Expect(page.Locator("#sentences")).ToContainTextAsync("was cancelled later");
        await Expect(page.Locator("#sentences")).ToContainTextAsync("uniform chose");
        await page.GotoAsync($"{Server.Api.Url}/#/runs/{Run}/decisions/{silent}");
        await Expect(page.Locator("#earned")).ToContainTextAsync("sale0the default");

        Task<string[]> RecordsAsync() => Task.WhenAll(
            new[] { corrected, cancelled, silent }.Select(async round => $"{(await SendAsync("GET", $"/decisions/{round}"))["record"]}"));
    }

    [SkippableFact]
    public async Task Why_not_shows_its_arms_among_more_than_a_thousand()
    {
        await StartAsync(Shops.Catalogue(1_100));
        await SendAsync("POST", "/decisions", new { without = "item-1099" });
        var page = (await OpenAsync("/decisions/1")).Page;

        await page.GetByLabel("Why not").FillAsync("item-1099");
        await page.Keyboard.PressAsync("Enter");

        await Expect(page.Locator("#estimates tbody tr").Nth(1)).ToContainTextAsync("item-1099asked");
    }

    [SkippableTheory]
    [InlineData("como-ucb", "The front of the optimistic indices")]
    [InlineData("como-ts", "The front of this round's draws")]
    public async Task A_rounds_front_is_called_what_it_is_and_why_not_takes_x_for_times(string policy, string title)
    {
        await StartAsync(Shops.Splits.Replace("como-ts", policy, StringComparison.Ordinal));
        var rewards = new Dictionary<string, double[]> { ["aws"] = [1, 0.9], ["gcp, eu"] = [0.9995, 0.1] };
        await PlayAsync(1, 10, _ => new { }, (round, _) => new { round, rewards }, batch: 5);
        var page = (await OpenAsync("/decisions/10")).Page;

        await page.GetByLabel("Why not").FillAsync("0.5 x aws + 0.5X gcp, eu");
        await page.Keyboard.PressAsync("Enter");

        await Expect(page.Locator("#verdict")).ToContainTextAsync("0.5 × aws + 0.5 × gcp, eu ");
        await Expect(page.Locator("dialog")).ToContainTextAsync(title);
        await Expect(page.Locator("dialog")).Not.ToContainTextAsync("estimated front");
    }

    [Theory]
    [InlineData(", then ")]
    [InlineData(" + ")]
    [InlineData(",")]
    public async Task Why_not_takes_a_ranking_as_its_sentence_writes_it(string separator)
    {
        await StartAsync("""{ "objectives": [{ "name": "click" }], "arms": ["a, b", "c+d"], "actions": { "kind": "rank", "count": 2 } }""");
        var arms = (await SendAsync("POST", "/decisions")).Arms;

        var explained = await SendAsync("GET", $"/decisions/1?whyNot={Uri.EscapeDataString(string.Join(separator, arms))}");

        Assert.Equal("chosen", explained["whyNot"].GetProperty("verdict").GetString());
    }
}
