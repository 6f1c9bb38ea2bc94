using System.Text;

namespace ComoMab.Stores.EventStoreDb;

/// <summary>A connection string, as the vendor's clients take it.</summary>
internal sealed class EventStoreDbAddress
{
    public const int DefaultPort = 2113;

    private static readonly string[] Schemes =
        ["esdb", "esdb+discover", "kurrentdb", "kurrentdb+discover", "kurrent", "kurrent+discover", "kdb", "kdb+discover"];

    /// <summary>Those after the first four tune what this client does not do, and change nothing.</summary>
    private static readonly string[] Keys =
    [
        "tls", "tlsVerifyCert", "tlsCaFile", "defaultDeadline", "nodePreference", "keepAliveInterval",
        "keepAliveTimeout", "maxDiscoverAttempts", "discoveryInterval", "gossipTimeout", "connectionName",
        "throwOnAppendFailure",
    ];

    public EventStoreDbAddress(string text)
    {
        var url = new StoreUrl(text, Schemes, Keys);
        if (url.Path.Length > 0)
        {
            throw StoreUrl.Wrong("An EventStoreDB address has no path.", "Put options after \"?\".");
        }

        Endpoints = StoreUrl.Endpoints(url.Hosts, DefaultPort);
        UsesTls = url.OneOf("tls", "true", "false") != "false";
        VerifiesCertificate = url.OneOf("tlsVerifyCert", "true", "false") != "false";
        CaFile = url["tlsCaFile"] is { Length: > 0 } file ? file : null;
        Patience = url.Number("defaultDeadline", 100, 3_600_000) is { } milliseconds
            ? TimeSpan.FromMilliseconds(milliseconds)
            : StoreRules.Patience;
        Authorization = url.User is null
            ? null
            : "Basic " + Convert.ToBase64String(Encoding.UTF8.GetBytes($"{url.User}:{url.Password}"));
        Name = $"{url.Scheme}://{string.Join(',', Endpoints)}";
    }

    /// <summary>Each host, as <c>host:port</c>.</summary>
    public string[] Endpoints { get; }

    public bool UsesTls { get; }

    public bool VerifiesCertificate { get; }

    public string? CaFile { get; }

    /// <summary>The time for one call, with all its retries.</summary>
    public TimeSpan Patience { get; }

    public string? Authorization { get; }

    /// <summary>The address without its user, password and options.</summary>
    public string Name { get; }
}
