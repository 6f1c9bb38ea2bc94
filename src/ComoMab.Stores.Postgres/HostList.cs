using System.Globalization;

namespace ComoMab.Stores.Postgres;

/// <summary>The servers that an address names: hosts, or folders of Unix sockets, each with a port.</summary>
/// <param name="Text">The list as Npgsql takes it.</param>
/// <param name="FirstPort">The port of the first.</param>
/// <param name="HasSocket">Whether any is a folder.</param>
/// <param name="AreAllSockets">Whether all are.</param>
internal sealed record HostList(string Text, int FirstPort, bool HasSocket, bool AreAllSockets)
{
    private const int DefaultPort = 5432;
    private const string DebianSockets = "/var/run/postgresql";

    /// <summary>Where a server is when nothing names one.</summary>
    public static string DefaultHost =>
        OperatingSystem.IsWindows() ? "localhost" : Directory.Exists(DebianSockets) ? DebianSockets : "/tmp";

    /// <summary>The options <c>host</c> and <c>port</c> come first, then the URL's own list, then the variables.</summary>
    public static HostList Read(StoreUrl url, Func<string, string?> variable)
    {
        var written = url.Hosts.Split(',').Select(Split).ToList();
        var ownHosts = url["host"] is null && written is not [("", _)];
        var hasPorts = written.Exists(each => each.Port.Length > 0);
        url.Suggest("port", hasPorts ? string.Join(',', written.Select(each => each.Port)) : null, "the port");
        url.Suggest("port", variable("PGPORT"), "PGPORT");
        url.Suggest("host", variable("PGHOST"), "PGHOST");
        var hosts = ownHosts
            ? [.. written.Select(each => StoreUrl.Decode(each.Host))]
            : (url["host"] is { Length: > 0 } named ? named : DefaultHost).Split(',');
        var ports = (url["port"] ?? "").Split(',').Select(PortOf).ToList();
        if (ports.Count != 1 && ports.Count != hosts.Length)
        {
            throw url.WrongValue("port", "Give one port, or one for each host.");
        }

        var sockets = hosts.Count(IsFolder);
        var text = hosts is [var only] && IsFolder(only)
            ? only
            : string.Join(',', hosts.Select((host, at) => Endpoint(host, ports[Math.Min(at, ports.Count - 1)])));
        return new HostList(text, ports[0], sockets > 0, sockets == hosts.Length);

        int PortOf(string digits) => digits.Length == 0 ? DefaultPort
            : ushort.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out var port) && port > 0 ? port
            : throw url.WrongValue("port", "Give a whole number from 1 to 65,535.");
    }

    private static bool IsFolder(string host) => host.StartsWith('/');

    private static (string Host, string Port) Split(string text) =>
        text.LastIndexOf(':') is var colon && colon > text.LastIndexOf(']') ? (text[..colon], text[(colon + 1)..]) : (text, "");

    private static string Endpoint(string host, int port) =>
        !IsFolder(host) ? StoreUrl.Endpoints(Uri.CheckHostName(host) == UriHostNameType.IPv6 ? $"[{host.Trim('[', ']')}]" : host, port)[0]
        : !host.Contains(':', StringComparison.Ordinal) ? FormattableString.Invariant($"{host}:{port}")
        : throw StoreUrl.Wrong("A folder with a colon in its name cannot be one of several hosts.", "Name it alone, or by a link.");
}
