namespace ComoMab.Model.Tests;

public class FrontTests
{
    [Fact]
    public void The_super_front_keeps_a_point_that_is_only_weakly_beaten()
    {
        var truth = TrueFront.Of(ActionSpace.OfSingletons(4, Sets.Objectives(2, 0, 4)), [2, 1, 1, 2, 1, 1, 0, 0.5]);

        Assert.Equal([[2, 1], [1, 2], [1, 1]], truth.Super!.Points.Select(point => point.Value.ToArray()));
        Assert.Equal([[2, 1], [1, 2]], truth.Pareto!.Points.Select(point => point.Value.ToArray()));
        Assert.Equal((0.25, 0.25), (truth.MinGap, truth.MaxGap));
    }

    [Theory]
    [InlineData(1e-7)]
    [InlineData(1)]
    [InlineData(1e12)]
    public void A_tenth_and_two_tenths_tie_with_three_tenths(double unit)
    {
        WeightedArm[][] items = [[new() { Arm = "a0" }, new() { Arm = "a1" }], [new() { Arm = "a2" }]];
        var space = ActionSpace.Compile(new ListActions { Items = items }, Sets.Plain(3), Sets.Objectives(1, 0, unit));

        var point = Assert.Single(
            Front.Estimated(space, [.1 * unit, .2 * unit, .3 * unit], [], FrontKind.Super)!.Points);

        Assert.Equal(2, point.ActionCount);
        Assert.Equal(0.3, point.Value[0] / unit, 1e-15);
    }

    [Fact]
    public void A_weight_for_each_objective_applies_to_that_objective()
    {
        WeightedArm[][] items = [[new() { Arm = "a0", Weights = [0.5, 2] }], [new() { Arm = "a0" }]];
        var space = ActionSpace.Compile(new ListActions { Items = items }, Sets.Plain(1), Sets.Objectives(2));

        Assert.Equal([[.3, .1], [.15, .2]], TrueFront.Of(space, [.3, .1]).Super!.Points.Select(p => p.Value.ToArray()));
        Assert.Equal(2, space.MaxWeight);
    }

    [Fact]
    public void Weights_are_per_range_width_and_tie_exactly()
    {
        var space = ActionSpace.OfSingletons(3, [new() { Name = "liked" }, new() { Name = "minutes", High = 60 }]);

        Assert.Equal(2, space.NewChooser().Best([.1, 0, 0, 18, 0, 17], [3, 1], [], Sets.Stream(1))?.Among);
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void Equal_points_stay_together_at_every_size(int dimensions)
    {
        foreach (var count in new[] { 2, 3, 9, ActionTable.Small - 1, ActionTable.Small, ActionTable.Small + 1, 5000 })
        {
            var space = ActionSpace.OfSingletons(count, Sets.Objectives(dimensions));
            double[] values =
                [.. Enumerable.Range(0, count * dimensions).Select(i => i / dimensions % 2 == 0 ? .7 : .2)];

            var draw = space.NewChooser().FromFront(values, [], Sampling.Uniform, Sets.Stream(count))!.Value;

            Assert.Equal(((count + 1) / 2, 0), ((int?)draw.Among, draw.Action.Item % 2));
            Assert.Equal((count + 1) / 2, Assert.Single(TrueFront.Of(space, values).Pareto!.Points).ActionCount);
        }
    }

    [Fact]
    public void A_minimised_objective_prefers_less()
    {
        var space = ActionSpace.OfSingletons(
            2, [new() { Name = "liked" }, new() { Name = "ms", Goal = Goal.Min, High = 250 }]);

        Assert.Equal([0.9, -200], Assert.Single(TrueFront.Of(space, [0.9, -200, 0.8, -210]).Super!.Points).Value);
    }

    [Fact]
    public void A_detour_of_cheaper_hops_is_not_on_the_front()
    {
        var space = ActionSpace.Compile(
            new PathActions { Source = "s", Target = "t" },
            Sets.Edges("st sa ab bt ax"),
            Sets.Objectives(2, 0, 10, Goal.Min));
        var truth = TrueFront.Of(space, [-3, -3, -2, -2, -2, -2, -2, -2, 0, 0]);

        Assert.Equal([0], Assert.Single(truth.Super!.Points).Example.Arms);
        Assert.Equal(0.3, truth.GapOf(space.Find([3, 1, 2])!.Value));
        Assert.False(space.IsInSomeAction(4));
    }

    [Fact]
    public void Indices_far_outside_the_range_still_compare()
    {
        var space = ActionSpace.Compile(ChooseActions.Exactly(3), Sets.Plain(30), Sets.Objectives(2));
        double[] values =
            [.. Enumerable.Range(0, 60).Select(i => i < 2 ? double.PositiveInfinity : 1e5 - (i / 2 * 1e-6))];
        foreach (var chooser in new[] { space.NewChooser(), space.AsIfLarger(keepDiagram: true).NewChooser() })
        {
            Assert.Equal(
                new Draw(space.Find([0, 1, 2])!.Value, 1, false),
                chooser.FromFront(values, [], Sampling.Auto, Sets.Stream(1)));
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(7)]
    public void Vector_and_scalar_rounding_agree(int dimensions)
    {
        var random = new Random(dimensions);
        var grid = new Grid([.. Sets.Objectives(dimensions).Select((o, j) => o with { High = Math.Pow(30, j) })], 5, 1);
        double[] values = [.. Enumerable.Range(0, 101 * dimensions).Select(_ => random.Next(3) == 0
            ? (random.Next(-50, 50) + 0.5) / 1e9
            : (random.NextDouble() - .5) * Math.Pow(10, random.Next(20)))];
        var steps = new long[values.Length];

        grid.Round(values, steps);

        Assert.Equal(values.Select((value, index) => grid.Round(value, index % dimensions)), steps);
    }

    [Theory]
    [InlineData(2, 40)]
    [InlineData(3, 24)]
    [InlineData(5, 16)]
    public void Bounds_change_no_front_of_a_knapsack_too_large_to_list(int dimensions, int items)
    {
        var random = new Random(items);
        var prices = Enumerable.Range(0, items).Select(_ => (decimal)random.Next(1, 30));
        var space = Sets.Knapsack(prices, 7 * items, Sets.Objectives(dimensions, 0, 20)).AsIfLarger(keepDiagram: true);
        double[] values = [.. Enumerable.Range(0, items * dimensions).Select(_ => random.Next(20))];
        var terms = new TermValues(space).Set(values, []);
        foreach (var margin in new[] { 0, 200_000_000 })
        {
            var dominance = DominanceRule.By(FrontKind.Super, margin, dimensions);
            var (plain, bounded) = (new FrontSearch(dimensions), new FrontFinder(space, space.Diagram!));

            Assert.True(plain.Run(space.Diagram!, terms.Values, dominance, new WorkBudget(WorkBudget.TrueFront), null));
            Assert.True(bounded.FindPoints(terms, dominance, new WorkBudget(WorkBudget.TrueFront)));
            Assert.Equal(plain.Points, bounded.Points);
        }
    }

    [Fact]
    public void Deeper_scouting_keeps_what_was_known_and_finds_most_of_a_front_of_opposed_objectives()
    {
        const int Items = 24;
        var random = new Random(1);
        var prices = Enumerable.Range(0, Items).Select(_ => (decimal)random.Next(1, 30));
        var space = Sets.Knapsack(prices, 7 * Items, Sets.Objectives(3));
        var pairs = Enumerable.Range(0, Items).Select(_ => (X: random.NextDouble(), Y: random.NextDouble()));
        var terms = new TermValues(space).Set([.. pairs.SelectMany(p => new[] { p.X, p.Y, 1 - ((p.X + p.Y) / 2) })], []);
        var (search, completions, budget) = (new FrontSearch(3), new CompletionBounds(3, 3), new WorkBudget(WorkBudget.TrueFront));
        Assert.True(search.Run(space.Diagram!, terms.Values, DominanceRule.By(FrontKind.Pareto, 0, 3), budget, null));
        var front = SetOf(search.Points.ToArray());
        completions.Prepare(space.Diagram!, terms.Values, new bool[Items], space.MaxArmsPerAction);
        var scout = new RoughSearch(search, completions, 3);

        var corners = scout.First(space.Diagram!, terms.Values, budget)!;
        var first = SetOf(scout.Known);
        Assert.NotNull(scout.Deeper(corners, space.Diagram!, terms.Values, budget));
        var deeper = SetOf(scout.Known);

        Assert.InRange(first.Intersect(front).Count(), 1, front.Count * 0.8);
        Assert.Subset(deeper, first.Intersect(front).ToHashSet());
        Assert.InRange(deeper.Intersect(front).Count(), front.Count * 0.95, front.Count);

        static HashSet<(long, long, long)> SetOf(long[] points) => [.. points.Chunk(3).Select(p => (p[0], p[1], p[2]))];
    }
}
