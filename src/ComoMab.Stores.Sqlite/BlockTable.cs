namespace ComoMab.Stores.Sqlite;

/// <summary>The events, one row per block. The index on a block's end answers every question in one seek.</summary>
internal static class BlockTable
{
    public const string Definition = """
        CREATE TABLE blocks (
            run TEXT NOT NULL,
            first_position INTEGER NOT NULL,
            end_position INTEGER NOT NULL,
            previous BLOB NOT NULL,
            head BLOB NOT NULL,
            bodies BLOB NOT NULL,
            UNIQUE (run, end_position))
        """;

    /// <summary>How many events the run has, and the hash of the last.</summary>
    public static (long Count, EventHash Head) End(Connection connection, string run)
    {
        using var select = connection.Prepare("SELECT end_position, head FROM blocks WHERE run = ?1 ORDER BY end_position DESC LIMIT 1");
        return !select.Bind(1, run).Step() ? default
            : select.Bytes(1).Length == EventHash.Size ? (select.Number(0), new EventHash(select.Bytes(1)))
            : throw StoreRules.Damaged(run, select.Number(0) - 1, "A stored hash is damaged.");
    }

    /// <summary>The stored hash of the run's last event, even if that is damaged; empty without a run.</summary>
    public static byte[] LastHeadBytes(Connection connection, string run)
    {
        using var select = connection.Prepare("SELECT head FROM blocks WHERE run = ?1 ORDER BY end_position DESC LIMIT 1");
        return select.Bind(1, run).Step() ? select.Bytes(0).ToArray() : [];
    }

    /// <summary>Deletes some blocks from the start, so that what is left is never taken for a shorter run.</summary>
    /// <returns>Whether any are left.</returns>
    public static bool DeleteFirst(Connection connection, string run, int count)
    {
        using var delete = connection.Prepare(
            "DELETE FROM blocks WHERE rowid IN (SELECT rowid FROM blocks WHERE run = ?1 ORDER BY end_position LIMIT ?2)");
        delete.Bind(1, run).Bind(2, count).Step();
        using var select = connection.Prepare("SELECT 1 FROM blocks WHERE run = ?1 LIMIT 1");
        return select.Bind(1, run).Step();
    }

    public static void Insert(Connection connection, string run, EventBlock block)
    {
        using var insert = connection.Prepare("INSERT INTO blocks VALUES (?1, ?2, ?3, ?4, ?5, ?6)");
        insert.Bind(1, run).Bind(2, block.FirstPosition).Bind(3, block.EndPosition)
            .Bind(4, block.Previous.ToArray()).Bind(5, block.Head.ToArray()).Bind(6, block.Bodies.Span).Step();
    }

    /// <summary>Adds the next blocks that end after <paramref name="position"/> to an empty page.</summary>
    /// <returns>Whether more may follow.</returns>
    public static bool Read(Connection connection, string run, long position, int pageBytes, List<EventBlock> page)
    {
        using var select = connection.Prepare("""
            SELECT first_position, end_position, previous, head, bodies FROM blocks
            WHERE run = ?1 AND end_position > ?2 ORDER BY end_position
            """);
        select.Bind(1, run).Bind(2, position);
        for (long bytes = 0; bytes < pageBytes; bytes += page[^1].Bodies.Length + (2 * EventHash.Size))
        {
            if (!select.Step())
            {
                return false;
            }

            var block = StoreRules.Block(
                run, select.Number(0), select.Number(1), select.Bytes(2), select.Bytes(3), select.Bytes(4).ToArray());

            // Only a damaged index gives such a row, and reading on from it would never end.
            position = block.EndPosition > position
                ? block.EndPosition
                : throw StoreRules.Damaged(run, position, "The stored events are out of order.");
            page.Add(block);
        }

        return true;
    }

    /// <summary>Hops from one run to the next, so that long runs cost no more than short ones.</summary>
    public static IReadOnlyList<string> Runs(Connection connection)
    {
        var runs = new List<string>();
        while (true)
        {
            var last = runs.Count == 0 ? "" : runs[^1];
            using var select = connection.Prepare("SELECT run FROM blocks WHERE run > ?1 ORDER BY run LIMIT 1");
            if (!select.Bind(1, last).Step())
            {
                return runs;
            }

            var run = select.Text(0);
            runs.Add(RunId.IsValid(run) && string.CompareOrdinal(run, last) > 0
                ? run
                : throw StoreRules.Damaged(run, 0, "The stored ID is damaged."));
        }
    }
}
