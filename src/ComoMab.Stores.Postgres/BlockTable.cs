using Npgsql;

namespace ComoMab.Stores.Postgres;

/// <summary>The events, one row per block. The primary key settles which of two rival appends wins.</summary>
internal static class BlockTable
{
    public const string Definition = """
        CREATE TABLE comomab.blocks (
            run text COLLATE "C" NOT NULL,
            first_position bigint NOT NULL,
            end_position bigint NOT NULL,
            previous bytea NOT NULL,
            head bytea NOT NULL,
            bodies bytea NOT NULL,
            PRIMARY KEY (run, first_position))
        """;

    /// <summary>Inserts an append's first block, unless the run ends elsewhere or a rival has the position.</summary>
    public static async Task<bool> TryInsertAsync(
        NpgsqlConnection connection, string run, EventBlock block, CancellationToken cancellation)
    {
        const string Insert = """
            INSERT INTO comomab.blocks SELECT $1, $2, $3, $4, $5, $6
            WHERE coalesce(
              (SELECT end_position = $2 AND head = $4 FROM comomab.blocks WHERE run = $1 ORDER BY first_position DESC LIMIT 1),
              $2 = 0 AND $4 = decode(repeat('00', 32), 'hex'))
            ON CONFLICT DO NOTHING
            """;
        return await connection.RunAfterAsync(WriteSettings.Sharing, [run], Insert, Row(run, block), cancellation)
            .ConfigureAwait(false) == 1;
    }

    /// <summary>Waits for the appends under way, keeps later ones out, and deletes the run if it ends in the hash.</summary>
    public static async Task<bool> TryDeleteAsync(NpgsqlConnection connection, string run, EventHash? head, CancellationToken cancellation)
    {
        await connection.RunAfterAsync(WriteSettings.Unhurried, [], WriteSettings.Alone, [run], cancellation).ConfigureAwait(false);
        var last = await connection.RowsAsync(
            "SELECT head FROM comomab.blocks WHERE run = $1 ORDER BY first_position DESC LIMIT 1",
            [run],
            row => (byte[])row[0],
            cancellation).ConfigureAwait(false);
        if (head is { } expected && !expected.ToArray().SequenceEqual(last.SingleOrDefault(new byte[EventHash.Size])))
        {
            return false;
        }

        // In parts, so that no statement outlasts the client's patience however long the run is.
        const string Delete = "DELETE FROM comomab.blocks WHERE run = $1 AND first_position BETWEEN $2 AND $2 + 19999";
        var next = await FirstFromAsync(long.MinValue).ConfigureAwait(false);
        for (; next is [var from]; next = await FirstFromAsync(from).ConfigureAwait(false))
        {
            await connection.RunAsync(Delete, [run, from], cancellation).ConfigureAwait(false);
        }

        return true;

        Task<List<long>> FirstFromAsync(long position) => connection.RowsAsync(
            "SELECT first_position FROM comomab.blocks WHERE run = $1 AND first_position >= $2 ORDER BY first_position LIMIT 1",
            [run, position],
            row => row.GetInt64(0),
            cancellation);
    }

    /// <summary>Streams the current block and all later ones. No rival can pass the uncommitted first block.</summary>
    public static async Task CopyAsync(
        NpgsqlConnection connection, string run, IAsyncEnumerator<EventBlock> blocks, CancellationToken cancellation)
    {
        const string Copy = "COPY comomab.blocks FROM STDIN (FORMAT BINARY)";
        await connection.RunAsync(WriteSettings.Unhurried, [], cancellation).ConfigureAwait(false);
        var copy = await connection.BeginBinaryImportAsync(Copy, cancellation).ConfigureAwait(false);
        await using (copy.ConfigureAwait(false))
        {
            do
            {
                await copy.WriteRowAsync(cancellation, Row(run, blocks.Current)).ConfigureAwait(false);
            }
            while (await blocks.MoveNextAsync().ConfigureAwait(false));
            await copy.CompleteAsync(cancellation).ConfigureAwait(false);
        }
    }

    /// <summary>The next blocks that end after <paramref name="position"/>, a page at most.</summary>
    public static Task<List<EventBlock>> ReadAsync(
        NpgsqlConnection connection, string run, long position, int bytes, CancellationToken cancellation) =>
        connection.RowsAsync(
            """
            SELECT first_position, end_position, previous, head, bodies FROM (
                SELECT *, sum(octet_length(bodies)) OVER (ORDER BY first_position) - octet_length(bodies) AS before
                FROM (
                    SELECT * FROM comomab.blocks
                    WHERE run = $1 AND end_position > $2 AND first_position >= coalesce(
                        (SELECT max(first_position) FROM comomab.blocks WHERE run = $1 AND first_position <= $2), 0)
                    ORDER BY first_position LIMIT $3) AS next) AS sized
            WHERE before < $4 ORDER BY first_position
            """,
            [run, position, PageRows(bytes), bytes],
            row => StoreRules.Block(
                run, row.GetInt64(0), row.GetInt64(1), (byte[])row[2], (byte[])row[3], (byte[])row[4]),
            cancellation);

    public static bool IsFull(List<EventBlock> page, int bytes) =>
        page.Count == PageRows(bytes) || page.Sum(block => (long)block.Bodies.Length) >= bytes;

    /// <summary>Hops from one run to the next, so that long runs cost no more than short ones.</summary>
    public static Task<List<string>> RunsAsync(NpgsqlConnection connection, CancellationToken cancellation) =>
        connection.RowsAsync(
            """
            WITH RECURSIVE runs (run) AS (
                SELECT min(run) FROM comomab.blocks
                UNION ALL
                SELECT (SELECT min(run) FROM comomab.blocks WHERE run > runs.run) FROM runs WHERE run IS NOT NULL)
            SELECT run FROM runs WHERE run IS NOT NULL ORDER BY run
            """,
            [],
            row => row.GetString(0),
            cancellation);

    /// <summary>The server sizes up this many rows for a page, so it must stay modest.</summary>
    private static int PageRows(int bytes) => Math.Min(bytes / 256, 1000);

    private static object[] Row(string run, EventBlock block) =>
        [run, block.FirstPosition, block.EndPosition, block.Previous.ToArray(), block.Head.ToArray(), block.Bodies];
}
