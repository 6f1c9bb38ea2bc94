using ComoMab.Stores.Sqlite;

namespace ComoMab.Stores.Tests;

public sealed class SqliteStoreTests : StoreContract
{
    private Scratch Scratch { get; } = new();

    public override async Task DisposeAsync()
    {
        await base.DisposeAsync();
        Scratch.Dispose();
    }

    protected override IEventStore Connect() => new SqliteStore(Scratch.PathOf("runs é %41 #1.db"));
}
