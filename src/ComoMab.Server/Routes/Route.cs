using System.Text.Json.Serialization.Metadata;

namespace ComoMab.Server;

/// <summary>
/// One operation of the API. Routing, access, metrics, logs and the OpenAPI document all follow from it.
/// </summary>
/// <param name="Name">Its ID in the document, and its label in metrics and logs.</param>
/// <param name="Method">Its HTTP method.</param>
/// <param name="Pattern">Its path, with <c>{id}</c> and <c>{round}</c> for parameters.</param>
/// <param name="Handle">Writes the reply, or throws a refusal.</param>
internal sealed record Route(string Name, string Method, string Pattern, RequestDelegate Handle)
{
    /// <summary>The label of a request that matches no route.</summary>
    public const string None = "none";

    /// <summary>The name that the dashboard's scripts and styles share. They are no part of the API.</summary>
    public const string Asset = "asset";

    public required string Summary { get; init; }

    /// <summary>The name of its body's schema; null if it takes no body.</summary>
    public string? Body { get; init; }

    public bool BodyIsOptional { get; init; }

    /// <summary>The names of its query parameters.</summary>
    public string[] Query { get; init; } = [];

    /// <summary>Its answer, if that is JSON.</summary>
    public JsonTypeInfo? Answer { get; init; }

    public string MediaType { get; init; } = Exchange.Json;

    /// <summary>Whether it may answer 201 with a location.</summary>
    public bool Creates { get; init; }

    /// <summary>Whether it needs no key, since it tells nothing of any run.</summary>
    public bool IsOpen { get; init; }

    /// <summary>Whether it is a write that comes with every round, and so is not worth a line of the log.</summary>
    public bool IsRoutine { get; init; }

    public bool IsWrite => Method != HttpMethods.Get;
}
