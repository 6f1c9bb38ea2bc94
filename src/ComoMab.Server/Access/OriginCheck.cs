using System.Net;

namespace ComoMab.Server;

/// <summary>
/// Decides who may ask a server that has no keys: this machine's programs, but not the pages that its browser has open,
/// which can reach loopback too.
/// </summary>
internal static class OriginCheck
{
    /// <returns>Null if the request may go on.</returns>
    public static HttpProblem? Check(HttpRequest request, Route? route) =>
        CheckHost(request) ?? (route?.Needs == Role.Anyone ? null : CheckOrigin(request));

    /// <summary>Whether a host, as a URL writes it, can only be this machine.</summary>
    public static bool IsLoopback(string host) =>
        host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));

    /// <summary>A site that points its own name at 127.0.0.1 is same-origin to a browser, but still sends that name.</summary>
    private static HttpProblem? CheckHost(HttpRequest request) => !request.Host.HasValue || IsLoopback(request.Host.Host)
        ? null
        : Forbidden("Host", "Without an API key, the server answers only to localhost and loopback addresses.");

    /// <summary>A browser names the origin of every write, and says of every read whether it crosses origins.</summary>
    private static HttpProblem? CheckOrigin(HttpRequest request)
    {
        var origin = (string?)request.Headers.Origin;
        var site = (string?)request.Headers["Sec-Fetch-Site"];
        var isOwn = origin is null || origin.Equals($"{request.Scheme}://{request.Host.Value}", StringComparison.OrdinalIgnoreCase);
        return isOwn && site is null or "same-origin" or "none"
            ? null
            : Forbidden("Origin", "Without an API key, the server answers no page of another origin.");
    }

    private static HttpProblem Forbidden(string header, string problem) =>
        HttpProblem.Forbidden(header, problem, $"Ask it directly at 127.0.0.1, or start it with --keys or {ServerSettings.KeyVariable}.");
}
