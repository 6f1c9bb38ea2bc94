namespace ComoMab.Stores.Sqlite;

/// <summary>The snapshots. They are a cache, so a damaged table counts as an empty one.</summary>
internal static class SnapshotTable
{
    public const string Definition = """
        CREATE TABLE IF NOT EXISTS snapshots (
            run TEXT NOT NULL,
            event_count INTEGER NOT NULL,
            rounds INTEGER NOT NULL,
            is_milestone INTEGER NOT NULL,
            data BLOB NOT NULL,
            UNIQUE (run, event_count))
        """;

    /// <returns>False if the table is damaged, and the transaction must be rolled back.</returns>
    public static bool TrySave(Connection connection, string run, Snapshot snapshot)
    {
        try
        {
            // Dropping the table is a fair way to clear the cache.
            connection.Run(Definition);
            using var delete = connection.Prepare("""
                DELETE FROM snapshots WHERE run = ?1 AND event_count <= ?2 AND (event_count = ?2 OR NOT is_milestone)
                """);
            delete.Bind(1, run).Bind(2, snapshot.EventCount).Step();
            using var insert = connection.Prepare("INSERT INTO snapshots VALUES (?1, ?2, ?3, ?4, zeroblob(?5))");
            insert.Bind(1, run).Bind(2, snapshot.EventCount).Bind(3, snapshot.Rounds)
                .Bind(4, snapshot.IsMilestone ? 1 : 0).Bind(5, snapshot.Data.Length).Step();
            connection.FillInserted("snapshots", "data", snapshot.Data.Span);
            return true;
        }
        catch (SqliteFailure failure) when (failure.IsDamage)
        {
            return false;
        }
    }

    public static void Delete(Connection connection, string run)
    {
        connection.Run(Definition);
        using var delete = connection.Prepare("DELETE FROM snapshots WHERE run = ?1");
        delete.Bind(1, run).Step();
    }

    public static Snapshot? Find(Connection connection, string run, long maxRounds)
    {
        try
        {
            using var select = connection.Prepare("""
                SELECT event_count, rounds, is_milestone, data FROM snapshots
                WHERE run = ?1 AND rounds <= ?2 ORDER BY event_count DESC LIMIT 1
                """);
            return !select.Bind(1, run).Bind(2, maxRounds).Step() ? null : new Snapshot
            {
                EventCount = select.Number(0),
                Rounds = select.Number(1),
                IsMilestone = select.Number(2) != 0,
                Data = select.Bytes(3).ToArray(),
            };
        }
        catch (SqliteFailure failure) when (failure.IsDamage)
        {
            return null;
        }
    }
}
