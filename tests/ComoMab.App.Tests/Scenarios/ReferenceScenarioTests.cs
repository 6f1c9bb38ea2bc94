using System.Text.Json;

namespace ComoMab.App.Tests;

public class ReferenceScenarioTests
{
    [SkippableFact]
    public void Every_reference_scenario_loads_and_survives_recording()
    {
        var paths = Directory.GetFiles(Folders.Reference("."), "*.json", SearchOption.AllDirectories)
            .Where(path => !path.EndsWith(".expected.json", StringComparison.Ordinal)).ToList();
        Assert.NotEmpty(paths);
        Assert.All(paths, path =>
        {
            var scenario = ScenarioFile.Read(path).Unwrap();
            Assert.Equal(scenario, Resolution.Resolve(scenario));
            Assert.Equal(scenario.AsRecorded(), Recording.RoundTrip(scenario));
            Assert.NotNull(Environments.Create(scenario));
        });
    }

    [SkippableTheory]
    [InlineData("movielens/cosine")]
    [InlineData("movielens/variance")]
    [InlineData("grenoble/grenoble-3")]
    [InlineData("paper/wireless")]
    public void The_true_means_give_the_reference_front_by_brute_force(string name)
    {
        var scenario = ScenarioFile.Read(Folders.Reference($"{name}.json")).Unwrap();
        using var expected = JsonDocument.Parse(File.ReadAllText(Folders.Reference($"{name}.expected.json")));
        var values = Subsets(0, scenario.Arms.Count, expected.RootElement.GetProperty("maxArmsPerAction").GetInt32())
            .Where(arms => scenario.Actions is not AssignActions assign
                || (AllDiffer(arms, assign.Each) && AllDiffer(arms, assign.To)))
            .Select(arms => scenario.Environment is AudienceRewards { Diversity: Diversity.Cosine } audience
                ? CosineDiversity.MeansOf(audience, new(arms))
                : [arms.Sum(arm => scenario.Arms[arm].Means![0]), arms.Sum(arm => scenario.Arms[arm].Means![1])])
            .ToList();

        var front = values.FindAll(a => !values.Exists(b => b[0] > a[0] + 1e-11 && b[1] > a[1] + 1e-11));

        Assert.Equal(expected.RootElement.GetProperty("actionCount").GetString(), $"{values.Count}");
        Assert.Equal(expected.RootElement.GetProperty("frontSize").GetString(), $"{front.Count}");
        Assert.All(expected.RootElement.GetProperty("points").EnumerateArray(), point => Assert.Contains(
            front, a => Math.Abs(a[0] - point[0].GetDouble()) + Math.Abs(a[1] - point[1].GetDouble()) < 1e-8));

        bool AllDiffer(int[] arms, string column) =>
            arms.DistinctBy(arm => scenario.Arms[arm].Cell(column)).Count() == arms.Length;
    }

    private static IEnumerable<int[]> Subsets(int from, int to, int count) => count == 0
        ? [[]]
        : Enumerable.Range(from, to - from)
            .SelectMany(first => Subsets(first + 1, to, count - 1).Select(int[] (rest) => [first, .. rest]));
}
