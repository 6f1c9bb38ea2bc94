using Npgsql;

namespace ComoMab.Stores.Postgres;

/// <summary>What libpq's settings demand of a connection. A demand that cannot be met is refused, never dropped.</summary>
internal static class TransportSecurity
{
    /// <summary>Variables that ask for a check which this client cannot make, with any value or with the one given.</summary>
    private static readonly (string Name, string? Value)[] Unsupported =
    [
        ("PGSSLCRL", null), ("PGSSLCRLDIR", null), ("PGREQUIREPEER", null), ("PGHOSTADDR", null), ("PGSSLCERTMODE", "require"),
        ("PGSSLMINPROTOCOLVERSION", "TLSv1.3"),
    ];

    /// <param name="settings">Gets the mode, the authority and the channel binding.</param>
    /// <param name="url">The address.</param>
    /// <param name="variable">Gives a variable's value, or null.</param>
    /// <param name="folder">Where libpq looks for the user's <c>root.crt</c>.</param>
    /// <param name="isLocal">Whether all hosts are Unix sockets, on which PostgreSQL has no TLS.</param>
    public static void Apply(
        NpgsqlConnectionStringBuilder settings, StoreUrl url, Func<string, string?> variable, string folder, bool isLocal)
    {
        url.Suggest("sslmode", url.OneOf("ssl", "true") is null ? null : "require", "ssl");

        // A service's file may hold an sslmode, which only the URL's own would override.
        if ((url["sslmode"] is null ? Unsupported.Append(("PGSERVICE", null)) : Unsupported).FirstOrDefault(IsDemanded).Item1 is { } name)
        {
            throw StoreUrl.Wrong($"The variable {name} asks for what ComoMab cannot do.", "Unset it, and give the settings in the URL.");
        }

        url.OneOf("gssencmode", "disable", "prefer");
        url.Suggest("sslmode", variable("PGSSLMODE"), "PGSSLMODE");
        url.Suggest("sslmode", variable("PGREQUIRESSL") is ['1', ..] ? "require" : null, "PGREQUIRESSL");
        var word = url.OneOf("sslmode", "disable", "allow", "prefer", "require", "verify-ca", "verify-full") ?? "prefer";
        var mode = Enum.Parse<SslMode>(word.Replace("-", "", StringComparison.Ordinal), ignoreCase: true);
        var usual = Path.Combine(folder, "root.crt");
        var authority = url["sslrootcert"] is { Length: > 0 } named ? named : File.Exists(usual) ? usual : null;
        settings.RootCertificate = authority is "system" ? null : authority;
        settings.SslMode = isLocal ? SslMode.Disable
            : authority is "system" ? SslMode.VerifyFull
            : authority is not null && mode == SslMode.Require ? SslMode.VerifyCA
            : mode;
        settings.ChannelBinding = Enum.Parse<ChannelBinding>(
            url.OneOf("channel_binding", "disable", "prefer", "require") ?? "prefer", ignoreCase: true);
        if (settings.ChannelBinding == ChannelBinding.Require)
        {
            // Only SCRAM binds a channel, so a server that asks for no password, or for a plain one, must be refused too.
            settings.RequireAuth = "ScramSHA256";
        }

        bool IsDemanded((string Name, string? Value) demand) => variable(demand.Name) is { } value
            && (demand.Value is null || value.Equals(demand.Value, StringComparison.OrdinalIgnoreCase));
    }
}
