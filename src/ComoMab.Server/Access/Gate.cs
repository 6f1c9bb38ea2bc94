namespace ComoMab.Server;

/// <summary>
/// Decides who may ask. With a key, that is whoever has it. Without one it is this machine's programs, but not the
/// pages that its browser has open, which can reach loopback too.
/// </summary>
internal sealed class Gate(ApiKey? key)
{
    /// <returns>Null if the request may go on.</returns>
    public HttpProblem? Check(HttpRequest request, Route? route) =>
        key is null ? CheckHost(request) ?? (route?.IsOpen == true ? null : CheckOrigin(request))
        : route?.IsOpen == true || key.IsIn(request.Headers.Authorization) ? null
        : new HttpProblem(
            StatusCodes.Status401Unauthorized,
            "unauthorized",
            "Authorization",
            "The API key is missing or wrong.",
            "Send the header \"Authorization: Bearer KEY\".");

    /// <summary>
    /// A site that points its own name at 127.0.0.1 is same-origin to a browser, but still sends that name.
    /// </summary>
    private static HttpProblem? CheckHost(HttpRequest request) =>
        !request.Host.HasValue || ListenAddress.IsLoopback(request.Host.Host) ? null : Forbidden(
            "Host", "Without an API key, the server answers only to localhost and loopback addresses.");

    /// <summary>A browser names the origin of every write, and says of every read whether it crosses origins.</summary>
    private static HttpProblem? CheckOrigin(HttpRequest request)
    {
        var (origin, site) = ((string?)request.Headers.Origin, (string?)request.Headers["Sec-Fetch-Site"]);
        var isOwn = origin is null || origin.Equals($"http://{request.Host.Value}", StringComparison.OrdinalIgnoreCase);
        return isOwn && site is null or "same-origin" or "none" ? null : Forbidden(
            "Origin", "Without an API key, the server answers no page of another origin.");
    }

    private static HttpProblem Forbidden(string header, string problem) => new(
        StatusCodes.Status403Forbidden,
        "forbidden",
        header,
        problem,
        $"Ask it directly at 127.0.0.1, or start it with {ServerSettings.KeyVariable} set.");
}
