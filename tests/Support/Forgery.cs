using System.Security.Cryptography;
using System.Text;

namespace ComoMab.Tests;

/// <summary>What anyone can do to an exported history, knowing only the definition of its chain.</summary>
internal static class Forgery
{
    public static List<string> Lines(string export) => [.. export.Split('\n', StringSplitOptions.RemoveEmptyEntries)];

    public static string HashOf(string line) => line[^66..^2];

    public static string BodyOf(string line) => line[..line.LastIndexOf(",\"hash\":", StringComparison.Ordinal)];

    /// <summary>The lines of these bodies, with a sound chain.</summary>
    public static List<string> Chained(IEnumerable<string> bodies)
    {
        var hash = new byte[32];
        return
        [
            .. bodies.Select(body =>
                $"{body},\"hash\":\"{Convert.ToHexStringLower(hash = SHA256.HashData([.. hash, .. Encoding.UTF8.GetBytes(body)]))}\"}}"),
        ];
    }

    /// <summary>The history with one body changed, and every hash made again.</summary>
    public static List<string> Rehashed(List<string> lines, int position, Func<string, string> change) =>
        Chained(lines.Select(BodyOf).Select((body, at) => at == position ? change(body) : body));
}
