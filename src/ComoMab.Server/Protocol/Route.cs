using System.Text.Json.Serialization.Metadata;

namespace ComoMab.Server;

/// <summary>What a caller may do. Each role has the rights of those before it.</summary>
internal enum Role
{
    /// <summary>Needs no key, and learns nothing of any run.</summary>
    Anyone,

    /// <summary>Reads runs, their events and the metrics.</summary>
    Read,

    /// <summary>Also decides, reports and cancels.</summary>
    Decide,

    /// <summary>Also starts, changes, closes and deletes runs.</summary>
    Admin,
}

/// <summary>One operation of the API. Routing, access, metrics, logs and the OpenAPI document all follow from it.</summary>
/// <param name="Name">Its ID in the document, and its label in metrics and logs.</param>
/// <param name="Method">Its HTTP method.</param>
/// <param name="Pattern">Its path, with <c>{id}</c> and <c>{round}</c> for parameters.</param>
/// <param name="Needs">The least role that may call it.</param>
/// <param name="Handle">Gives the reply, which is an <see cref="HttpProblem"/> for a refusal.</param>
internal sealed record Route(string Name, string Method, string Pattern, Role Needs, Func<HttpContext, Task<IResult>> Handle)
{
    /// <summary>The label of a request that matches no route.</summary>
    public const string None = "none";

    /// <summary>The name that the dashboard's scripts and styles share. They are no part of the API.</summary>
    public const string Asset = "asset";

    public required string Summary { get; init; }

    /// <summary>The type of its body; null if it takes none.</summary>
    public Type? Body { get; init; }

    public bool BodyIsOptional { get; init; }

    /// <summary>What it answers to a list of such bodies; null if it takes no list.</summary>
    public JsonTypeInfo? ListAnswer { get; init; }

    /// <summary>Its parameters in the query and the headers.</summary>
    public Parameter[] Parameters { get; init; } = [];

    /// <summary>Its answer, if that is JSON.</summary>
    public JsonTypeInfo? Answer { get; init; }

    public string[] MediaTypes { get; init; } = [Exchange.Json];

    /// <summary>Whether it may answer 201 with a location.</summary>
    public bool Creates { get; init; }

    /// <summary>Whether it is a write that comes with every round, and so is not worth a line of the log.</summary>
    public bool IsRoutine => Needs == Role.Decide;

    public bool IsWrite => Method != HttpMethods.Get;
}

/// <summary>A value in a request's path, query or headers. A name that ends in a full stop stands for all that begin with it.</summary>
internal sealed record Parameter(string Name, Type Type, string Description)
{
    public static Parameter Id { get; } = new("id", typeof(string), "The run's ID.");

    public static Parameter Round { get; } = new("round", typeof(long), "The decision's round.") { Least = 1 };

    public static Parameter Key { get; } =
        new("Idempotency-Key", typeof(string), "Makes a retry safe: a repeat with it changes nothing, and gets the first answer.")
        {
            IsHeader = true,
        };

    public bool IsHeader { get; init; }

    public long? Least { get; init; }

    public long? Most { get; init; }

    public bool IsFamily => Name.EndsWith('.');

    public bool Takes(string queryName) => !IsHeader && (IsFamily
        ? queryName.StartsWith(Name, StringComparison.OrdinalIgnoreCase)
        : queryName.Equals(Name, StringComparison.OrdinalIgnoreCase));
}
