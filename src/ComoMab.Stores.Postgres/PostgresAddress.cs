using Npgsql;

namespace ComoMab.Stores.Postgres;

/// <summary>A <c>postgres://</c> URL, with the meaning that PostgreSQL's own clients give it.</summary>
internal sealed class PostgresAddress
{
    private const int DefaultPort = 5432;

    private static readonly string[] Keys =
    [
        "host", "port", "user", "password", "dbname", "sslmode", "sslrootcert", "sslcert", "sslkey", "sslpassword",
        "channel_binding", "connect_timeout", "application_name", "options", "target_session_attrs",
    ];

    public PostgresAddress(string text)
    {
        var url = new StoreUrl(text, ["postgres", "postgresql"], Keys);
        var port = url.Number("port", 1, ushort.MaxValue) ?? DefaultPort;
        var hosts = url["host"] ?? url.Hosts;
        var socketFolder = url["host"] ?? StoreUrl.Decode(hosts);
        var sslMode = url.OneOf("sslmode", "disable", "allow", "prefer", "require", "verify-ca", "verify-full");
        var binding = url.OneOf("channel_binding", "disable", "prefer", "require");

        // Of several hosts, the one that takes writes is always chosen.
        url.OneOf("target_session_attrs", "read-write", "primary", "any");
        Settings = new NpgsqlConnectionStringBuilder
        {
            Host = IsSocketFolder(socketFolder) ? socketFolder : string.Join(',', StoreUrl.Endpoints(hosts, port)),
            Port = port,
            Username = OrNull(url["user"] ?? url.User),
            Password = OrNull(url["password"] ?? url.Password),
            Database = OrNull(url["dbname"] ?? url.Path),
            SslMode = Enum.Parse<SslMode>((sslMode ?? "prefer").Replace("-", "", StringComparison.Ordinal), true),
            ChannelBinding = Enum.Parse<ChannelBinding>(binding ?? "prefer", true),
            RootCertificate = url["sslrootcert"] is "system" ? null : OrNull(url["sslrootcert"]),
            SslCertificate = OrNull(url["sslcert"]),
            SslKey = OrNull(url["sslkey"]),
            SslPassword = OrNull(url["sslpassword"]),
            Options = OrNull(url["options"]),
            ApplicationName = url["application_name"] ?? "comomab",
            Timeout = url.Number("connect_timeout", 1, 600) ?? (int)StoreRules.Patience.TotalSeconds / 2,
            CommandTimeout = (int)StoreRules.Patience.TotalSeconds,

            // A server that has stopped answering will not answer a request to cancel either.
            CancellationTimeout = -1,
            GssEncryptionMode = GssEncryptionMode.Disable,
            MaxPoolSize = 20,
            HostRecheckSeconds = 1,
            NoResetOnClose = true,
            Enlist = false,
        };
        if (url["sslrootcert"] is "system")
        {
            Settings.SslMode = SslMode.VerifyFull;
        }

        Name = $"{url.Scheme}://{Settings.Host}/{Settings.Database}";
    }

    public NpgsqlConnectionStringBuilder Settings { get; }

    /// <summary>The address without its user, password and options.</summary>
    public string Name { get; }

    private static bool IsSocketFolder(string host) => host.StartsWith('/') && !host.AsSpan().ContainsAny(",:");

    private static string? OrNull(string? text) => string.IsNullOrEmpty(text) ? null : text;
}
