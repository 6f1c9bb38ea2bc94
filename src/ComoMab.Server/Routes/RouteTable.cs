namespace ComoMab.Server;

/// <summary>Every route of the server.</summary>
internal sealed class RouteTable
{
    private readonly Lazy<byte[]> _description;

    public RouteTable(
        RunRoutes runs, LiveRoutes live, DashboardRoutes dashboard, StoreHealth health, ServerMetrics metrics)
    {
        All =
        [
            .. runs.Routes(),
            .. live.Routes(),
            .. dashboard.Routes(),
            new("health", HttpMethods.Get, "/healthz", health.ReplyAsync)
            {
                Summary = "Says whether the store answers.",
                Answer = ServerJson.Default.Health,
                IsOpen = true,
            },
            new("metrics", HttpMethods.Get, "/metrics", metrics.ReplyAsync)
            {
                Summary = "Gives the server's metrics, for Prometheus.",
                MediaType = "text/plain",
            },
            new("describe", HttpMethods.Get, "/openapi/v1.json", DescribeAsync) { Summary = "Gives this document." },
        ];
        _description = new(() => OpenApiDocument.Of(All));
    }

    public IReadOnlyList<Route> All { get; }

    private Task DescribeAsync(HttpContext context) => context.ReplyAsync(_description.Value, Exchange.Json);
}
