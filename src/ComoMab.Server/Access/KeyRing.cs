namespace ComoMab.Server;

/// <summary>The keys that a server takes. They are found by their hashes, so the time that takes tells nothing of a key.</summary>
internal sealed class KeyRing
{
    private const string Scheme = "Bearer ";

    /// <summary>A removed key works this much longer at most. An unknown one may be new, and gets a fresher look.</summary>
    private static readonly TimeSpan s_knownAge = TimeSpan.FromMilliseconds(200), s_unknownAge = TimeSpan.FromMilliseconds(10);

    private static readonly AccessKey s_local = new(null, Role.Admin, "", "");

    private readonly AccessKey? _master;

    /// <exception cref="RefusalException">The key or the file cannot be used.</exception>
    public KeyRing(ServerSettings settings)
    {
        // White space around a key, as a file of secrets leaves it, does not count.
        _master = string.IsNullOrEmpty(settings.ApiKey) ? null
            : settings.ApiKey.Trim() is { Length: > 0 } key && !key.AsSpan().ContainsAnyExceptInRange(' ', '~')
                ? s_local with { Sha256 = AccessKey.HashOf(key) }
            : throw Refuse.Invalid(
                ServerSettings.KeyVariable,
                "It cannot be sent in a header.",
                "Use printable ASCII, such as the output of \"openssl rand -hex 32\".");
        File =
            settings.KeysFile is { } path ? new([path], bytes => KeyFile.Parse(bytes[0], path).ToDictionary(each => each.Sha256)) : null;
    }

    public WatchedFiles<Dictionary<string, AccessKey>>? File { get; }

    /// <summary>Whether requests need a key. If not, whoever may ask at all has every right.</summary>
    public bool IsInUse => _master is not null || File is not null;

    /// <returns>The rights of the request's sender; null if its key is missing or wrong.</returns>
    public AccessKey? Find(HttpRequest request)
    {
        if (!IsInUse)
        {
            return s_local;
        }

        if ((string?)request.Headers.Authorization is not { } header || !header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
        {
            return null;
        }

        var hash = AccessKey.HashOf(header[Scheme.Length..].Trim());
        return hash == _master?.Sha256 ? _master : Named(hash, s_knownAge) ?? Named(hash, s_unknownAge);
    }

    /// <summary>A file that cannot be read may have lost any key, so none of its keys works meanwhile.</summary>
    private AccessKey? Named(string hash, TimeSpan age) =>
        File?.Within(age) is { } keys && !File.IsUnreadable ? keys.GetValueOrDefault(hash) : null;
}
