namespace ComoMab.Model.Tests;

public class FrontProperties
{
    [SeededProperty]
    public void Estimated_fronts_equal_brute_force(Draws draws)
    {
        var random = draws.Random();
        var brute = new BruteForce(random, SmallCase.Feasible(random));
        var space = Compile(brute, random);
        foreach (var kind in Enum.GetValues<FrontKind>())
        {
            brute.Check(Front.Estimated(space, brute.Values, brute.Excluded, kind), kind);
        }
    }

    [SeededProperty]
    public void True_fronts_and_gaps_equal_brute_force_on_fractions_that_no_grid_holds(Draws draws)
    {
        var random = draws.Random();
        var brute = new BruteForce(
            random, SmallCase.Feasible(random), random.GetItems([7, 10, 57], 1)[0], excludes: false);

        brute.Check(TrueFront.Of(Compile(brute, random), brute.Values));
    }

    [SeededProperty]
    public void A_challenger_leads_by_the_gap_and_adding_the_gap_reaches_the_front(Draws draws)
    {
        var random = draws.Random();
        var brute = new BruteForce(random, SmallCase.Feasible(random), excludes: false);
        var front = Front.Estimated(brute.Compile(), brute.Values, [], FrontKind.Super)!;
        foreach (var (action, gap) in brute.Open.Zip(brute.Gaps()).Take(20))
        {
            var challenger = front.Challenger(action);
            List<double> Raised(double by) => [.. brute.SumOf(action).Select(sum => (sum / 10.0) + (2 * by))];
            Assert.Equal(gap, challenger?.Lead ?? 0, 1e-9);
            Assert.DoesNotContain(front.Points, point => Dominance.SuperDominates(point.Value, Raised(gap + 1e-6)));
            Assert.True(challenger is not var (by, _) || Dominance.SuperDominates(by.Value, Raised(gap - 1e-6)));
        }
    }

    [SeededProperty]
    public void Fronts_do_not_depend_on_the_order_of_the_arms(Draws draws)
    {
        var random = draws.Random();
        var brute = new BruteForce(random, SmallCase.Feasible(random));
        var order = Enumerable.Range(0, brute.Case.Arms.Count).OrderBy(_ => random.Next()).ToList();
        var rows = brute.Values.Chunk(brute.Objectives.Count).ToList();
        var shuffled = ActionSpace.Compile(
            brute.Case.Set, order.ConvertAll(arm => brute.Case.Arms[arm]), brute.Objectives);

        var first = Front.Estimated(brute.Compile(), brute.Values, [], FrontKind.Super)!;
        var second = Front.Estimated(shuffled, [.. order.SelectMany(arm => rows[arm])], [], FrontKind.Super)!;

        Assert.NotEmpty(first.Points);
        Assert.Equal(
            first.Points.Select(p => (p.Value, p.ActionCount)), second.Points.Select(p => (p.Value, p.ActionCount)));
    }

    /// <summary>Half of the spaces are searched with bounds, as large ones are.</summary>
    private static ActionSpace Compile(BruteForce brute, Random random) =>
        random.Next(2) == 0 ? brute.Compile() : brute.Compile().AsIfLarger(keepDiagram: true);
}
