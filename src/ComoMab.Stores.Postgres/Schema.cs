using Npgsql;

namespace ComoMab.Stores.Postgres;

/// <summary>Recognises and creates the schema <c>comomab</c>.</summary>
internal static class Schema
{
    private const int Version = 1;

    /// <summary>The key of the lock under which the schema is created: "CMab" in ASCII.</summary>
    private const long CreationLock = 0x434D6162;

    public static async Task<bool> ExistsAsync(
        NpgsqlConnection connection, string place, CancellationToken cancellation)
    {
        var tables = await connection.RowsAsync(
            "SELECT tablename::text FROM pg_tables WHERE schemaname = 'comomab'",
            [],
            row => row.GetString(0),
            cancellation).ConfigureAwait(false);
        if (tables.Count == 0)
        {
            return false;
        }

        if (!tables.Contains("schema_version"))
        {
            throw Refuse.Invalid(
                place,
                "The schema \"comomab\" is not a ComoMab store, and was left as it is.",
                "Name another database.");
        }

        var versions = await connection.RowsAsync(
            "SELECT version::text FROM comomab.schema_version", [], row => $"{row[0]}", cancellation)
            .ConfigureAwait(false);
        return versions.SequenceEqual([Refuse.Number(Version)]) ? true : throw Refuse.Invalid(
            place,
            $"The store has schema version {Refuse.Some(versions)}, and this ComoMab reads {Version}.",
            "Use a newer ComoMab.");
    }

    public static async Task EnsureAsync(NpgsqlConnection connection, string place, CancellationToken cancellation)
    {
        if (!await ExistsAsync(connection, place, cancellation).ConfigureAwait(false))
        {
            await connection.InTransactionAsync(CreateAsync, cancellation).ConfigureAwait(false);
        }

        async Task<bool> CreateAsync()
        {
            // IF NOT EXISTS is not safe against a rival, so servers that start at once take turns.
            await connection.RunAsync("SELECT pg_advisory_xact_lock($1)", [CreationLock], cancellation)
                .ConfigureAwait(false);
            if (await ExistsAsync(connection, place, cancellation).ConfigureAwait(false))
            {
                return false;
            }

            // An administrator may have made the empty schema for a user who is not allowed to.
            await connection.RunAsync(
                $"""
                DO $$ BEGIN
                    IF NOT EXISTS (SELECT FROM pg_namespace WHERE nspname = 'comomab') THEN
                        CREATE SCHEMA comomab;
                    END IF;
                END $$;
                CREATE TABLE comomab.schema_version AS SELECT {Version} AS version;
                {BlockTable.Definition};
                {SnapshotTable.Definition}
                """,
                [],
                cancellation).ConfigureAwait(false);
            return true;
        }
    }
}
