namespace ComoMab.Server;

/// <summary>
/// The dashboard's page, which holds nothing of any run, and the one reading that it adds to the API.
/// </summary>
internal sealed class DashboardRoutes(Overviews overviews, ConcurrencyLimits limits)
{
    /// <summary>Only the server's own files run, and no text can become markup, whatever an arm is called.</summary>
    private const string ContentPolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; base-uri 'none'; "
        + "form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'";

    private static readonly Dictionary<string, string> s_assetTypes = new()
    {
        [".js"] = "text/javascript",
        [".css"] = "text/css",
        [".svg"] = "image/svg+xml",
    };

    public IEnumerable<Route> Routes() =>
    [
        new("overview", HttpMethods.Get, "/runs/{id}/overview", Role.Read, OverviewAsync)
        {
            Summary = "Gives what the dashboard shows of a run, in a size that does not grow with it.",
            Answer = OverviewJson.AsAnswers.RunOverview,
        },
        FileRoute("dashboard", "/", "index.html", "text/html"),
        .. EmbeddedFiles.Names.Where(name => s_assetTypes.ContainsKey(Path.GetExtension(name)))
            .Select(name => FileRoute(Route.Asset, $"/assets/{name}", name, s_assetTypes[Path.GetExtension(name)])),
    ];

    private static Route FileRoute(string name, string path, string file, string mediaType)
    {
        var answer = new Answer(EmbeddedFiles.Read(file), $"{mediaType}; charset=utf-8");
        return new(name, HttpMethods.Get, path, Role.Anyone, Reply) { Summary = "Gives the dashboard.", MediaTypes = [mediaType] };

        Task<IResult> Reply(HttpContext context)
        {
            context.Response.Headers.ContentSecurityPolicy = ContentPolicy;
            return Replies.Now(answer);
        }
    }

    private Task<IResult> OverviewAsync(HttpContext context) => limits.ReadAsync(
        context.RunId(),
        async () => Answer.Of(await overviews.OfAsync(context.RunId(), context.RequestAborted), OverviewJson.AsAnswers.RunOverview),
        context.RequestAborted);
}
