using ComoMab.Stores.Sqlite;
using static ComoMab.Stores.Tests.Histories;

namespace ComoMab.Stores.Tests;

public sealed class SqliteWriterTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private string StorePath => _scratch.PathOf("store.db");

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void Every_commit_is_synced_to_a_write_ahead_log()
    {
        using var writer = new StoreFile(StorePath).OpenForWriting();
        const long Full = 2;
        Assert.Equal(Full, writer.Number("PRAGMA synchronous"));
        Assert.Equal(1, writer.Number("SELECT journal_mode = 'wal' FROM pragma_journal_mode"));
    }

    [Fact]
    public async Task Running_out_of_room_loses_nothing_and_writing_then_resumes()
    {
        var blocks = Blocks(20, padding: 9000);
        await using var store = new SqliteStore(StorePath);
        await using var pool = new ConnectionPool(new StoreFile(StorePath));
        await store.Append("a", blocks[0]);

        // The page limit fails as a full disk does, and lasts as long as the connection.
        var refusal = await AssertRefused(RefusalKind.StoreUnavailable, () => Insert("PRAGMA max_page_count = 40"));
        Assert.Equal("The disk is full.", refusal.Problem);
        await store.AssertHolds("a", blocks[..1]);
        await Insert("");
        await store.AssertHolds("a", blocks);

        Task Insert(string setting) => pool.WriteAsync(
            connection =>
            {
                connection.RunScript(setting);
                blocks[1..].ForEach(block => BlockTable.Insert(connection, "a", block));
                return ValueTask.FromResult(true);
            },
            default);
    }

    [Fact]
    public async Task A_writer_waits_for_another_and_can_be_cancelled_meanwhile()
    {
        await using var store = new SqliteStore(StorePath);
        Task<bool> waiting;
        using (var rival = new StoreFile(StorePath).OpenForWriting())
        {
            rival.Run("BEGIN IMMEDIATE");
            using var stop = new CancellationTokenSource(100);
            await Assert.ThrowsAnyAsync<OperationCanceledException>(
                () => store.AppendAsync("a", 0, Blocks(1).ToAsyncEnumerable(), stop.Token));
            waiting = store.Append("a", Blocks(1));
            Assert.Empty(await store.Read("a"));
            Assert.False(waiting.IsCompleted);
        }

        Assert.True(await waiting);
    }
}
