namespace ComoMab.Stores.Tests;

/// <summary>A change to a table is a change of format, so it must not pass unnoticed.</summary>
public sealed class ManualTests
{
    [Theory]
    [InlineData(Sqlite.BlockTable.Definition)]
    [InlineData(Sqlite.SnapshotTable.Definition)]
    [InlineData(Postgres.BlockTable.Definition)]
    [InlineData(Postgres.SnapshotTable.Definition)]
    public void The_manual_shows_each_table_as_it_is_created(string definition) => Assert.Contains(
        definition, File.ReadAllText(Path.Combine(Folders.Repository, "docs", "stores.md")), StringComparison.Ordinal);
}
