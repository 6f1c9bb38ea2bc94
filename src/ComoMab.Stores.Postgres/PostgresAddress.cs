using Npgsql;

namespace ComoMab.Stores.Postgres;

/// <summary>A <c>postgres://</c> URL and the <c>PG</c> variables, with the meaning that libpq gives them.</summary>
internal sealed class PostgresAddress
{
    /// <summary>Npgsql takes no longer limit.</summary>
    private const int LongestTimeout = 1024;

    /// <summary>Each option, and the variable that stands in when the URL leaves it out.</summary>
    private static readonly (string Key, string? Variable)[] Options =
    [
        ("host", null), ("port", null), ("user", null), ("password", null), ("dbname", null), ("passfile", "PGPASSFILE"),
        ("sslmode", null), ("ssl", null), ("sslrootcert", "PGSSLROOTCERT"), ("sslcert", "PGSSLCERT"), ("sslkey", "PGSSLKEY"),
        ("sslpassword", null), ("channel_binding", "PGCHANNELBINDING"), ("gssencmode", "PGGSSENCMODE"),
        ("connect_timeout", "PGCONNECT_TIMEOUT"), ("application_name", "PGAPPNAME"), ("options", "PGOPTIONS"),
        ("target_session_attrs", null), ("keepalives", null), ("keepalives_idle", null), ("keepalives_interval", null),
        ("keepalives_count", null),
    ];

    /// <param name="text">The URL.</param>
    /// <param name="variable">Gives a variable's value; null for those of this process.</param>
    public PostgresAddress(string text, Func<string, string?>? variable = null)
    {
        var lookUp = variable ?? Environment.GetEnvironmentVariable;
        var url = new StoreUrl(text, ["postgres", "postgresql"], [.. Options.Select(option => option.Key)]);
        foreach (var (key, name) in Options.Where(option => option.Variable is not null))
        {
            url.Suggest(key, Variable(name!), name!);
        }

        // Of several hosts, the one that takes writes is always chosen.
        url.OneOf("target_session_attrs", "read-write", "primary", "any");
        url.Number("keepalives_count", 0, int.MaxValue);
        var hosts = HostList.Read(url, Variable);
        Settings = new NpgsqlConnectionStringBuilder
        {
            Host = hosts.Text,
            Port = hosts.FirstPort,
            Username = OrNull(url["user"] ?? url.User) ?? Variable("PGUSER"),
            Password = OrNull(url["password"] ?? url.Password) ?? Variable("PGPASSWORD"),
            Database = OrNull(url["dbname"] ?? url.Path) ?? Variable("PGDATABASE"),
            SslCertificate = OrNull(url["sslcert"]),
            SslKey = OrNull(url["sslkey"]),
            SslPassword = OrNull(url["sslpassword"]),
            Options = OrNull(url["options"]),
            ApplicationName = url["application_name"] ?? "comomab",
            Timeout = Math.Clamp(
                url.Number("connect_timeout", -1, int.MaxValue) ?? (int)StoreRules.Patience.TotalSeconds / 2, 0, LongestTimeout),
            CommandTimeout = (int)StoreRules.Patience.TotalSeconds,

            // A server that has stopped answering will not answer a request to cancel either.
            CancellationTimeout = -1,
            GssEncryptionMode = GssEncryptionMode.Disable,
            MaxPoolSize = 20,
            HostRecheckSeconds = 1,
            NoResetOnClose = true,
            Enlist = false,
        };
        if (url.Number("keepalives", 0, int.MaxValue) is not 0 && !hosts.HasSocket)
        {
            Settings.TcpKeepAlive = true;
            Settings.TcpKeepAliveTime = url.Number("keepalives_idle", 0, short.MaxValue) ?? 0;
            Settings.TcpKeepAliveInterval = url.Number("keepalives_interval", 0, short.MaxValue) ?? 0;
            if (Settings is { TcpKeepAliveTime: 0, TcpKeepAliveInterval: > 0 })
            {
                // Npgsql takes no interval without a time. This is the usual one of operating systems.
                Settings.TcpKeepAliveTime = 7200;
            }
        }

        var home = Variable("HOME") ?? Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        var windows = OperatingSystem.IsWindows() ? Path.Combine(Variable("APPDATA") ?? home, "postgresql") : null;
        TransportSecurity.Apply(Settings, url, Variable, windows ?? Path.Combine(home, ".postgresql"), hosts.AreAllSockets);
        TrustsSystem = url["sslrootcert"] is "system";
        PasswordFile = OrNull(url["passfile"]) ?? (windows is null ? Path.Combine(home, ".pgpass") : Path.Combine(windows, "pgpass.conf"));
        Name = $"{url.Scheme}://{Settings.Host}/{Settings.Database}";

        string? Variable(string name) => OrNull(lookUp(name));
    }

    public NpgsqlConnectionStringBuilder Settings { get; }

    /// <summary>Whether the server's certificate is checked against the system's authorities, and no file's.</summary>
    public bool TrustsSystem { get; }

    /// <summary>Where to look for a password if none is given.</summary>
    public string PasswordFile { get; }

    /// <summary>The address without its user, password and options.</summary>
    public string Name { get; }

    private static string? OrNull(string? text) => string.IsNullOrEmpty(text) ? null : text;
}
