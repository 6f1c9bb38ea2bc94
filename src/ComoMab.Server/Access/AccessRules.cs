using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;

namespace ComoMab.Server;

/// <summary>Who may call which route on which run, as policies of ASP.NET Core's authorisation.</summary>
internal static class AccessRules
{
    private static readonly AuthorizationPolicy s_roleAndPrefix = PolicyOf(context => Objection(context) is null);

    /// <summary>A stranger does not learn which paths exist, and an endpoint that was mapped without a rule serves nobody.</summary>
    private static readonly AuthorizationPolicy s_withoutRule = PolicyOf(context => context.GetEndpoint() is not RouteEndpoint);

    /// <summary>Only the core of authentication is added: the rest would bring data protection, which writes files.</summary>
    public static IServiceCollection AddAccess(this IServiceCollection services, KeyRing keys) => services
        .AddSingleton(keys)
        .AddTransient<KeyAuthentication>()
        .AddAuthenticationCore(options =>
        {
            options.AddScheme<KeyAuthentication>(KeyAuthentication.Scheme, null);
            options.DefaultScheme = KeyAuthentication.Scheme;
        })
        .AddAuthorization(options => options.FallbackPolicy = s_withoutRule);

    public static IEndpointConventionBuilder Guarded(this IEndpointConventionBuilder endpoint, Route route) =>
        route.Needs == Role.Anyone ? endpoint.AllowAnonymous() : endpoint.RequireAuthorization(s_roleAndPrefix);

    /// <summary>The key of a request that has been let in.</summary>
    public static AccessKey Caller(this HttpContext context) => ((KeyIdentity)context.User.Identity!).Key;

    /// <returns>Why the caller may not call this route on the run in its path; null if it may.</returns>
    public static HttpProblem? Objection(HttpContext context) => context.Route() is not { } route ? null
        : context.Caller() is var key && key.Role < route.Needs ? HttpProblem.Forbidden(
            "Authorization",
            $"The key {Refuse.Quote(key.Name!)} has the role {AccessKey.NameOf(key.Role)}.",
            $"Use a key with the role {AccessKey.NameOf(route.Needs)}.")
        : context.Objection(context.Request.RouteValues["id"] as string);

    /// <returns>Why the caller may not reach this run, whether or not it exists; null if it may, or no run is named.</returns>
    public static HttpProblem? Objection(this HttpContext context, string? run) =>
        run is null || context.Caller().Reaches(run) ? null : HttpProblem.Forbidden(
            $"run {Refuse.Quote(run)}",
            $"This key reaches only the runs whose IDs begin with {Refuse.Quote(context.Caller().Prefix)}.",
            "Use such an ID, or another key.");

    private static AuthorizationPolicy PolicyOf(Func<HttpContext, bool> allows) => new AuthorizationPolicyBuilder()
        .RequireAssertion(asked => asked.User.Identity is KeyIdentity && allows((HttpContext)asked.Resource!)).Build();
}
