using System.Text.Json.Nodes;

namespace ComoMab.App.Tests;

public sealed class BuiltInExamplesTests : IDisposable
{
    private readonly Scratch _scratch = new();

    public static TheoryData<string> Names => [.. BuiltInExamples.All.Select(example => example.Name)];

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [MemberData(nameof(Names))]
    public void An_example_is_written_with_all_that_it_names(string name)
    {
        var folder = _scratch.PathOf("new folder");

        var paths = BuiltInExamples.Write(name, folder);

        Assert.Equal(Path.Combine(folder, $"{name}.json"), paths[0]);
        Assert.Equal(Directory.GetFiles(folder).Order(), paths.Order());
        Assert.NotEmpty(ScenarioFile.Read(paths[0]).Unwrap().Arms);
        Assert.Contains(Path.Combine(folder, (string)JsonNode.Parse(File.ReadAllText(paths[0]))!["$schema"]!), paths);
    }

    [Fact]
    public void Every_scenario_in_the_folder_is_listed() => Assert.Equal(
        Directory.GetFiles(Path.Combine(Folders.Repository, "examples", "scenarios"), "*.json")
            .Select(Path.GetFileNameWithoutExtension).Order(),
        BuiltInExamples.All.Select(example => example.Name).Order());

    [Fact]
    public void Writing_again_is_harmless() =>
        Assert.Equal(
            BuiltInExamples.Write("routing", _scratch.Folder), BuiltInExamples.Write("routing", _scratch.Folder));

    [Fact]
    public void A_file_of_the_user_is_never_overwritten()
    {
        var mine = _scratch.Write("routing-links.csv", "mine");

        var refused = Assert.Throws<RefusalException>(() => BuiltInExamples.Write("routing", _scratch.Folder));

        Assert.Equal((mine, "mine"), (refused.Refusal.Place, File.ReadAllText(mine)));
        Assert.Equal([mine], Directory.GetFiles(_scratch.Folder));
    }

    [Fact]
    public void An_unknown_example_or_an_unusable_folder_is_refused()
    {
        Assert.Contains(
            "Did you mean \"wireless\"?",
            Assert.Throws<RefusalException>(() => BuiltInExamples.Write("wirless", _scratch.Folder)).Message);
        Assert.Contains(
            "cannot be written",
            Assert.Throws<RefusalException>(
                () => BuiltInExamples.Write("wireless", _scratch.Write("file", ""))).Message);
    }
}
