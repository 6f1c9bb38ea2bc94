using Npgsql;

namespace ComoMab.Stores.Postgres;

/// <summary>The snapshots. They are a cache, so a dropped or altered table counts as an empty one.</summary>
internal static class SnapshotTable
{
    public const string Definition = """
        CREATE TABLE comomab.snapshots (
            run text COLLATE "C" NOT NULL,
            event_count bigint NOT NULL,
            rounds bigint NOT NULL,
            is_milestone boolean NOT NULL,
            data bytea NOT NULL,
            PRIMARY KEY (run, event_count))
        """;

    /// <returns>False if the table is damaged, and the transaction must be rolled back.</returns>
    public static async Task<bool> TrySaveAsync(
        NpgsqlConnection connection, string run, Snapshot snapshot, CancellationToken cancellation)
    {
        try
        {
            // Deleting first would let two servers lock each other's rows in opposite orders.
            await connection.RunAfterAsync(
                WriteSettings.Sharing,
                [run],
                """
                INSERT INTO comomab.snapshots VALUES ($1, $2, $3, $4, $5)
                ON CONFLICT (run, event_count) DO UPDATE SET rounds = $3, is_milestone = $4, data = $5
                """,
                [run, snapshot.EventCount, snapshot.Rounds, snapshot.IsMilestone, snapshot.Data],
                cancellation).ConfigureAwait(false);
            await connection.RunAsync(
                "DELETE FROM comomab.snapshots WHERE run = $1 AND event_count < $2 AND NOT is_milestone",
                [run, snapshot.EventCount],
                cancellation).ConfigureAwait(false);
            return true;
        }
        catch (PostgresException failure) when (IsDamage(failure))
        {
            return false;
        }
    }

    public static async Task DeleteAsync(NpgsqlConnection connection, string run, CancellationToken cancellation)
    {
        if (await connection.RowsAsync("SELECT to_regclass('comomab.snapshots') IS NOT NULL", [], row => row.GetBoolean(0), cancellation)
            .ConfigureAwait(false) is [true])
        {
            await connection.RunAsync("DELETE FROM comomab.snapshots WHERE run = $1", [run], cancellation).ConfigureAwait(false);
        }
    }

    public static async Task<Snapshot?> FindAsync(
        NpgsqlConnection connection, string run, long maxRounds, CancellationToken cancellation)
    {
        try
        {
            var found = await connection.RowsAsync(
                """
                SELECT event_count, rounds, is_milestone, data FROM comomab.snapshots
                WHERE run = $1 AND rounds <= $2 ORDER BY event_count DESC LIMIT 1
                """,
                [run, maxRounds],
                row => new Snapshot
                {
                    EventCount = row.GetInt64(0),
                    Rounds = row.GetInt64(1),
                    IsMilestone = row.GetBoolean(2),
                    Data = (byte[])row[3],
                },
                cancellation).ConfigureAwait(false);
            return found.SingleOrDefault();
        }
        catch (PostgresException failure) when (IsDamage(failure))
        {
            return null;
        }
    }

    /// <summary>Class 42 is a statement that does not fit the table, and class XX is corruption.</summary>
    private static bool IsDamage(PostgresException failure) => failure.SqlState is ['4', '2', ..] or ['X', 'X', ..];
}
