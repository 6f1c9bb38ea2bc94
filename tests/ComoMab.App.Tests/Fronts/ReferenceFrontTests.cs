using System.Text.Json;

namespace ComoMab.App.Tests;

public class ReferenceFrontTests
{
    [SkippableFact]
    public void Every_reference_front_matches()
    {
        var files = Directory.GetFiles(Folders.Reference("."), "*.expected.json", SearchOption.AllDirectories);
        Assert.NotEmpty(files);
        Assert.All(files, Check);
    }

    private static void Check(string file)
    {
        using var expected = JsonDocument.Parse(File.ReadAllBytes(file));
        var scenario = ScenarioFile.Read(file.Replace(".expected", "", StringComparison.Ordinal)).Unwrap();
        var space = ActionSpace.Compile(scenario.Actions, scenario.Arms, scenario.Objectives);
        var truth = TruthOf(scenario, space);
        foreach (var figure in expected.RootElement.EnumerateObject())
        {
            Action check = figure.Name switch
            {
                "actionCount" => () => Assert.Equal(figure.Value.GetString(), $"{space.ActionCount}"),
                "maxArmsPerAction" => () => Assert.Equal(figure.Value.GetInt32(), space.MaxArmsPerAction),
                "frontSize" => () => Assert.Equal(figure.Value.GetString(), $"{truth.Size}"),
                "minGap" => () => Assert.Equal(figure.Value.GetDouble(), truth.MinGap ?? double.NaN, 1e-8),
                "maxGap" => () => Assert.Equal(figure.Value.GetDouble(), truth.MaxGap ?? double.NaN, 1e-8),
                "points" => () => CheckPoints(figure.Value, truth.Super, scenario.Objectives),
                "paretoPoints" => () => CheckPoints(figure.Value, truth.Pareto, scenario.Objectives),
                _ => () => Assert.Fail($"The figure {figure.Name} is not checked."),
            };
            check();
        }
    }

    private static TrueFront TruthOf(Scenario scenario, ActionSpace space)
    {
        double[] Oriented(IEnumerable<IReadOnlyList<double>> rows) =>
            [.. rows.SelectMany(row => row.Zip(scenario.Objectives, (mean, objective) => mean * objective.Sign))];
        if (scenario.Environment is not AudienceRewards { Diversity: Diversity.Cosine } audience)
        {
            return TrueFront.Of(space, Oriented(scenario.Arms.Select(arm => arm.Means!)));
        }

        var actions = space.Listed(Limits.ListedActions)!;
        return TrueFront.Of(
            ActionSpace.OfSingletons(actions.Count, scenario.Objectives),
            Oriented(actions.Select(action => CosineDiversity.MeansOf(audience, action.Arms))));
    }

    private static void CheckPoints(JsonElement expected, Front? front, IReadOnlyList<Objective> objectives)
    {
        Assert.NotNull(front);
        Assert.Equal(expected.GetArrayLength(), front.Points.Count);
        foreach (var value in expected.Deserialize<double[][]>()!)
        {
            Assert.Contains(front.Points, point => objectives.Index().All(objective =>
                Math.Abs((point.Value[objective.Index] * objective.Item.Sign) - value[objective.Index])
                <= 1e-6 * objective.Item.Width));
        }
    }
}
