using Microsoft.Extensions.Logging;

namespace ComoMab.Server;

/// <summary>All that steers a server, which reads no variable and no file of its own accord.</summary>
internal sealed class ServerSettings
{
    public const string KeyVariable = "COMOMAB_API_KEY";
    public const string DefaultUrl = "http://127.0.0.1:8080";

    /// <summary>Where to listen: one URL, or several with semicolons between them.</summary>
    public string Urls { get; init; } = DefaultUrl;

    /// <summary>What requests must carry; null or empty to serve this machine alone.</summary>
    public string? ApiKey { get; init; }

    /// <summary>The least that is logged. Routine requests are at <see cref="LogLevel.Debug"/>.</summary>
    public LogLevel LogLevel { get; init; } = LogLevel.Information;
}
