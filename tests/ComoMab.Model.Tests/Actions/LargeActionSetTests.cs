using System.Numerics;

namespace ComoMab.Model.Tests;

public class LargeActionSetTests
{
    // OEIS A007764.
    [Theory]
    [InlineData(4, 184, 14)]
    [InlineData(6, 1_262_816, 34)]
    [InlineData(8, 789_360_053_252, 62)]
    public void Paths_across_a_grid_are_counted(int side, long count, int longest)
    {
        var space = ActionSpace.Compile(Sets.Across(side), Sets.Grid(side), Sets.Objectives(1));
        Assert.Equal(((BigInteger?)count, longest), (space.ActionCount, space.MaxArmsPerAction));
    }

    [Fact]
    public void Short_paths_in_a_dense_graph_are_counted()
    {
        var pairs = from a in Enumerable.Range(0, 30) from b in Enumerable.Range(0, a) select new object[] { a, b };
        var paths = new PathActions { Source = "0", Target = "1", Directed = false, MaxHops = 3 };
        Assert.Equal(
            1 + 28 + (28 * 27),
            ActionSpace.Compile(paths, Sets.Arms("from to", pairs), Sets.Objectives(1)).ActionCount);
    }

    [Fact]
    public void A_budget_on_thirty_prices_with_many_digits_is_counted()
    {
        // No subset costs exactly half of an odd total, so just one of each subset and its complement fits.
        var random = new Random(1);
        long[] cents = [1, .. Enumerable.Range(0, 29).Select(_ => 2 * random.NextInt64(1_000_000_000))];
        var space = Sets.Knapsack(cents.Select(price => price / 100m), cents.Sum() / 200m, Sets.Objectives(2));

        Assert.Equal((1 << 29) - 1, space.ActionCount);
    }

    [Fact]
    public void A_refused_front_names_the_budget_that_makes_it_too_large()
    {
        var random = new Random(1);
        var arms = Sets.Arms("price", Enumerable.Range(0, 5000).Select(_ => new object[] { random.Next(1, 50_000) / 100m }));
        var scenario = new Scenario
        {
            Objectives = Sets.Objectives(2),
            Arms = [.. arms.Select(arm => arm with { Means = [random.NextDouble(), random.NextDouble()] })],
            Actions = new ChooseActions { Budgets = [new() { Column = "price", Max = 10_000 }] },
        };

        Assert.StartsWith(
            "Use fewer arms, or round the column \"price\"",
            Projections.FrontSummary.Super(scenario).ErrorValue.Remedy,
            StringComparison.Ordinal);
    }

    [Fact]
    public void Counts_pass_every_machine_word()
    {
        var arms = Sets.Arms("pair", Enumerable.Range(0, 600).Select(arm => new object[] { arm / 2 }));
        var set = new ChooseActions { GroupLimits = [new() { Column = "pair", Max = 1 }] };
        var chooser = ActionSpace.Compile(set, arms, Sets.Objectives(2)).NewChooser();

        var withArm = chooser.Any(7, [], Sets.Stream(1))!.Value;
        var tied = chooser.FromFront(new double[1200], [], Sampling.Uniform, Sets.Stream(2))!.Value;

        Assert.Equal(BigInteger.Pow(3, 299), withArm.Among);
        Assert.Contains(7, withArm.Action.Arms);
        Assert.Equal(BigInteger.Pow(3, 300) - 1, tied.Among);
        Assert.InRange(tied.Action.Arms.Count, 160, 240); // 200 are expected, with a deviation of 8.
    }

    [Theory]
    [InlineData("assign", 50)]
    [InlineData("path", 2499)]
    [InlineData("choose", 20)]
    public void An_oversized_set_gives_weighted_decisions_and_no_true_front(string kind, int mostArms)
    {
        var (set, arms) = kind switch
        {
            "assign" => (Sets.UsersToChannels, Sets.Pairs(50, 50)),
            "path" => (Sets.Across(50), Sets.Grid(50)),
            _ => ((ActionSet)ChooseActions.Exactly(20), Sets.Plain(100_000)),
        };
        var space = ActionSpace.Compile(set, arms, Sets.Objectives(2, goal: Goal.Min));
        var random = new Random(1);
        double[] values = [.. Enumerable.Range(0, 2 * arms.Count).Select(_ => 0.1 - random.NextDouble())];
        var (chooser, truth) = (space.NewChooser(), TrueFront.Of(space, values));

        var draw = chooser.FromFront(values, [], Sampling.Auto, Sets.Stream(1))!.Value;
        var refused = Assert.Throws<RefusalException>(
            () => chooser.FromFront(values, [], Sampling.Uniform, Sets.Stream(1)));

        Assert.Equal(new Draw(space.Find(draw.Action.Arms)!.Value, null, kind == "path"), draw);
        Assert.Equal((mostArms, arms.Count), (space.MaxArmsPerAction, space.UsableArmCount));
        Assert.Equal(RefusalKind.TooLarge, refused.Refusal.Kind);
        Assert.All<object?>(
            [truth.Super, truth.Pareto, truth.MaxGap, truth.MinGap, truth.GapOf(draw.Action)], Assert.Null);
    }

    [Fact]
    public void A_swollen_front_gives_a_weighted_action_that_is_still_on_it()
    {
        // Every action has the same sum of its two objectives, so all C(60, 10) are on the front, with distinct values.
        var random = new Random(2);
        double[] values =
            [.. Enumerable.Range(0, 60).Select(_ => random.Next(1 << 29) / 1e9).SelectMany(x => new[] { x, 1 - x })];
        var space = ActionSpace.Compile(ChooseActions.Exactly(10), Sets.Plain(60), Sets.Objectives(2));
        var byFirst = Enumerable.Range(0, 60).OrderBy(arm => values[2 * arm]).ToList();

        var draw = space.NewChooser().FromFront(values, [], Sampling.Auto, Sets.Stream(1))!.Value;

        Assert.Null(draw.Among);
        Assert.Contains(draw.Action, new[] { space.Find(byFirst[..10])!.Value, space.Find(byFirst[^10..])!.Value });
        Assert.Throws<RefusalException>(
            () => space.NewChooser().FromFront(values, [], Sampling.Uniform, Sets.Stream(1)));
        Assert.Null(Front.Estimated(space, values, [], FrontKind.Super));
    }

    [Fact]
    public void Optimisers_without_a_diagram_match_it_on_sets_too_large_to_list()
    {
        var random = new Random(3);
        for (var trial = 0; trial < 40; trial++)
        {
            var (set, arms) = trial % 5 == 0 ? (Sets.UsersToChannels, Sets.Pairs(8, 11)) : Limited(random);
            var space = ActionSpace.Compile(set, arms, Sets.Objectives(1, -100, 100));
            var levels = random.GetItems([2, 5, 100], 1)[0];
            double[] values = [.. arms.Select(_ => random.Next(-levels / 2, levels))];
            bool[] excluded = [.. arms.Select(_ => random.Next(8) == 0)];

            var expected = space.NewChooser().Best(values, [1], excluded, Sets.Stream(trial))!.Value;
            var found = space.AsIfLarger(keepDiagram: false).NewChooser()
                .Best(values, [1], excluded, Sets.Stream(trial))!.Value;

            Assert.NotNull(expected.Among);
            Assert.Equal(found.Action, space.Find(found.Action.Arms));
            Assert.DoesNotContain(found.Action.Arms, arm => excluded[arm]);
            Assert.Equal(expected.Action.Arms.Sum(arm => values[arm]), found.Action.Arms.Sum(arm => values[arm]));
        }
    }

    private static (ActionSet, List<Arm>) Limited(Random random)
    {
        var rows = Enumerable.Range(0, 60).Select(arm => new object[] { random.Next(1, 20), random.Next(12), arm % 3 });
        GroupLimit[] groups = [new() { Column = "g", Max = random.Next(1, 3) }, new() { Column = "h", Max = 3 }];
        var set = new ChooseActions
        {
            MinCount = random.Next(1, 7),
            MaxCount = random.Next(2) == 0 ? null : 7,
            Budgets = random.Next(3) == 0 ? [] : [new() { Column = "cost", Max = random.Next(40, 80) }],
            GroupLimits = [.. groups.Where(_ => random.Next(3) > 0)],
        };
        return (set, Sets.Arms("cost g h", rows));
    }
}
