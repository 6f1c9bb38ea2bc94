using System.Buffers;
using System.Globalization;

namespace ComoMab.App;

/// <summary>
/// A database's address: <c>scheme://[user[:password]@]host[:port][,host…][/path][?key=value&amp;…]</c>.
/// <see cref="Uri"/> cannot hold several hosts. In a mistyped address any part may be the password, so no refusal
/// repeats any of it.
/// </summary>
internal sealed class StoreUrl
{
    private const int LongestText = 8192;
    private const string EncodeRemedy =
        "In a name or a password, write @ as %40, / as %2F, ? as %3F, & as %26 and = as %3D.";

    private static readonly SearchValues<char> NotInPath = SearchValues.Create("&=;:/ ");

    private readonly Dictionary<string, string> _options = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<string, string> _sources = [];

    /// <param name="text">The address.</param>
    /// <param name="schemes">The schemes to accept, the usual one first.</param>
    /// <param name="keys">The options to accept, in any letter case.</param>
    public StoreUrl(string text, string[] schemes, string[] keys)
    {
        var (scheme, rest) = Cut(text.Trim(), "://");
        Scheme = schemes.FirstOrDefault(known => known.Equals(scheme, StringComparison.OrdinalIgnoreCase)) ?? "";
        if (Scheme.Length == 0 || rest is null || text.Length > LongestText)
        {
            throw Wrong("This is not an address of this kind of store.", $"Write it as {schemes[0]}://user@host:port.");
        }

        var (beforeQuery, query) = Cut(rest, "?");
        var (authority, path) = Cut(beforeQuery, "/");
        if (rest.AsSpan(authority.Length).Contains('@') || path.AsSpan().ContainsAny(NotInPath))
        {
            throw Wrong("A reserved character is out of place.", EncodeRemedy);
        }

        var at = authority.LastIndexOf('@');
        var (user, password) = Cut(authority[..Math.Max(at, 0)], ":");
        User = at < 0 ? null : Decode(user);
        Password = password is null ? null : Decode(password);
        Hosts = authority[(at + 1)..];
        Path = Decode(path ?? "");
        foreach (var option in query?.Split('&', StringSplitOptions.RemoveEmptyEntries) ?? [])
        {
            AddOption(option, keys);
        }
    }

    public string Scheme { get; }

    public string? User { get; }

    public string? Password { get; }

    /// <summary>The list of hosts as it was written, for <see cref="Endpoints"/>.</summary>
    public string Hosts { get; }

    public string Path { get; }

    public string? this[string key] => _options.GetValueOrDefault(key);

    public static RefusalException Wrong(string problem, string remedy) =>
        Refuse.Invalid("store address", problem, remedy);

    /// <summary>Reads a list of hosts, and gives each as <c>host:port</c>.</summary>
    public static string[] Endpoints(string hosts, int defaultPort) =>
    [
        .. hosts.Split(',').Select(host => Endpoint(host, defaultPort)
            ?? throw Wrong("A host or its port is missing or wrong.", "Write each as host, host:port or [::1]:port.")),
    ];

    /// <returns>One host as <c>host:port</c>, or null if the text is none.</returns>
    public static string? Endpoint(string text, int defaultPort)
    {
        var colon = text.LastIndexOf(':');
        var (host, port) = colon > text.LastIndexOf(']')
            ? (text[..colon], Number(text[(colon + 1)..]))
            : (text, defaultPort);
        var isHost = host.StartsWith('[')
            ? host.EndsWith(']') && Uri.CheckHostName(host) == UriHostNameType.IPv6
            : host.Length > 0 && host.All(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-' or '_');
        var endpoint = string.Create(CultureInfo.InvariantCulture, $"{host}:{port}");
        return isHost && port > 0 && Uri.TryCreate($"http://{endpoint}", UriKind.Absolute, out _) ? endpoint : null;
    }

    public static string Decode(string text)
    {
        var decoded = Uri.UnescapeDataString(text);
        return decoded.Any(char.IsControl) ? throw Wrong("It holds a control character.", "Remove it.") : decoded;
    }

    /// <summary>Gives an option that the address leaves out a value from elsewhere, such as a variable.</summary>
    public void Suggest(string key, string? value, string source)
    {
        if (!string.IsNullOrEmpty(value) && _options.TryAdd(key, value))
        {
            _sources[key] = source;
        }
    }

    public RefusalException WrongValue(string key, string remedy) =>
        Wrong($"The value of {_sources.GetValueOrDefault(key, key)} is wrong.", remedy);

    public int? Number(string key, int least, int most) => this[key] is not { } text ? null
        : Number(text) is { } value && value >= least && value <= most ? value
        : throw WrongValue(key, $"Give a whole number from {least} to {Refuse.Count(most)}.");

    /// <returns>The option's value as <paramref name="values"/> spells it, or null if it is absent.</returns>
    public string? OneOf(string key, params string[] values) => this[key] is not { } text ? null
        : values.FirstOrDefault(value => value.Equals(text, StringComparison.OrdinalIgnoreCase))
            ?? throw WrongValue(key, $"Give one of {string.Join(", ", values)}.");

    private static int? Number(string text) =>
        int.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var value) ? value : null;

    private static (string Before, string? After) Cut(string text, string separator) =>
        text.Split(separator, 2) is [var before, var after] ? (before, after) : (text, null);

    private void AddOption(string option, string[] keys)
    {
        var (name, value) = Cut(option, "=");
        var key = keys.FirstOrDefault(known => known.Equals(name, StringComparison.OrdinalIgnoreCase))
            ?? throw Wrong($"Option number {_options.Count + 1} is unknown.", $"Use {string.Join(", ", keys)}.");
        if (value is null || value.Contains('=', StringComparison.Ordinal))
        {
            throw Wrong($"The option {key} needs one \"=\" and a value.", EncodeRemedy);
        }

        if (!_options.TryAdd(key, Decode(value)))
        {
            throw Wrong($"The option {key} is given twice.", "Give it once.");
        }
    }
}
