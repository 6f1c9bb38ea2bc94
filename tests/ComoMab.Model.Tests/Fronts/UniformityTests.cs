using MathNet.Numerics.Distributions;

namespace ComoMab.Model.Tests;

public class UniformityTests
{
    private const int DrawsPerAction = 30;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Draws_pass_a_chi_squared_test_for_every_kind(bool byDiagram)
    {
        var random = new Random(4);
        foreach (var kind in new[] { SmallCase.List, SmallCase.Choose, SmallCase.Assign, SmallCase.Path })
        {
            var brute = Enumerable.Repeat(0, 5000).Select(_ => new BruteForce(random, SmallCase.Feasible(random, kind)))
                .First(IsTelling);
            var chooser = (byDiagram ? brute.Compile().AsIfLarger(keepDiagram: true) : brute.Compile()).NewChooser();
            var (values, excluded, weights) = (brute.Values, brute.Excluded, FirstObjective(brute));
            var arm = brute.Open.SelectMany(action => action.Arms).CountBy(arm => arm).MaxBy(arm => arm.Value).Key;

            Uniform(brute.Front(FrontKind.Super), stream => chooser.FromFront(values, excluded, Sampling.Auto, stream));
            Uniform(brute.Best(weights), stream => chooser.Best(values, weights, excluded, stream));
            Uniform(brute.Open, stream => chooser.Any(-1, excluded, stream));
            Uniform(
                brute.Open.FindAll(action => action.Arms.Contains(arm)), stream => chooser.Any(arm, excluded, stream));
        }
    }

    [Fact]
    public void Plain_subsets_are_drawn_uniformly_without_a_diagram()
    {
        var space = ActionSpace.Compile(
            new ChooseActions { MinCount = 2, MaxCount = 4 }, Sets.Plain(7), Sets.Objectives(1));
        var (all, chooser) = (space.Listed(100)!.ToList(), space.AsIfLarger(keepDiagram: false).NewChooser());

        Uniform(all, stream => chooser.Any(-1, [], stream));
        Uniform(all.FindAll(action => action.Arms.Contains(3)), stream => chooser.Any(3, [], stream));
        Uniform(
            all.FindAll(action => action.Arms is [0, _, _, _]),
            stream => chooser.Best([1, .5, .5, .5, .5, .5, .5], [1], [], stream));
    }

    private static double[] FirstObjective(BruteForce brute) => [.. brute.Objectives.Select((_, j) => j == 0 ? 1 : 0)];

    /// <summary>
    /// A front whose points have unequal counts, so that a draw that is uniform over points would fail.
    /// </summary>
    private static bool IsTelling(BruteForce brute) =>
        brute.Open.Count >= 12
        && brute.Open.SelectMany(action => action.Arms).CountBy(arm => arm).Any(arm => arm.Value >= 4)
        && brute.Best(FirstObjective(brute)).Count >= 3
        && brute.Front(FrontKind.Super).CountBy(brute.SumOf).DistinctBy(point => point.Value).Count() >= 2;

    /// <summary>With a level of 10⁻⁴ for each of about 35 tests, a sound engine fails on one seed in 300.</summary>
    private static void Uniform(List<Choice> actions, Func<SeededRandom, Draw?> draw)
    {
        var counts = actions.ToDictionary(action => action, _ => 0.0);
        for (var round = 0; round < actions.Count * DrawsPerAction; round++)
        {
            counts[draw(Sets.Stream(round))!.Value.Action]++;
        }

        var statistic = counts.Values.Sum(count => Math.Pow(count - DrawsPerAction, 2)) / DrawsPerAction;
        Assert.InRange(ChiSquared.CDF(actions.Count - 1, statistic), 0, 1 - 1e-4);
    }
}
