using ComoMab.Stores.Postgres;
using static ComoMab.Stores.Tests.Histories;

namespace ComoMab.Stores.Tests;

public sealed class PostgresStoreTests : StoreContract
{
    private readonly Lazy<TestDatabase> _database = new(() => new TestDatabase());

    private TestDatabase Database => _database.Value;

    public override async Task DisposeAsync()
    {
        await base.DisposeAsync();
        if (_database.IsValueCreated)
        {
            Database.Dispose();
        }
    }

    [SkippableFact]
    public async Task Reading_creates_nothing_and_rivals_may_create_the_schema_at_once()
    {
        Assert.Empty(await Open().ListAsync(default));
        Assert.Equal(0L, Database.Run("SELECT count(*) FROM pg_namespace WHERE nspname = 'comomab'"));
        Database.Administer($"ALTER DATABASE {Database.Name} SET default_transaction_isolation = serializable");
        var stores = Enumerable.Range(0, 6).Select(_ => Open()).ToList();
        await Task.WhenAll(stores.Select(store => store.ListAsync(default)));
        await Task.WhenAll(stores.Select((store, rival) => store.Append($"r{rival}", Blocks(2))));
        Assert.Equal(6, (await Open().ListAsync(default)).Count);
    }

    [SkippableTheory]
    [InlineData("CREATE TABLE comomab.blocks (x int)", "not a ComoMab store")]
    [InlineData("CREATE TABLE comomab.schema_version AS SELECT 2 AS version", "version \"2\"")]
    public async Task Another_schema_is_refused_and_left_alone(string sql, string problem)
    {
        Database.Run($"CREATE SCHEMA comomab; {sql}");
        await AssertRefused(RefusalKind.Invalid, () => Open().Read(Run));
        var refusal = await AssertRefused(RefusalKind.Invalid, () => Open().Append(Run, Blocks(1)));
        Assert.Contains(problem, refusal.Problem, StringComparison.Ordinal);
        Assert.Equal(1L, Database.Run("SELECT count(*) FROM pg_tables WHERE schemaname = 'comomab'"));
    }

    [SkippableFact]
    public async Task A_read_only_database_is_read_and_takes_appends_again_later()
    {
        var (store, blocks) = (Open(), Blocks(2));
        await store.Append(Run, blocks[0]);
        Database.Administer($"ALTER DATABASE {Database.Name} SET default_transaction_read_only = on");
        await store.AssertHolds(Run, blocks[..1]);
        var refusal = await AssertRefused(RefusalKind.StoreUnavailable, () => store.Append(Run, blocks[1]));
        Assert.Contains("read-only", refusal.Problem, StringComparison.Ordinal);
        Database.Administer($"ALTER DATABASE {Database.Name} RESET ALL");
        Assert.True(await store.Append(Run, blocks[1]));
    }

    [SkippableFact]
    public async Task A_connection_cut_in_an_append_stores_nothing()
    {
        var (store, blocks) = (Open(), Blocks(20, 2, 40_000));
        var source = blocks.Then(() => Task.Run(() => Database.Administer("SELECT 1")));
        await AssertRefused(RefusalKind.StoreUnavailable, () => store.AppendAsync(Run, 0, source, default));
        Assert.Empty(await store.Read(Run));
        Assert.True(await store.Append(Run, blocks));
    }

    [SkippableFact]
    public async Task Appends_are_durable_on_a_server_that_defers_commits()
    {
        var blocks = Blocks(2);
        await Open().Append(Run, blocks[0]);
        Database.Run("ALTER TABLE comomab.blocks ADD setting text DEFAULT current_setting('synchronous_commit')");
        Database.Administer($"ALTER DATABASE {Database.Name} SET synchronous_commit = off");
        await Open().Append(Run, blocks[1]);
        Assert.Equal("on", Database.Run("SELECT setting FROM comomab.blocks WHERE first_position = 3"));
    }

    [SkippableFact]
    public async Task A_long_append_outlasts_the_time_limit_on_statements()
    {
        var blocks = Blocks(3);
        await Open().Append(Run + "-other", blocks);
        Database.Administer($"ALTER DATABASE {Database.Name} SET statement_timeout = '1s'");
        var slow = blocks[..2].Then(() => Task.Delay(1500)).Concat(blocks[2..].ToAsyncEnumerable());
        Assert.True(await Open().AppendAsync(Run, 0, slow, default));
        await Open().AssertHolds(Run, blocks);
    }

    [SkippableFact]
    public async Task Behind_PgBouncer_no_setting_reaches_the_next_client()
    {
        const string Settings = "SELECT string_agg(name || setting, ' ' ORDER BY name) FROM pg_settings WHERE name NOT LIKE 'plpgsql%'";
        using var pooler = await Daemon.PgBouncerAsync(new PostgresAddress(Database.Url).Settings);
        var (url, blocks) = ($"postgres://comomab@127.0.0.1:{pooler.Port}/pooled", Blocks(3));
        var (store, before) = (Owned(new PostgresStore(url)), TestDatabase.Run(url, Settings));
        Assert.True(await store.Append(Run, blocks));
        await store.SaveSnapshotAsync(Run, SnapshotAt(1), default);
        await store.AssertHolds(Run, blocks);
        Assert.True(await store.DeleteAsync(Run, null, default));
        Assert.Equal(before, TestDatabase.Run(url, Settings));
    }

    [SkippableFact]
    public async Task A_dropped_snapshot_table_is_an_empty_cache()
    {
        var (store, blocks) = (Owned(new PostgresStore(Database.Url)), Blocks(2));
        await store.Append(Run, blocks[0]);
        Database.Run("DROP TABLE comomab.snapshots");
        await store.SaveSnapshotAsync(Run, SnapshotAt(1), default);
        Assert.Null(await store.FindSnapshotAsync(Run, 9, default));
        Assert.True(await store.Append(Run, blocks[1]));
    }

    [SkippableFact]
    public async Task Of_several_hosts_the_live_one_is_used()
    {
        using var dead = new DeadPort();
        var hosts = $"127.0.0.1:{dead.Port},{new PostgresAddress(Database.Url).Settings.Host}";
        Assert.True(await Owned(new PostgresStore($"{Database.Url}&host={hosts}")).Append(Run, Blocks(1)));
        await Open().AssertHolds(Run, Blocks(1));
    }

    [SkippableFact]
    public async Task An_unknown_user_is_refused_without_the_password()
    {
        var store = Owned(new PostgresStore($"{Database.Url}&user=stranger&password=hunter2"));
        var failure = await Assert.ThrowsAsync<RefusalException>(() => store.Read(Run));
        Assert.Contains("refused the user", failure.Refusal.Problem, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", failure.ToString(), StringComparison.Ordinal);
    }

    protected override IEventStore Connect() => new PostgresStore(Database.Url);
}
