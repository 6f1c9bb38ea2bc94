using System.Text.RegularExpressions;

namespace ComoMab.Cli.Tests;

/// <summary>
/// Keeps the manual true: its commands run, its code is code that is compiled, and its links lead somewhere.
/// </summary>
public sealed class ManualTests : IDisposable
{
    private readonly Rig _rig = new();

    public static TheoryData<string> PagesWithCommands =>
        [.. Manual.Pages.Except(Manual.Recipes).Where(page => Manual.Blocks(page, "sh").Any())];

    public void Dispose() => _rig.Dispose();

    [SkippableTheory]
    [MemberData(nameof(PagesWithCommands))]
    public async Task A_page_s_commands_run_in_order_in_an_empty_folder(string page)
    {
        var script = string.Concat(Manual.Blocks(page, "sh"));
        if (script.Contains("python3", StringComparison.Ordinal))
        {
            Programs.Find("python3");
        }

        (await _rig.ShellAsync(script)).Done();
    }

    [Fact]
    public void Every_piece_of_code_is_quoted_from_an_example_that_is_built_and_run()
    {
        var sources = Directory.GetFiles(Path.Combine(Folders.Repository, "examples"), "*", SearchOption.AllDirectories)
            .Where(file => Path.GetExtension(file) is ".cs" or ".fsx" or ".py")
            .Select(file => Squeezed(File.ReadAllText(file))).ToList();
        var quoted = Manual.Pages.SelectMany(page => Manual.Blocks(page, "csharp|fsharp|python")).ToList();

        Assert.NotEmpty(quoted);
        Assert.All(quoted, code =>
            Assert.True(sources.Exists(source => source.Contains(Squeezed(code), StringComparison.Ordinal)), code));
    }

    [Fact]
    public void Every_link_leads_to_a_file_and_to_its_heading()
    {
        var links = (
            from page in Manual.Pages.Append("CHANGELOG.md")
            from link in Regex.Matches(Manual.Read(page), @"\]\((?!https?:)([^)#]*)#?([^)]*)\)")
            let file = link.Groups[1].Length == 0 ? page : Path.Combine(Path.GetDirectoryName(page)!, link.Groups[1].Value)
            select (Page: page, File: file, Anchor: link.Groups[2].Value)).ToList();

        Assert.NotEmpty(links);
        Assert.All(links, link => Assert.True(Path.Exists(Path.Combine(Folders.Repository, link.File))));
        Assert.All(links.Where(link => link.Anchor != ""), link => Assert.Contains(link.Anchor, Manual.Anchors(link.File)));
    }

    [SkippableFact]
    public async Task The_Python_checker_agrees_on_the_chain()
    {
        Skip.If((await _rig.ShellAsync("command -v python3")).Code != 0, "It needs python3.");
        var head = (await _rig.JsonAsync("run", Rig.Wireless, "--id", "r", "--rounds", "50")).Text("head");
        var check = $"python3 '{Path.Combine(Folders.Repository, "examples", "check_chain.py")}'";

        var sound = await _rig.ShellAsync($"comomab export r > r.jsonl; {check} r.jsonl {head}");
        var changed = await _rig.ShellAsync($"sed '8s/round/Round/' r.jsonl > bad.jsonl; {check} bad.jsonl");
        var cut = await _rig.ShellAsync($"sed '$d' r.jsonl > cut.jsonl; {check} cut.jsonl {head}");

        Assert.Contains(head, sound.Done().Output, StringComparison.Ordinal);
        Assert.Equal((1, "bad hash at position 7"), (changed.Code, changed.Error.Trim()));
        Assert.Equal((1, $"missing receipt {head}"), (cut.Code, cut.Error.Trim()));
    }

    [SkippableFact]
    public async Task The_F_sharp_quick_start_runs() => Assert.Contains(
        "Verified: true",
        (await _rig.ShellAsync($"dotnet fsi '{Path.Combine(Folders.Repository, "examples", "quickstart.fsx")}'")).Done()
            .Output,
        StringComparison.Ordinal);

    [SkippableFact]
    public async Task The_F_sharp_projection_runs() => Assert.Contains(
        "was last played in round 1000",
        (await _rig.ShellAsync($"dotnet fsi '{Path.Combine(Folders.Repository, "examples", "projection.fsx")}'")).Done().Output,
        StringComparison.Ordinal);

    private static string Squeezed(string code) => Regex.Replace(code, @"\s+", " ").Trim();
}
