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
/// <param name="Handle">Gives the reply, and throws a refusal.</param>
internal sealed record Route(string Name, string Method, string Pattern, Role Needs, Func<HttpContext, Task<IResult>> Handle)
{
    /// <summary>The label of a request that matches no route.</summary>
    public const string None = "none";

    /// <summary>The name that the dashboard's scripts and styles share. They are no part of the API.</summary>
    public const string Asset = "asset";

    public string Summary { get; init; } = "";

    /// <summary>The type of its body, one of <see cref="RequestJson"/>'s.</summary>
    public Type? Body { get; init; }

    /// <summary>In place of a type, the schema of a body that is written as a part of a scenario file.</summary>
    public string? BodyShape { get; init; }

    public bool BodyIsOptional { get; init; }

    /// <summary>Its parameters in the query and the headers.</summary>
    public Parameter[] Parameters { get; init; } = [];

    /// <summary>The type of its answer, if that is JSON.</summary>
    public Type? Answer { get; init; }

    public string[] MediaTypes { get; init; } = [Exchange.Json];

    /// <summary>Whether it may answer 201 with a location.</summary>
    public bool Creates { get; init; }

    /// <summary>Whether it is a write that comes with every round, and so is not worth a line of the log.</summary>
    public bool IsRoutine => Needs == Role.Decide;

    public bool IsWrite => Method != HttpMethods.Get;

    /// <summary>A route that answers with JSON.</summary>
    public static Route Json<T>(string name, string method, string pattern, Role needs, Func<HttpContext, Task<T>> answer)
        where T : notnull => new(name, method, pattern, needs, async context => Server.Answer.Of(await answer(context)))
        {
            Answer = typeof(T),
        };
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

    public static Parameter IfMatch { get; } =
        new("If-Match", typeof(string), "The ETag that the run had when it was read. If its set-up has changed since, the answer is 412.")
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
