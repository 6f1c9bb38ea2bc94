namespace ComoMab.Stores.Tests;

public sealed class InMemoryStoreTests : StoreContract
{
    private InMemoryStore Store { get; } = new();

    protected override IEventStore Connect() => Store;
}
