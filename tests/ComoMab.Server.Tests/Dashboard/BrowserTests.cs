using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace ComoMab.Server.Tests;

[Collection(nameof(Site))]
public sealed class BrowserTests(Site site) : PageTest(site)
{
    [SkippableFact]
    public async Task A_run_is_shown_as_it_learns_and_a_click_explains_a_decision()
    {
        await using var server = await TestServer.WithRunAsync();
        var tab = await NewTabAsync();
        var page = tab.Page;
        await page.GotoAsync(server.Api.Url);

        await page.GetByRole(AriaRole.Link, new() { Name = "r", Exact = true }).ClickAsync();
        await Expect(page.Locator("#waiting strong")).ToHaveTextAsync("1");
        await Expect(page.Locator("#pending tbody")).ToContainTextAsync("a, b");
        await server.Api.SendAsync("POST /runs/r/observations", """{ "round": 1, "rewards": { "b": [0, 25] } }""");
        await server.Api.DecideNorthAsync("second");
        await Expect(page.Locator("#rounds strong")).ToHaveTextAsync("2");
        await Expect(page.Locator("#mean-1 strong")).ToHaveTextAsync("75");
        await Expect(page.Locator("#rewards-1 .overall, #front circle")).ToHaveCountAsync(2);
        await Expect(page.Locator("#arms tbody tr")).ToHaveCountAsync(4);

        await page.Locator("#recent a").First.ClickAsync();
        await Expect(page.Locator("#sentences")).ToContainTextAsync("In round 2, como-ts chose");
        await page.GetByLabel("Why not").FillAsync("a,c");
        await page.Keyboard.PressAsync("Enter");
        var verdict =
            (await server.Api.SendAsync("GET /runs/r/decisions/2?whyNot=a,c"))["whyNot"].GetProperty("reason");
        await Expect(page.Locator("#verdict")).ToHaveTextAsync(verdict.GetString()!);
        await page.Keyboard.PressAsync("Escape");
        await Expect(page).ToHaveURLAsync($"{server.Api.Url}/#/runs/r");
        await page.GetByLabel("Round", new() { Exact = true }).FillAsync("1");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("#sentences")).ToContainTextAsync("In round 1,");

        Assert.Empty(tab.Errors);
        Assert.All(tab.Requests, url => Assert.StartsWith(server.Api.Url, url));
    }

    [SkippableFact]
    public async Task It_asks_for_the_key_puts_it_in_no_address_and_forgets_it_on_signing_out()
    {
        await using var server = await TestServer.StartAsync("open sesame");
        await server.SimulateAsync("quick", rounds: 300);
        var tab = await NewTabAsync();
        var page = tab.Page;
        await page.GotoAsync($"{server.Api.Url}/#/runs/quick/decisions/300");

        await EnterAsync("wrong");
        await Expect(page.Locator("#trouble")).ToContainTextAsync("did not take");
        await EnterAsync("open sesame");
        await Expect(page.Locator("#sentences")).ToContainTextAsync("In round 300,");
        await page.ReloadAsync();
        await Expect(page.Locator("#rounds strong")).ToHaveTextAsync("300");
        await Expect(page.Locator("#regret")).ToBeVisibleAsync();

        await page.Keyboard.PressAsync("Escape");
        await page.GetByText("Sign out", new() { Exact = true }).ClickAsync();
        await Expect(page.Locator("main")).ToBeEmptyAsync();
        await page.ReloadAsync();
        await Expect(page.GetByLabel("API key")).ToBeVisibleAsync();

        Assert.All(tab.Requests, url => Assert.DoesNotContain("sesame", url));
        Assert.All(tab.Errors, error => Assert.Contains("401", error));

        async Task EnterAsync(string key)
        {
            await page.GetByLabel("API key").FillAsync(key);
            await page.GetByRole(AriaRole.Button, new() { Name = "Open" }).ClickAsync();
        }
    }

    [SkippableFact]
    public async Task Names_stay_text()
    {
        const string Name = "<img src=x onerror=alert(1)></td>&amp;";
        await using var server = await TestServer.StartAsync();
        await server.Api.StartAsync("r", $$"""
            { "objectives": [{ "name": "{{Name}}1", "unit": "{{Name}}" }, { "name": "y" }, { "name": "z" }],
              "arms": ["{{Name}}"], "actions": { "kind": "choose" }, "policy": "como-ts" }
            """);
        await server.Api.SendAsync("POST /runs/r/decisions");
        await server.Api.SendAsync(
            "POST /runs/r/observations", $$"""{ "round": 1, "rewards": { "{{Name}}": [1, 0, 0] } }""");
        var tab = await NewTabAsync();

        await tab.Page.GotoAsync($"{server.Api.Url}/#/runs/r/decisions/1");

        await Expect(tab.Page.Locator("#sentences")).ToContainTextAsync(Name);
        await Expect(tab.Page.Locator("#arms td").First).ToHaveTextAsync(Name);
        await Expect(tab.Page.Locator("#front svg[aria-label]")).ToContainTextAsync(Name);
        await Expect(tab.Page.Locator("main img, dialog img")).ToHaveCountAsync(0);
        Assert.Empty(tab.Errors);
    }

    [SkippableFact]
    public async Task A_page_of_another_origin_can_neither_read_nor_write()
    {
        await using var server = await TestServer.WithRunAsync();
        await using var other = await TestServer.StartAsync();
        var (tab, head) = (await NewTabAsync(), await server.Api.HeadAsync());
        await tab.Page.GotoAsync($"{other.Api.Url}/metrics");

        var read = await tab.Page.EvaluateAsync<string>(
            """
            async (url) => {
              await fetch(`${url}/runs/r/decisions`, { method: "POST", mode: "no-cors", body: "{}" }).catch(() => {});
              return fetch(`${url}/runs/r`).then((reply) => reply.text(), () => "blocked");
            }
            """,
            server.Api.Url);

        Assert.Equal(("blocked", head), (read, await server.Api.HeadAsync()));
        Assert.Contains("comomab_requests_total{route=\"decide\",status=\"403\"} 1", (await server.Api.SendAsync(
            "GET /metrics")).Lines);
    }
}
