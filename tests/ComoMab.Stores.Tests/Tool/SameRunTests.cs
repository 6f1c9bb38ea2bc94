using static ComoMab.Stores.Tests.ToolProcess;

namespace ComoMab.Stores.Tests;

/// <summary>Changing the store changes nothing else.</summary>
public sealed class SameRunTests
{
    private static readonly string Scenario = Path.Combine(Folders.Repository, "examples/scenarios/wireless.json");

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

    /// <summary>The file holds 200 rounds of the scenario. Stores like it must stay readable for good.</summary>
    [Fact]
    public async Task A_SQLite_file_of_schema_1_verifies_and_goes_on()
    {
        using var scratch = new Scratch();
        var store = scratch.PathOf("store.db");
        File.Copy(Path.Combine(Folders.Repository, "tests/ComoMab.Stores.Tests/Sqlite/schema-1.db"), store);
        Assert.Equal(
            "7335c07063fcc447f8376b70f8cc2a7736a719b3dc20a5c2a717e5726c1b08c0",
            await HeadAsync(store, "verify", "fixture"));
        string[] run = ["run", Scenario, "--id", "fixture", "--rounds", "300"];
        // A new run is written in a newer format, so only its decisions and rewards are the same.
        var anew = await JsonAsync(":memory:", run);
        var resumed = await JsonAsync(store, run);
        Assert.All(["regret", "meanReward", "arms"], (string field) =>
            Assert.Equal($"{anew.GetProperty(field)}", $"{resumed.GetProperty(field)}"));
        Assert.Equal(resumed.GetProperty("head").GetString(), await HeadAsync(store, "verify", "fixture"));
    }

    /// <summary>The run is stored by two processes, so that the second must read what the first has left.</summary>
    private static async Task AssertSameAsInMemory(string store)
    {
        var id = $"t{Guid.NewGuid():N}";
        var expected = await HeadAsync(":memory:", "run", Scenario, "--id", id, "--rounds", "2500");
        Assert.NotEqual(expected, await HeadAsync(store, "run", Scenario, "--id", id, "--rounds", "2200"));
        Assert.Equal(expected, await HeadAsync(store, "run", Scenario, "--id", id, "--rounds", "2500"));
        Assert.Equal(expected, await HeadAsync(store, "verify", id));
    }

    private static async Task<string?> HeadAsync(string store, params string[] arguments) =>
        (await JsonAsync(store, arguments)).GetProperty("head").GetString();
}
