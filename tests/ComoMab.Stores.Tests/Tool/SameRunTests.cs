using static ComoMab.Stores.Tests.ToolProcess;

namespace ComoMab.Stores.Tests;

/// <summary>Changing the store changes nothing else.</summary>
public sealed class SameRunTests
{
    [Fact]
    public async Task SQLite_gives_the_head_hash_of_memory()
    {
        using var scratch = new Scratch();
        await AssertSameAsInMemory(scratch.PathOf("store.db"));
    }

    [SkippableFact]
    public async Task PostgreSQL_gives_the_head_hash_of_memory()
    {
        using var database = new TestDatabase();
        await AssertSameAsInMemory(database.Url);
    }

    [Fact]
    public async Task The_EventStoreDB_stand_in_gives_the_head_hash_of_memory()
    {
        await using var node = await new StandInNode().StartAsync();
        await AssertSameAsInMemory(node.Address);
    }

    [SkippableFact]
    public Task EventStoreDB_gives_the_head_hash_of_memory() => AssertSameAsInMemory(RealEventStoreDbTests.Server);

    /// <summary>The run is stored by two processes, so that the second must read what the first has left.</summary>
    private static async Task AssertSameAsInMemory(string store)
    {
        var id = $"t{Guid.NewGuid():N}";
        var scenario = Path.Combine(Folders.Repository, "examples", "scenarios", "wireless.json");
        var expected = await HeadAsync(":memory:", "run", scenario, "--id", id, "--rounds", "2500");
        Assert.NotEqual(expected, await HeadAsync(store, "run", scenario, "--id", id, "--rounds", "2200"));
        Assert.Equal(expected, await HeadAsync(store, "run", scenario, "--id", id, "--rounds", "2500"));
        Assert.Equal(expected, await HeadAsync(store, "verify", id));
    }

    private static async Task<string?> HeadAsync(string store, params string[] arguments) =>
        (await JsonAsync(store, arguments)).GetProperty("head").GetString();
}
