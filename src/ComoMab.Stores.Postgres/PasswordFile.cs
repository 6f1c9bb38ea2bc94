using System.Globalization;
using System.Text.RegularExpressions;
using Npgsql;

namespace ComoMab.Stores.Postgres;

/// <summary>
/// Reads <c>host:port:database:user:password</c> lines as libpq does. Npgsql's own reader cannot serve: it fails on a malformed
/// line, even one that is meant for another host.
/// </summary>
internal static partial class PasswordFile
{
    /// <returns>The password of the first line that fits; empty if none does, or the file cannot be read.</returns>
    public static string Find(string path, NpgsqlConnectionStringBuilder server)
    {
        var user = server.Username ?? Environment.UserName;
        var host = server.Host!.Trim('[', ']');
        string[] rest = [server.Port.ToString(CultureInfo.InvariantCulture), server.Database ?? user, user];
        try
        {
            return File.ReadLines(path).Select(line => Line().Match(line).Groups["field"].Captures.Select(field => field.Value).ToList())
                .Where(fields => fields.Count == 5
                    && (Fits(fields[0], host) || (host.StartsWith('/') && Fits(fields[0], "localhost")))
                    && fields[1..4].Zip(rest, Fits).All(fits => fits))
                .Select(fields => Unescaped(fields[4])).FirstOrDefault("");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }

    private static bool Fits(string field, string value) => field == "*" || Unescaped(field) == value;

    private static string Unescaped(string field) => Escape().Replace(field, "$1");

    [GeneratedRegex(@"^(?!#)(?:(?<field>(?:\\.|[^:\\])*):){4}(?<field>(?:\\.?|[^:\\])*)")]
    private static partial Regex Line();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();
}
