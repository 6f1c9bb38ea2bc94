using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography;
using Npgsql;

namespace ComoMab.Stores.Postgres;

/// <summary>Lends connections to a schema that is known to be ours, and turns their failures into refusals.</summary>
internal sealed class Database : IAsyncDisposable
{
    private readonly PostgresAddress _address;
    private readonly Lazy<NpgsqlDataSource> _source;
    private volatile bool _hasSchema;

    public Database(PostgresAddress address)
    {
        _address = address;
        _source = new(() => SourceOf(address));
    }

    /// <returns>The default value if nothing has been stored yet.</returns>
    public async Task<T?> ReadAsync<T>(Func<NpgsqlConnection, Task<T>> read, CancellationToken cancellation)
    {
        try
        {
            return await UseAsync(ReadIfAnyAsync, cancellation).ConfigureAwait(false);
        }
        catch (RefusalException refused) when (IsStale(refused))
        {
            return await UseAsync(ReadIfAnyAsync, cancellation).ConfigureAwait(false);
        }

        async Task<T?> ReadIfAnyAsync(NpgsqlConnection connection)
        {
            _hasSchema = _hasSchema
                || await Schema.ExistsAsync(connection, _address.Name, cancellation).ConfigureAwait(false);
            return _hasSchema ? await read(connection).ConfigureAwait(false) : default;
        }
    }

    /// <summary>Runs <paramref name="write"/> in a transaction, and commits if it returns true.</summary>
    public Task<bool> WriteAsync(Func<NpgsqlConnection, Task<bool>> write, CancellationToken cancellation) => UseAsync(
        async connection =>
        {
            if (!_hasSchema)
            {
                await Schema.EnsureAsync(connection, _address.Name, cancellation).ConfigureAwait(false);
                _hasSchema = true;
            }

            return await connection.InTransactionAsync(() => write(connection), cancellation).ConfigureAwait(false);
        },
        cancellation);

    public ValueTask DisposeAsync() => _source.IsValueCreated ? _source.Value.DisposeAsync() : default;

    /// <summary>A pooled connection that a restart has cut, or tables that were dropped since they were seen.</summary>
    public static bool IsStale(RefusalException refused) => refused.InnerException
        is NpgsqlException { InnerException: IOException }
        or PostgresException
        {
            SqlState: PostgresErrorCodes.AdminShutdown or PostgresErrorCodes.CrashShutdown
                or PostgresErrorCodes.UndefinedTable,
        };

    private static NpgsqlDataSource SourceOf(PostgresAddress address)
    {
        var builder = new NpgsqlSlimDataSourceBuilder(address.Settings.ConnectionString)
            .EnableTransportSecurity()
            .ConfigureTypeLoading(types => types.EnableTypeLoading(false));
        if (address.Settings.Password is null)
        {
            builder.UsePasswordProvider(
                server => PasswordFile.Find(address.PasswordFile, server),
                (server, _) => ValueTask.FromResult(PasswordFile.Find(address.PasswordFile, server)));
        }

        if (address.TrustsSystem)
        {
            // Npgsql's own check would prefer a root.crt, or take the word "system" in PGSSLROOTCERT for a file.
            builder.UseSslClientAuthenticationOptionsCallback(tls => tls.RemoteCertificateValidationCallback = null);
        }

        return builder.Build();
    }

    private async Task<T> UseAsync<T>(Func<NpgsqlConnection, Task<T>> use, CancellationToken cancellation)
    {
        try
        {
            var connection = await OpenAsync(cancellation).ConfigureAwait(false);
            await using (connection.ConfigureAwait(false))
            {
                return await use(connection).ConfigureAwait(false);
            }
        }
        catch (NpgsqlException failure)
        {
            var refused = ToRefusal(failure);
            if (IsStale(refused))
            {
                _hasSchema = false;
                _source.Value.Clear();
            }

            throw refused;
        }
    }

    private async Task<NpgsqlConnection> OpenAsync(CancellationToken cancellation)
    {
        try
        {
            return _source.Value is NpgsqlMultiHostDataSource hosts
                ? await hosts.OpenConnectionAsync(TargetSessionAttributes.Primary, cancellation).ConfigureAwait(false)
                : await _source.Value.OpenConnectionAsync(cancellation).ConfigureAwait(false);
        }
        catch (Exception failure) when (failure is SocketException or TimeoutException or IOException
            or CryptographicException or AuthenticationException or UnauthorizedAccessException or ArgumentException)
        {
            // Looking up a name, and reading a certificate, fail outside Npgsql's own exception.
            throw ToRefusal(failure);
        }
    }

    private RefusalException ToRefusal(Exception failure)
    {
        var (problem, remedy) = failure switch
        {
            PostgresException { SqlState: ['2', '8', ..] } => (
                "PostgreSQL refused the user or the password.", "Check both, and the server's pg_hba.conf."),
            PostgresException { SqlState: PostgresErrorCodes.InvalidCatalogName } => (
                "The database does not exist.", "Create it, or name another."),
            PostgresException { SqlState: PostgresErrorCodes.InsufficientPrivilege } denied => (
                $"PostgreSQL says {Refuse.Quote(denied.MessageText)}.",
                "Let the user create and use the schema \"comomab\"."),
            PostgresException { SqlState: PostgresErrorCodes.ReadOnlySqlTransaction } => (
                "The database is read-only.", "Name the primary server, or list all the servers."),
            PostgresException { SqlState: PostgresErrorCodes.DiskFull } => (
                "The database's disk is full.", "Free some space and try again."),
            PostgresException other => (
                $"PostgreSQL says {Refuse.Quote(other.MessageText)}.", "Check the server, and try again."),
            { InnerException: AuthenticationException or CryptographicException or FileNotFoundException } => (
                "No secure connection could be made.",
                "Name the authority's certificate with sslrootcert, and the host as its certificate does."),
            _ => (
                $"PostgreSQL cannot be reached: {Refuse.Printable(failure.GetBaseException().Message).TrimEnd('.')}.",
                "Check the address and that the server is running, and try again."),
        };
        return StoreRules.Unavailable(_address.Name, problem, remedy, failure);
    }
}
