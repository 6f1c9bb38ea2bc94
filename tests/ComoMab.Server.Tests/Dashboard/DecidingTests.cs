using static Microsoft.Playwright.Assertions;

namespace ComoMab.Server.Tests;

/// <summary>The run's page as its owner uses it, behind a proxy with a path prefix.</summary>
[Collection(nameof(Site))]
public sealed class DecidingTests(Site site) : PageTest(site)
{
    [SkippableTheory]
    [InlineData(1280)]
    [InlineData(360)]
    public async Task The_page_answers_and_a_preference_is_tried_and_applied(int width)
    {
        await using var server = await TestServer.StartAsync();
        await using var proxy = await PrefixProxy.StartAsync(server.Api.Url);
        await server.PlayAsync(Shops.Models, batches: 20);
        var (tab, head) = (await NewTabAsync(width), await server.Api.HeadAsync());
        var page = tab.Page;
        await page.GotoAsync($"{proxy.Url}/#/runs/r");

        await Expect(page.Locator("#better .good")).ToContainTextAsync("In correct, the learner is better than the holdout");
        await Expect(page.Locator("#working")).ToContainTextAsync("its limit of at most 5");
        await Expect(page.Locator("#settle .lead")).ToContainTextAsync("a mix of 2 actions");
        await Expect(page.Locator("#todo")).ToContainTextAsync("More rounds");
        await Expect(page.Locator("#front .interval")).ToHaveCountAsync(6);
        await Expect(page.GetByLabel("Mean at most: cents")).ToHaveValueAsync("5");
        Assert.Empty(await tab.UnreadableAsync());

        await page.GetByLabel("Mean at most: cents").FillAsync("");
        await page.GetByLabel("Weight: correct").FillAsync("1");
        await page.GetByLabel("Each arm at most: cents").FillAsync("3");
        await page.GetByLabel("task").FillAsync("code");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("#tried .lead")).ToHaveTextAsync("The best choice is medium.");
        await Expect(page.Locator("#tried")).ToContainTextAsync("for this context");
        Assert.Equal(head, await server.Api.HeadAsync());

        await page.GetByText("Apply to the run").ClickAsync();
        await page.GetByText("Apply to all requests").ClickAsync();
        await Expect(page.Locator("#settle .lead")).ToHaveTextAsync("The best choice is medium.");
        await Expect(page.Locator("#points tbody tr").Last).ToContainTextAsync("largepast a limit");
        await page.GetByLabel("Find an arm").FillAsync("MED");
        await Expect(page.Locator("#arms tbody tr")).ToHaveCountAsync(1);
        await page.GetByLabel("Disable medium").ClickAsync();
        await Expect(page.Locator("#settle .lead")).ToHaveTextAsync("The best choice is small.");
        await page.GetByLabel("Enable medium").ClickAsync();
        await Expect(page.Locator("#settle .lead")).ToHaveTextAsync("The best choice is medium.");
        Assert.Empty(tab.Errors);
        Assert.All(tab.Requests, url => Assert.StartsWith(proxy.Url, url));
    }

    [SkippableFact]
    public async Task A_reader_may_try_and_needs_an_admin_key_to_apply()
    {
        using var scratch = new Scratch();
        var keys = scratch.PathOf("keys.json");
        var reader = KeyFile.Add(keys, "reader", "read", "");
        await using var server = await TestServer.StartAsync(new ServerSettings { ApiKey = "the admin's key", KeysFile = keys });
        await server.PlayAsync(Shops.Splits, batches: 2);
        var page = (await NewTabAsync()).Page;
        await page.GotoAsync($"{server.Api.Url}/#/runs/r");

        await EnterAsync(reader);
        await page.GetByLabel("Weight: cost").FillAsync("1");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("#tried .lead")).ToHaveTextAsync("The best choice is 0.5 × aws, 0.5 × gcp, eu.");
        await Expect(page.Locator("#arms")).ToContainTextAsync("0.999999");
        await Expect(page.Locator("#arms")).ToContainTextAsync("0.99995");
        await Expect(page.Locator("#recent")).ToContainTextAsync("0.8 × aws, 0.2 × gcp, eu");
        await Expect(page.GetByText("Apply to the run")).ToBeDisabledAsync();
        await Expect(page.Locator("#arms td button")).ToHaveCountAsync(0);

        await page.GetByText("Sign out", new() { Exact = true }).ClickAsync();
        await EnterAsync("the admin's key");
        await Expect(page.GetByText("Apply to the run")).ToBeEnabledAsync();

        async Task EnterAsync(string key)
        {
            await page.GetByLabel("API key").FillAsync(key);
            await page.Keyboard.PressAsync("Enter");
        }
    }

    [SkippableFact]
    public async Task It_goes_on_under_a_selection_and_keeps_the_focus()
    {
        await using var server = await TestServer.WithRunAsync();
        var page = (await NewTabAsync()).Page;
        await page.GotoAsync($"{server.Api.Url}/#/runs/r");
        await page.Locator("#recent a").FocusAsync();
        await page.EvaluateAsync("getSelection().selectAllChildren(document.querySelector('#working h2'))");

        await server.Api.DecideNorthAsync("second");
        await Expect(page.Locator("#recent a")).ToHaveCountAsync(2);
        await Expect(page.Locator("#recent a").Last).ToBeFocusedAsync();
        Assert.Equal("Is it working?", await page.EvaluateAsync<string>("getSelection().toString()"));

        await page.GetByLabel("Sort the arms").FocusAsync();
        await server.Api.DecideNorthAsync("third");
        await Expect(page.Locator("#rounds strong")).ToHaveTextAsync("3");
    }

    [SkippableFact]
    public async Task A_silent_server_is_told_of_in_view_and_an_open_explanation_recovers()
    {
        await using var server = await TestServer.WithRunAsync();
        await using var proxy = await PrefixProxy.StartAsync(server.Api.Url);
        var page = (await NewTabAsync(360, 640)).Page;
        await page.GotoAsync($"{proxy.Url}/#/runs/r");
        await page.Locator("#recent a").ScrollIntoViewIfNeededAsync();

        proxy.IsSilent = true;
        await Expect(page.Locator("#trouble")).ToContainTextAsync("does not answer. What you see is from");
        await Expect(page.Locator("#trouble")).ToBeInViewportAsync();
        await page.Locator("#recent a").ClickAsync();
        await Expect(page.Locator("dialog")).ToContainTextAsync("does not answer");
        await server.Api.DecideNorthAsync("second");
        proxy.IsSilent = false;

        await Expect(page.Locator("#sentences")).ToContainTextAsync("In round 1,");
        await Expect(page.Locator("#rounds strong")).ToHaveTextAsync("2");
        await Expect(page.Locator("#trouble")).ToBeEmptyAsync();
    }

    [SkippableFact]
    public async Task A_question_can_be_shared_and_Back_leaves_a_closed_explanation_closed()
    {
        await using var server = await TestServer.WithRunAsync();
        var page = (await NewTabAsync()).Page;
        await page.GotoAsync(server.Api.Url);
        await page.Locator("#runs a").ClickAsync();
        await page.Locator("#recent a").ClickAsync();
        await page.GetByLabel("Why not").FillAsync("a + c");
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.Locator("#verdict")).ToContainTextAsync("a + c was not available");
        var shared = page.Url;

        await page.Keyboard.PressAsync("Escape");
        await Expect(page).ToHaveURLAsync($"{server.Api.Url}/#/runs/r");
        await page.GoBackAsync();
        await Expect(page.Locator("h1:visible")).ToHaveTextAsync("Runs");

        await page.GotoAsync(shared);
        await page.ReloadAsync();
        await Expect(page.Locator("#verdict")).ToContainTextAsync("a + c was not available");
    }
}
