using System.Numerics;

namespace ComoMab.Model.Tests;

/// <summary>Fronts of subsets whose budgets have too many digits for a diagram.</summary>
public class BracketTests
{
    [SeededProperty]
    public void Estimated_fronts_equal_brute_force(Draws draws)
    {
        var random = draws.Random();
        var brute = new BruteForce(random, Budgeted(random));
        var space = brute.Compile().AsIfLarger(keepDiagram: false);
        foreach (var kind in Enum.GetValues<FrontKind>())
        {
            brute.Check(Front.Estimated(space, brute.Values, brute.Excluded, kind), kind);
        }
    }

    [SeededProperty]
    public void True_fronts_and_gaps_equal_brute_force(Draws draws)
    {
        var random = draws.Random();
        var brute = new BruteForce(random, Budgeted(random), random.GetItems([7, 10, 57], 1)[0], excludes: false);

        brute.Check(TrueFront.Of(brute.Compile().AsIfLarger(keepDiagram: false), brute.Values));
    }

    [Theory]
    [InlineData(1, 100)]
    [InlineData(2, 100)]
    [InlineData(3, 40)]
    public void Digits_that_change_no_action_change_no_front(int dimensions, int items)
    {
        // The small change of all the prices adds up to less than 1, so the same subsets fit either budget.
        var random = new Random(dimensions);
        int[] whole = [.. Enumerable.Range(0, items).Select(_ => random.Next(1, 60))];
        var rough = Sets.Knapsack(whole.Select(price => (decimal)price), 12 * items, Sets.Objectives(dimensions));
        var fine = Sets.Knapsack(
            whole.Select(price => price + (random.Next(9999) / 1e6m)), (12 * items) + .999999m, Sets.Objectives(dimensions));
        double[] values = [.. Enumerable.Range(0, items * dimensions).Select(_ => random.Next(100) / 100.0)];

        var (expected, found) = (TrueFront.Of(rough, values), TrueFront.Of(fine, values));

        Assert.NotNull(rough.Diagram);
        Assert.Null(fine.Diagram);
        Assert.Equal(
            expected.Super!.Points.Select(point => (point.Value, point.ActionCount)),
            found.Super!.Points.Select(point => (point.Value, point.ActionCount)));
        Assert.Equal((expected.MinGap!.Value, expected.MaxGap!.Value), (found.MinGap!.Value, found.MaxGap!.Value));
    }

    [Fact]
    public void Tied_actions_are_counted_past_every_machine_word()
    {
        // One of two dear items fits, and with it any of 70 that are free and worth nothing.
        var space = Sets.Knapsack([.6m, .7m, .. new decimal[70]], 1, Sets.Objectives(2)).AsIfLarger(keepDiagram: false);

        var front = TrueFront.Of(space, [1, .5, .5, 1, .. new double[140]]).Pareto!;

        Assert.Equal([BigInteger.One << 70, BigInteger.One << 70], front.Points.Select(point => point.ActionCount));
    }

    /// <summary>A case in which a budget rules some subset out.</summary>
    private static SmallCase Budgeted(Random random) => Enumerable.Repeat(random, 1000)
        .Select(_ => SmallCase.Feasible(random, SmallCase.Choose))
        .First(small => ActionSpace.Compile(small.Set, small.Arms, Sets.Objectives(1)).Bracket is not null);
}
