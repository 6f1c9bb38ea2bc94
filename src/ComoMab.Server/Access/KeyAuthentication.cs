using System.Security.Claims;
using Microsoft.AspNetCore.Authentication;

namespace ComoMab.Server;

/// <summary>The sender of a request, known by a key.</summary>
internal sealed class KeyIdentity(AccessKey key) : ClaimsIdentity(KeyAuthentication.Scheme)
{
    public AccessKey Key => key;

    public override string? Name => key.Name;
}

/// <summary>ASP.NET Core's authentication scheme for <c>Authorization: Bearer KEY</c>.</summary>
internal sealed class KeyAuthentication(KeyRing keys) : IAuthenticationHandler
{
    public const string Scheme = "key";

    private HttpContext _context = null!;

    public Task InitializeAsync(AuthenticationScheme scheme, HttpContext context)
    {
        _context = context;
        return Task.CompletedTask;
    }

    public Task<AuthenticateResult> AuthenticateAsync() => Task.FromResult(keys.Find(_context.Request) is { } key
        ? AuthenticateResult.Success(new AuthenticationTicket(new ClaimsPrincipal(new KeyIdentity(key)), Scheme))
        : AuthenticateResult.NoResult());

    public Task ChallengeAsync(AuthenticationProperties? properties) => new HttpProblem(
        StatusCodes.Status401Unauthorized,
        "unauthorized",
        "Authorization",
        "The API key is missing or wrong.",
        "Send the header \"Authorization: Bearer KEY\".").ExecuteAsync(_context);

    public Task ForbidAsync(AuthenticationProperties? properties) =>
        (AccessRules.Objection(_context) ?? HttpProblem.Forbidden("path", "No role may call this.", "Use another route."))
            .ExecuteAsync(_context);
}
