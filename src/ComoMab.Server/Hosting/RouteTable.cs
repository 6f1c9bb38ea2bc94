using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;

namespace ComoMab.Server;

/// <summary>Every route of the server.</summary>
internal sealed class RouteTable(
    RunRoutes runs,
    LiveRoutes live,
    AdminRoutes admin,
    EventRoutes events,
    DashboardRoutes dashboard,
    StoreHealth health,
    ServerMetrics metrics,
    ApiDescription description)
{
    public void MapTo(IEndpointRouteBuilder endpoints)
    {
        foreach (var route in All())
        {
            var endpoint = Map(endpoints, route, route.Method);
            if (route.Name != Route.Asset)
            {
                ApiDescription.Describe(endpoint, route);
            }

            if (!route.IsWrite)
            {
                Map(endpoints, route, HttpMethods.Head);
            }
        }
    }

    private static IEndpointConventionBuilder Map(IEndpointRouteBuilder endpoints, Route route, string method)
    {
        RequestDelegate handle = async context =>
            await (StrayParameter(context.Request, route) ?? await route.Handle(context)).ExecuteAsync(context);
        return endpoints.MapMethods(route.Pattern, [method], handle).WithMetadata(route).Guarded(route);
    }

    /// <summary>A mistyped parameter would otherwise give another answer than was asked for, in silence.</summary>
    private static HttpProblem? StrayParameter(HttpRequest request, Route route)
    {
        if (route.Needs == Role.Anyone || !request.QueryString.HasValue
            || request.Query.Keys.FirstOrDefault(name => !Array.Exists(route.Parameters, known => known.Takes(name))) is not { } stray)
        {
            return null;
        }

        string[] names =
            [.. route.Parameters.Where(known => !known.IsHeader).Select(known => known.IsFamily ? known.Name + "NAME" : known.Name)];
        return HttpProblem.Of(Refuse.Invalid(
            "query",
            $"The parameter {Refuse.Quote(stray)} is unknown.",
            names.Length == 0 ? "This route takes none." : Spelling.Suggest(stray, names)).Refusal);
    }

    private IEnumerable<Route> All() =>
    [
        .. runs.Routes(),
        .. live.Routes(),
        .. admin.Routes(),
        .. events.Routes(),
        .. dashboard.Routes(),
        Route.Json("health", HttpMethods.Get, "/healthz", Role.Anyone, health.ReplyAsync) with
        {
            Summary = "Says whether the store answers.",
        },
        new("metrics", HttpMethods.Get, "/metrics", Role.Read, metrics.ReplyAsync)
        {
            Summary = "Gives the server's metrics, for Prometheus. A key with a prefix gets only those of its runs.",
            MediaTypes = ["text/plain"],
        },
        new("describe", HttpMethods.Get, "/openapi/v1.json", Role.Read, description.ReplyAsync) { Summary = "Gives this document." },
    ];
}
