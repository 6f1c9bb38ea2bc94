using System.Text.RegularExpressions;

namespace ComoMab.Cli.Tests;

/// <summary>The pages of the manual, by their paths in the repository.</summary>
internal static class Manual
{
    public static IEnumerable<string> Pages => Under("docs").Append("README.md");

    public static IEnumerable<string> Recipes => Under(Path.Combine("docs", "recipes"));

    public static string Read(string page) => File.ReadAllText(Path.Combine(Folders.Repository, page));

    public static IEnumerable<string> Blocks(string page, string languages) =>
        Regex.Matches(Read(page), $"^```(?:{languages})\n(.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)
            .Select(block => block.Groups[1].Value);

    /// <summary>What GitHub makes of each heading.</summary>
    public static IEnumerable<string> Anchors(string page) => Regex.Matches(Read(page), "^#+ (.*)", RegexOptions.Multiline)
        .Select(heading => Regex.Replace(heading.Groups[1].Value, @"[^\w -]", "").Replace(' ', '-').ToLowerInvariant());

    private static IEnumerable<string> Under(string folder) => Directory
        .GetFiles(Path.Combine(Folders.Repository, folder), "*.md", SearchOption.AllDirectories)
        .Select(file => Path.GetRelativePath(Folders.Repository, file));
}
