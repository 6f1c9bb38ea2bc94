namespace ComoMab.Client;

/// <summary>How a <see cref="RunClient"/> reaches its server.</summary>
public sealed class RunClientOptions
{
    /// <summary>The key to send; null for a server without keys.</summary>
    public string? ApiKey { get; init; }

    /// <summary>How long a call may take with all its retries, after which it is refused as unavailable. The default is 30 s.</summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(30);

    /// <summary>How long one try may go without an answer before the next. The default is 10 s.</summary>
    public TimeSpan TryTime { get; init; } = TimeSpan.FromSeconds(10);

    /// <summary>Sends the requests, such as a handler that trusts a private authority. It stays the caller's to dispose.</summary>
    public HttpMessageHandler? Handler { get; init; }
}
