namespace ComoMab.Model.Tests;

public class ChooserProperties
{
    [SeededProperty]
    public void Every_draw_is_among_the_right_actions_from_a_list_and_from_a_diagram(Draws draws)
    {
        var random = draws.Random();
        var brute = new BruteForce(random, SmallCase.Feasible(random));
        var (values, excluded, space) = (brute.Values, brute.Excluded, brute.Compile());
        var (front, weights, arm) = (brute.Front(FrontKind.Super), Weights(random, brute), random.Next(space.ArmCount));
        foreach (var chooser in new[] { space.NewChooser(), space.AsIfLarger(keepDiagram: true).NewChooser() })
        {
            foreach (var stream in Enumerable.Range(0, 4).Select(round => Sets.Stream(round)))
            {
                Check(front, chooser.FromFront(values, excluded, Sampling.Uniform, stream), uniform: true);
                Check(front, chooser.FromFront(values, excluded, Sampling.Weighted, stream), uniform: false);
                Check(brute.Open, chooser.Any(-1, excluded, stream), uniform: true);
                Check(With(brute, arm), chooser.Any(arm, excluded, stream), uniform: true);
                Check(brute.Best(weights), chooser.Best(values, weights, excluded, stream), uniform: true);
            }
        }

        Assert.Subset(front.ToHashSet(), brute.Best(weights).ToHashSet());
    }

    [SeededProperty]
    public void Subsets_without_a_diagram_are_still_the_best(Draws draws) =>
        CheckWithoutDiagram(draws.Random(), SmallCase.Choose);

    [SeededProperty]
    public void Assignments_without_a_diagram_are_still_the_best(Draws draws) =>
        CheckWithoutDiagram(draws.Random(), SmallCase.Assign);

    [SeededProperty]
    public void Assignments_under_limits_without_a_diagram_are_still_the_best(Draws draws) =>
        CheckWithoutDiagram(draws.Random(), SmallCase.LimitedAssign);

    [SeededProperty]
    public void Paths_without_a_diagram_are_still_the_best(Draws draws) =>
        CheckWithoutDiagram(draws.Random(), SmallCase.Path);

    [SeededProperty]
    public void A_draw_does_not_depend_on_earlier_calls(Draws draws)
    {
        var random = draws.Random();
        var brute = new BruteForce(random, SmallCase.Feasible(random));
        var space = random.Next(2) == 0 ? brute.Compile() : brute.Compile().AsIfLarger(keepDiagram: true);
        var (used, weights) = (space.NewChooser(), Weights(random, brute));
        Func<Chooser, double[], bool[], Draw?>[] calls =
        [
            (chooser, values, excluded) => chooser.FromFront(values, excluded, Sampling.Auto, Sets.Stream(1)),
            (chooser, values, excluded) => chooser.FromFront(values, excluded, Sampling.Weighted, Sets.Stream(2)),
            (chooser, values, excluded) => chooser.Best(values, weights, excluded, Sets.Stream(3)),
            (chooser, _, excluded) => chooser.Any(0, excluded, Sets.Stream(4)),
        ];
        foreach (var call in random.GetItems(calls, 8))
        {
            var (values, excluded) = (brute.Values, random.Next(2) == 0 ? brute.Excluded : []);
            random.Shuffle(values);
            Assert.Equal(call(space.NewChooser(), values, excluded), call(used, values, excluded));
        }
    }

    private static void CheckWithoutDiagram(Random random, Func<Random, SmallCase> kind)
    {
        var small = SmallCase.Feasible(random, kind);
        var isPath = small.Set is PathActions;
        var brute = new BruteForce(random, small, costs: isPath);
        var (values, excluded, space) = (brute.Values, brute.Excluded, brute.Compile().AsIfLarger(keepDiagram: false));
        var (chooser, weights, arm) =
            (space.NewChooser(), Weights(random, brute), isPath ? -1 : random.Next(space.ArmCount));

        var draw = chooser.FromFront(values, excluded, Sampling.Auto, Sets.Stream(1));

        Check(brute.Front(FrontKind.Super), draw, uniform: false);
        Check(brute.Best(weights), chooser.Best(values, weights, excluded, Sets.Stream(2)), uniform: null);
        Check(brute.Open, chooser.Any(-1, excluded, Sets.Stream(3)), uniform: null);
        Check(With(brute, arm), chooser.Any(arm, excluded, Sets.Stream(4)), uniform: null);
        Assert.Equal(isPath, draw?.Clamped ?? isPath);
        Assert.InRange(space.MaxArmsPerAction, small.Actions.Max(action => action.Arms.Count), int.MaxValue);
        Assert.All(
            small.Actions.SelectMany(action => action.Arms).Distinct(),
            used => Assert.True(space.IsInSomeAction(used)));
        Assert.Equal(small.Actions.Count, space.ActionCount ?? small.Actions.Count);
        if (small.Set is AssignActions { Budgets: [] } or PathActions { Directed: false, MaxHops: null })
        {
            Assert.Equal(small.Actions.SelectMany(action => action.Arms).Distinct().Count(), space.UsableArmCount);
        }
    }

    private static List<Choice> With(BruteForce brute, int arm) =>
        brute.Open.FindAll(action => arm < 0 || action.Arms.Contains(arm));

    private static double[] Weights(Random random, BruteForce brute)
    {
        double[] weights = [.. brute.Objectives.Select(_ => random.Next(4))];
        weights[random.Next(weights.Length)]++;
        return weights;
    }

    /// <summary>Checks a draw. Where it need not be uniform, a count that it does claim must still be right.</summary>
    private static void Check(List<Choice> expected, Draw? draw, bool? uniform)
    {
        Assert.Equal(expected.Count == 0, draw is null);
        if (draw is var (action, among, _))
        {
            Assert.Contains(action, expected);
            Assert.Equal(uniform ?? among is not null ? expected.Count : null, (int?)among);
        }
    }
}
