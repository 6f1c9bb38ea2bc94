using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace ComoMab.Server.Tests;

/// <summary>Finding arms, runs and the way around.</summary>
[Collection(nameof(Site))]
public sealed class FindingTests(Site site) : PageTest(site)
{
    [SkippableFact]
    public async Task Arms_are_found_exact_first_filtered_and_paged_from_the_top()
    {
        await StartAsync(Shops.Catalogue(130));
        await PlayAsync(1, 10, round => new { only = $"item-{119 + round}" }, (round, arms) => Report(round, arms[0], 1));
        await SendAsync("POST", "/arms", new { disable = "item-5" });
        var page = (await OpenAsync()).Page;
        var names = page.Locator("#arms td.name > span:first-child");

        await page.Locator("#arms tbody tr").Last.ScrollIntoViewIfNeededAsync();
        await page.GetByText("Next").ClickAsync();
        await Expect(page.Locator("#arms .pager")).ToContainTextAsync("51 to 100 of 130");
        await Expect(names.First).ToBeInViewportAsync();

        await page.GetByLabel("Find an arm").FillAsync("item-77 ");
        await Expect(names).ToHaveTextAsync(["item-77"]);
        await page.GetByLabel("Find an arm").FillAsync("acme");
        await Expect(names).ToHaveTextAsync(["item-0", "item-50", "item-100"]);
        await page.GetByLabel("Find an arm").FillAsync("item-12");
        await Expect(names).ToHaveTextAsync(["item-12", .. Enumerable.Range(120, 10).Select(number => $"item-{number}")]);
        await page.GetByLabel("Which arms").SelectOptionAsync("Disabled");
        await Expect(page.Locator("#arms")).ToContainTextAsync("No arm matches.");
        await page.GetByLabel("Find an arm").FillAsync("");
        await Expect(names).ToHaveTextAsync(["item-5"]);
    }

    [SkippableFact]
    public async Task So_are_runs()
    {
        foreach (var id in Enumerable.Range(10, 70).Select(number => $"eu-shop{number}").Append("shop"))
        {
            await Server.Api.StartAsync(id);
        }

        (await Server.Api.SendAsync("POST /runs/eu-shop33/close")).Ok();
        var page = (await NewTabAsync()).Page;
        await page.GotoAsync(Server.Api.Url);
        var names = page.Locator("#runs a");

        await page.GetByLabel("Find a run").FillAsync("Shop ");
        await Expect(names.First).ToHaveTextAsync("shop");
        await names.Last.ScrollIntoViewIfNeededAsync();
        await page.GetByText("Next").ClickAsync();
        await Expect(names.First).ToHaveTextAsync("eu-shop59");
        await Expect(names.First).ToBeInViewportAsync();
        await page.GetByLabel("Which runs").SelectOptionAsync("Closed");
        await Expect(names).ToHaveTextAsync(["eu-shop33"]);
        await page.GetByLabel("Find a run").FillAsync("nothing");
        await Expect(page.Locator("#runs")).ToContainTextAsync("No run matches.");
    }

    [SkippableTheory]
    [InlineData("/", "#rounds", "Rounds1")]
    [InlineData("/decisions/1/", "#sentences", "In round 1,")]
    public async Task A_final_slash_changes_nothing(string below, string part, string text)
    {
        await StartAsync(ApiClient.Mirrors);
        await SendAsync("POST", "/decisions");
        await Expect((await OpenAsync(below)).Page.Locator(part)).ToContainTextAsync(text);
    }

    [SkippableFact]
    public async Task A_request_that_hangs_times_out_and_on_a_phone_its_notice_leaves_the_way_to_the_list()
    {
        await StartAsync(ApiClient.Mirrors);
        var page = (await NewTabAsync(360)).Page;
        await page.Clock.InstallAsync();
        await page.GotoAsync($"{Server.Api.Url}/#/runs/{Run}");
        await Expect(page.Locator("#arms tbody tr")).ToHaveCountAsync(4);
        var hung = new TaskCompletionSource();
        await page.RouteAsync("**/overview", route => hung.TrySetResult() ? Task.CompletedTask : route.ContinueAsync());
        await hung.Task;
        await SendAsync("POST", "/decisions");

        await Expect(page.Locator("#trouble")).ToContainTextAsync("still working on its answer");
        await Expect(page.GetByRole(AriaRole.Link, new() { Name = "ComoMab" })).ToBeInViewportAsync();
        await page.Clock.FastForwardAsync(10_000);

        await Expect(page.Locator("#rounds strong")).ToHaveTextAsync("1");
        await Expect(page.Locator("#trouble")).ToBeEmptyAsync();
    }
}
