using System.Collections.Concurrent;
using Microsoft.Playwright;

namespace ComoMab.Tests;

/// <summary>
/// The system's Chromium, without a screen. A project that links this file references Microsoft.Playwright, and
/// takes the class as a fixture, so that its tests share one browser.
/// </summary>
public sealed class Chromium : IAsyncLifetime
{
    private IPlaywright? _driver;
    private IBrowser? _browser;

    public async Task InitializeAsync()
    {
        if (Find() is { } executable)
        {
            _driver = await Playwright.CreateAsync();

            // Chromium's sandbox does not start as root, and the pages are the tests' own.
            _browser = await _driver.Chromium.LaunchAsync(
                new() { ExecutablePath = executable, ChromiumSandbox = false });
        }
    }

    /// <summary>
    /// An empty tab with storage of its own. Skips the calling [SkippableFact] if there is no Chromium.
    /// </summary>
    public async Task<Tab> NewTabAsync(int width = 1280, int height = 900)
    {
        Skip.If(_browser is null, "Install chromium, or set COMOMAB_CHROMIUM to its executable.");
        return new Tab(await _browser.NewPageAsync(new() { ViewportSize = new() { Width = width, Height = height } }));
    }

    public async Task DisposeAsync()
    {
        await (_browser?.DisposeAsync() ?? default);
        _driver?.Dispose();
    }

    private static string? Find() => Environment.GetEnvironmentVariable("COMOMAB_CHROMIUM") is { Length: > 0 } given
        ? given
        : (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, "chromium")).FirstOrDefault(File.Exists);
}

/// <summary>A page, with what it requested and what went wrong in it.</summary>
public sealed class Tab
{
    private readonly ConcurrentQueue<string> _errors = [];
    private readonly ConcurrentQueue<string> _requests = [];

    internal Tab(IPage page)
    {
        Page = page;
        page.Request += (_, request) => _requests.Enqueue(request.Url);
        page.PageError += (_, error) => _errors.Enqueue(error);
        page.Console += (_, message) =>
        {
            if (message.Type == "error")
            {
                _errors.Enqueue(message.Text);
            }
        };
    }

    public IPage Page { get; }

    /// <summary>Uncaught exceptions and the console's errors.</summary>
    public IReadOnlyCollection<string> Errors => _errors;

    /// <summary>The URL of every request, the page's own included.</summary>
    public IReadOnlyCollection<string> Requests => _requests;

    /// <summary>The shown cells and chart labels that reach past a side of the window, or are under 11 pixels high.</summary>
    public Task<string[]> UnreadableAsync() => Page.EvaluateAsync<string[]>("""
        [...document.querySelectorAll("td, svg text")].filter(node => {
          const box = node.getBoundingClientRect();
          return box.width > 0 && (box.left < 0 || box.right > innerWidth || box.height < 11);
        }).map(node => node.textContent)
        """);
}
