namespace ComoMab.Server;

/// <summary>Every route of the server.</summary>
internal sealed class RouteTable
{
    public RouteTable(RunRoutes runs, LiveRoutes live, StoreHealth health, ServerMetrics metrics)
    {
        All =
        [
            .. runs.Routes(),
            .. live.Routes(),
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
        ];
    }

    public IReadOnlyList<Route> All { get; }
}
