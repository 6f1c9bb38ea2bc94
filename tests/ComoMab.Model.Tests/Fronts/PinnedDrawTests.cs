using System.Security.Cryptography;
using System.Text;

namespace ComoMab.Model.Tests;

/// <summary>Stored runs are verified by drawing again, so a draw that changes needs a new engine version.</summary>
public class PinnedDrawTests
{
    [Theory]
    [InlineData("table", "d417cd94752a")]
    [InlineData("subsets", "32e7e065706f")]
    [InlineData("knapsack", "0dc347d39b1e")]
    [InlineData("assignment", "d8a1efe27e94")]
    [InlineData("grid", "e4f9c064efd6")]
    [InlineData("large subsets", "808da668d637")]
    [InlineData("large knapsack", "5bb3336ac38f")]
    [InlineData("large assignment", "84396271a6af")]
    [InlineData("large grid", "8d604e00ffd6")]
    public void The_first_version_draws_what_it_always_drew(string kind, string fingerprint)
    {
        var (set, arms) = Make(kind);
        var chooser = ActionSpace.Compile(set, arms, Sets.Objectives(2, -1, 0)).NewChooser();
        var draws = new List<Draw?>();
        for (var round = 0; round < 4; round++)
        {
            var (stream, levels) = (Sets.Stream(round), round % 2 == 0 ? 4 : 1 << 20);
            double[] values =
                [.. Enumerable.Range(0, 2 * arms.Count).Select(_ => -1.0 * stream.NextBelow(levels) / levels)];
            bool[] excluded = round < 2 ? [] : [.. arms.Select((_, arm) => arm % 13 == 5)];
            draws.Add(chooser.FromFront(values, excluded, Sampling.Auto, stream));
            draws.Add(chooser.FromFront(values, excluded, Sampling.Weighted, stream));
            draws.Add(chooser.Best(values, [1, 0], excluded, stream));
            draws.Add(chooser.Any(-1, excluded, stream));
        }

        var text = string.Join(';', draws.Select(draw => $"{draw!.Value.Action.Arms} of {draw.Value.Among}"));
        Assert.Equal(fingerprint, Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)))[..12]);
    }

    private static (ActionSet Set, List<Arm> Arms) Make(string kind) => kind switch
    {
        "table" => (Sets.UsersToChannels, Sets.Pairs(3, 5)),
        "subsets" => (ChooseActions.Exactly(5), Sets.Plain(60)),
        "knapsack" => Knapsack(40, 1),
        "assignment" => (Sets.UsersToChannels, Sets.Pairs(8, 12)),
        "grid" => (Sets.Across(6), Sets.Grid(6)),
        "large subsets" => (ChooseActions.Exactly(30), Sets.Plain(20_000)),
        "large knapsack" => Knapsack(1000, 1000),
        "large assignment" => (Sets.UsersToChannels, Sets.Pairs(40, 40)),
        _ => (Sets.Across(20), Sets.Grid(20)),
    };

    private static (ActionSet, List<Arm>) Knapsack(int items, int scale) => (
        new ChooseActions { MinCount = 8, Budgets = [new() { Column = "weight", Max = 100 * scale }] },
        Sets.Arms("weight", Enumerable.Range(0, items).Select(i => new object[] { 1 + (i * 7919 % (30 * scale)) })));
}
