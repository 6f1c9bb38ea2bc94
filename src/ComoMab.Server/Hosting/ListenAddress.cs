using System.Net;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Server.Kestrel.Core;

namespace ComoMab.Server;

/// <summary>
/// One place to listen. URLs are read here and not by Kestrel, which takes any host that it does not know to mean
/// every interface.
/// </summary>
/// <param name="Host"><c>localhost</c>, <c>*</c> or an IP address.</param>
/// <param name="Port">0 for any that is free.</param>
/// <param name="IsSecure">Whether it speaks HTTPS.</param>
internal sealed partial record ListenAddress(string Host, int Port, bool IsSecure = false)
{
    public const string Place = "--urls";
    private const string Localhost = "localhost";
    private const string Everywhere = "*";

    public static IReadOnlyList<ListenAddress> ParseAll(string urls, bool hasKey)
    {
        var each = urls.Split(';', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        return [.. each.DefaultIfEmpty("").Select(url => Parse(url, hasKey)).Distinct()];
    }

    /// <param name="kestrel">The server.</param>
    /// <param name="secure">Turns on HTTPS, where this address asks for it.</param>
    public void AddTo(KestrelServerOptions kestrel, Action<ListenOptions> secure)
    {
        var configure = IsSecure ? secure : _ => { };
        if (Host == Everywhere)
        {
            kestrel.ListenAnyIP(Port, configure);
        }
        else if (Host == Localhost && Port != 0)
        {
            kestrel.ListenLocalhost(Port, configure);
        }
        else
        {
            // A port that is free for IPv4 need not be so for IPv6.
            kestrel.Listen(Host == Localhost ? IPAddress.Loopback : IPAddress.Parse(Host), Port, configure);
        }
    }

    public override string ToString() => $"{(IsSecure ? "https" : "http")}://{Host}:{Port}";

    private static ListenAddress Parse(string url, bool hasKey)
    {
        // The text is not quoted, since it may be a store's URL with a password, given to the wrong option.
        var match = Form().Match(url);
        var digits = match.Groups["port"];
        var isSecure = match.Groups["secure"].Success;
        if (!match.Success || !ushort.TryParse(digits.Success ? digits.Value : isSecure ? "443" : "80", out var port))
        {
            throw Refuse.Invalid(
                Place,
                "That is not a URL to listen on.",
                $"Give an address and a port from 0 to 65535, with no path, such as {ServerSettings.DefaultUrl}.");
        }

        var host = match.Groups["host"].Value.ToLowerInvariant().Replace("+", Everywhere, StringComparison.Ordinal);
        if (!hasKey && !OriginCheck.IsLoopback(host))
        {
            throw Refuse.Invalid(
                Place,
                $"Other machines may reach {Refuse.Quote(host)}, and there is no API key.",
                $"Give --keys, set {ServerSettings.KeyVariable}, or listen on 127.0.0.1.");
        }

        return host is Localhost or Everywhere || IPAddress.TryParse(host, out _)
            ? new ListenAddress(host, port, isSecure)
            : throw Refuse.Invalid(
                Place, $"{Refuse.Quote(host)} is not an IP address.", "Give one, or localhost, or * for all of them.");
    }

    [GeneratedRegex(@"^http(?<secure>s)?://(?<host>\[[^\]]+\]|[^:/@?#\[\]\s]+)(:(?<port>[0-9]+))?/?$", RegexOptions.IgnoreCase)]
    private static partial Regex Form();
}
