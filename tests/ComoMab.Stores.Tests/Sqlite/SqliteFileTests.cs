using System.Security.Cryptography;
using ComoMab.Stores.Sqlite;
using Microsoft.Data.Sqlite;
using static ComoMab.Stores.Tests.Histories;

namespace ComoMab.Stores.Tests;

public sealed class SqliteFileTests : IDisposable
{
    private readonly Scratch _scratch = new();

    private string StorePath => _scratch.PathOf("store.db");

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public async Task Reading_a_missing_store_creates_no_file()
    {
        await using var store = new SqliteStore(StorePath);
        Assert.Empty(await store.Read("a"));
        Assert.Empty(await store.ListAsync(default));
        Assert.Null(await store.FindSnapshotAsync("a", 9, default));
        Assert.Empty(Files());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(50)]
    [InlineData(10_000)]
    public async Task Random_bytes_are_refused_and_left_untouched(int length)
    {
        var bytes = new byte[length];
        new Random(length).NextBytes(bytes);
        await File.WriteAllBytesAsync(StorePath, bytes);
        await AssertForeign("not a ComoMab store");
    }

    [Theory]
    [InlineData("CREATE TABLE blocks (x)")]
    [InlineData("PRAGMA journal_mode = WAL; CREATE TABLE t (x)")]
    [InlineData("PRAGMA application_id = 7; PRAGMA user_version = 1")]
    public async Task Another_programs_database_is_refused_and_left_untouched(string sql)
    {
        Execute(sql);
        await AssertForeign("not a ComoMab store");
    }

    [Fact]
    public async Task Another_programs_log_is_not_replayed()
    {
        CopyWhileOpen(_scratch.PathOf("other.db"), "PRAGMA journal_mode = WAL; CREATE TABLE t (x)");
        await AssertForeign("not a ComoMab store");
    }

    [Fact]
    public async Task A_newer_schema_is_refused_by_its_version()
    {
        await Create(Blocks(1));
        Execute("PRAGMA user_version = 2");
        await AssertForeign("schema version 2");
    }

    [Fact]
    public async Task A_folder_is_refused()
    {
        Directory.CreateDirectory(StorePath);
        await AssertForeign("folder");
    }

    [Theory]
    [InlineData("")]
    [InlineData(" ")]
    [InlineData("a\0b")]
    public void A_text_that_is_no_path_is_refused(string path) =>
        Assert.Equal(RefusalKind.Invalid, Assert.Throws<RefusalException>(() => new SqliteStore(path)).Refusal.Kind);

    [Fact]
    public async Task An_empty_file_becomes_a_store_of_one_file_with_little_overhead()
    {
        await File.WriteAllBytesAsync(StorePath, []);
        var blocks = Blocks(60, eventsEach: 470, padding: 80);
        await Create(blocks);
        Assert.Single(Files());
        Assert.InRange(new FileInfo(StorePath).Length / (double)blocks.Sum(block => block.Bodies.Length), 1, 1.05);
    }

    [Fact]
    public async Task A_missing_folder_is_unavailable_until_it_exists()
    {
        await using var store = new SqliteStore(_scratch.PathOf("later/store.db"));
        await AssertRefused(RefusalKind.StoreUnavailable, () => store.Append("a", Blocks(1)));
        Directory.CreateDirectory(_scratch.PathOf("later"));
        Assert.True(await store.Append("a", Blocks(1)));
    }

    [Fact]
    public async Task Rivals_may_create_the_file_at_once()
    {
        for (var attempt = 0; attempt < 10; attempt++)
        {
            var path = _scratch.PathOf($"{attempt}.db");
            await Task.WhenAll(Enumerable.Range(0, 4).Select(rival => Task.Run(async () =>
            {
                await using var store = new SqliteStore(path);
                Assert.Empty(await store.Read($"r{rival}"));
                Assert.True(await store.Append($"r{rival}", Blocks(1)));
            })));
            await using var reader = new SqliteStore(path);
            Assert.Equal(["r0", "r1", "r2", "r3"], await reader.ListAsync(default));
        }
    }

    [Fact]
    public async Task A_crash_in_a_checkpoint_loses_nothing()
    {
        // A checkpoint writes the header first, and it then counts more pages than the main file has.
        var (other, blocks) = (_scratch.PathOf("other.db"), Blocks(3, padding: 9000));
        await using (var store = new SqliteStore(other))
        {
            await store.Append("a", blocks);
            Copy(other, StorePath);
        }

        using (var file = File.OpenWrite(StorePath))
        {
            file.Write(File.ReadAllBytes(other).AsSpan(0, 4096));
        }

        await using var recovered = new SqliteStore(StorePath);
        await recovered.AssertHolds("a", blocks);
    }

    [Fact]
    public async Task Edited_rows_come_back_as_they_stand()
    {
        var blocks = Blocks(3);
        await Create(blocks);
        Execute("""
            UPDATE blocks SET bodies = replace(bodies, 'ax', 'bx') WHERE first_position = 0;
            DELETE FROM blocks WHERE first_position = 3
            """);
        await using var store = new SqliteStore(StorePath);
        var read = await store.Read("a");
        Assert.Equal([blocks[0].Head, blocks[2].Head], read.Select(block => block.Head));
        Assert.Equal(Events(Blocks(1, mark: "b")), Events(read[..1]));
    }

    [Theory]
    [InlineData("UPDATE blocks SET head = x'00'")]
    [InlineData("UPDATE blocks SET first_position = 99")]
    [InlineData("UPDATE blocks SET end_position = 'x' WHERE first_position = 0")]
    [InlineData("DROP TABLE blocks")]
    public async Task Rows_that_are_no_blocks_are_a_bad_history(string sql)
    {
        await Create(Blocks(2));
        Execute(sql);
        await using var store = new SqliteStore(StorePath);
        await AssertRefused(RefusalKind.BadHistory, () => store.Read("a"));
    }

    [Theory]
    [InlineData("DROP TABLE snapshots", true)]
    [InlineData("DROP TABLE snapshots; CREATE TABLE snapshots (x)", false)]
    public async Task A_damaged_snapshot_table_is_an_empty_cache(string sql, bool recovers)
    {
        var blocks = Blocks(2);
        await Create(blocks[..1]);
        Execute(sql);
        await using var store = new SqliteStore(StorePath);
        Assert.Null(await store.FindSnapshotAsync("a", 9, default));
        await store.SaveSnapshotAsync("a", SnapshotAt(1), default);
        Assert.Equal(recovers, await store.FindSnapshotAsync("a", 9, default) is not null);
        Assert.True(await store.Append("a", blocks[1]));
        await store.AssertHolds("a", blocks);
    }

    [Fact]
    public async Task Damage_anywhere_gives_an_answer_or_a_refusal()
    {
        var blocks = Blocks(61, padding: 100);
        await Create(blocks[..60]);
        var (whole, random, refusals) = (await File.ReadAllBytesAsync(StorePath), new Random(5), 0);
        for (var attempt = 0; attempt < 150; attempt++)
        {
            var bytes = attempt % 10 == 0 ? whole[..random.Next(whole.Length)] : whole.ToArray();
            var start = (random.Next(bytes.Length) & ~4095) + random.Next(attempt % 2 == 0 ? 110 : 4096);
            random.NextBytes(bytes.AsSpan(Math.Min(start, bytes.Length - 8), 8));
            await File.WriteAllBytesAsync(_scratch.PathOf($"{attempt}.db"), bytes);
            await using var store = new SqliteStore(_scratch.PathOf($"{attempt}.db"));
            foreach (var call in Calls(store, blocks[60]))
            {
                var failure = await Xunit.Record.ExceptionAsync(call);
                Assert.True(failure is null or RefusalException, $"Attempt {attempt}: {failure}");
                refusals += failure is null ? 0 : 1;
            }
        }

        Assert.InRange(refusals, 50, int.MaxValue);
    }

    private static Func<Task>[] Calls(SqliteStore store, EventBlock next) =>
    [
        () => store.Read("a"),
        () => store.ListAsync(default),
        () => store.FindSnapshotAsync("a", 9, default),
        () => store.Append("a", next),
        () => store.SaveSnapshotAsync("a", SnapshotAt(1), default),
    ];

    private async Task AssertForeign(string problem)
    {
        var before = Files();
        await using (var store = new SqliteStore(StorePath))
        {
            foreach (var call in Calls(store, Blocks(1)[0]))
            {
                var refusal = await AssertRefused(RefusalKind.Invalid, call);
                Assert.Equal(StorePath, refusal.Place);
                Assert.Contains(problem, refusal.Problem, StringComparison.Ordinal);
            }
        }

        Assert.Equal(before, Files());
    }

    private List<string> Files() =>
    [
        .. Directory.GetFiles(_scratch.Folder, "*", SearchOption.AllDirectories).Order(StringComparer.Ordinal)
            .Select(file => $"{file} {Convert.ToHexString(SHA256.HashData(File.ReadAllBytes(file)))}"),
    ];

    private async Task Create(List<EventBlock> blocks)
    {
        await using var store = new SqliteStore(StorePath);
        Assert.True(await store.Append("a", blocks));
    }

    private void Execute(string sql) => Executed(StorePath, sql).Dispose();

    private void CopyWhileOpen(string path, string sql)
    {
        using var connection = Executed(path, sql);
        Copy(path, StorePath);
    }

    /// <summary>What a crash would leave of an open database.</summary>
    private static void Copy(string from, string to)
    {
        File.Copy(from, to);
        File.Copy(from + "-wal", to + "-wal");
    }

    private static SqliteConnection Executed(string path, string sql)
    {
        var connection = new SqliteConnection($"Data Source={path};Pooling=False");
        connection.Open();
        using var command = new SqliteCommand(sql, connection);
        command.ExecuteNonQuery();
        return connection;
    }
}
