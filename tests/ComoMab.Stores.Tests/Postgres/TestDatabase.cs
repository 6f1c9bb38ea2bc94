using ComoMab.Stores.Postgres;
using Npgsql;

namespace ComoMab.Stores.Tests;

/// <summary>A database of one test's own, on the server that COMOMAB_TEST_POSTGRES names.</summary>
internal sealed class TestDatabase : IDisposable
{
    private readonly string _server = Environment.GetEnvironmentVariable("COMOMAB_TEST_POSTGRES") ?? "";

    /// <summary>Skips the calling [SkippableFact] when there is no server.</summary>
    public TestDatabase()
    {
        Skip.If(_server.Length == 0, "Set COMOMAB_TEST_POSTGRES to the URL of a PostgreSQL server.");
        Run(_server, $"CREATE DATABASE {Name}");
    }

    public string Name { get; } = $"comomab_test_{Guid.NewGuid():N}";

    public string Url => $"{_server}{(_server.Contains('?', StringComparison.Ordinal) ? '&' : '?')}dbname={Name}";

    public object? Run(string sql) => Run(Url, sql);

    /// <summary>Runs a statement from outside the database, and then ends the connections to it.</summary>
    public void Administer(string sql) => Run(
        _server, $"{sql}; SELECT pg_terminate_backend(pid, 5000) FROM pg_stat_activity WHERE datname = '{Name}'");

    public void Dispose() => Run(_server, $"DROP DATABASE {Name} WITH (FORCE)");

    public static object? Run(string url, string sql)
    {
        var settings = new PostgresAddress(url).Settings;
        (settings.Pooling, settings.CommandTimeout) = (false, 60);
        using var connection = new NpgsqlConnection(settings.ConnectionString);
        connection.Open();
        using var command = new NpgsqlCommand(sql, connection);
        return command.ExecuteScalar();
    }
}
