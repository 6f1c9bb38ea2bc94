using Microsoft.Extensions.Logging;

namespace ComoMab.Server;

/// <summary>All that steers a server, which reads no variable and no file of its own accord.</summary>
internal sealed record ServerSettings
{
    public const string KeyVariable = "COMOMAB_API_KEY";
    public const string PasswordVariable = "COMOMAB_CERTIFICATE_PASSWORD";
    public const string DefaultUrl = "http://127.0.0.1:8080";

    /// <summary>Where to listen: one URL, or several with semicolons between them.</summary>
    public string Urls { get; init; } = DefaultUrl;

    /// <summary>A key with every right. Without it and without <see cref="KeysFile"/>, only this machine is served.</summary>
    public string? ApiKey { get; init; }

    /// <summary>The file of named keys.</summary>
    public string? KeysFile { get; init; }

    /// <summary>The certificate for <c>https://</c> URLs with its chain, as PEM or PKCS #12.</summary>
    public string? CertificateFile { get; init; }

    /// <summary>The certificate's private key as PEM, if it has a file of its own.</summary>
    public string? CertificateKeyFile { get; init; }

    public string? CertificatePassword { get; init; }

    /// <summary>The <c>OTEL_</c> variables.</summary>
    public IReadOnlyDictionary<string, string?> Telemetry { get; init; } = new Dictionary<string, string?>();

    /// <summary>The least that is logged. Routine requests are at <see cref="LogLevel.Debug"/>.</summary>
    public LogLevel LogLevel { get; init; } = LogLevel.Information;

    /// <summary>How long a client may leave a stream of events unread before it is dropped.</summary>
    public TimeSpan Stall { get; init; } = TimeSpan.FromSeconds(30);
}
