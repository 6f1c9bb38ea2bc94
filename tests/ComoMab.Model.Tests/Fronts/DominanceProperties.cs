using static ComoMab.Model.Dominance;

namespace ComoMab.Model.Tests;

/// <summary>The laws of dominance, stated on the code that decides: one action beats another if it keeps that one off the front.</summary>
public class DominanceProperties
{
    private static readonly Func<IReadOnlyList<double>, IReadOnlyList<double>, bool>[] Relations =
        [WeaklyDominates, Dominates, SuperDominates, AreIncomparable];

    /// <summary>The ways in which the engine compares: a round's draw from a table, from a diagram, and a front that is read.</summary>
    private static readonly Func<int[], int[], bool>[] SuperDominance =
    [
        (u, v) => KeepsFromDraw(u, v, space => space),
        (u, v) => KeepsFromDraw(u, v, space => space.AsIfLarger(keepDiagram: true)),
        (u, v) => KeepsOff(FrontKind.Super, u, v),
    ];

    private static readonly Func<int[], int[], bool>[] Orders = [.. SuperDominance, (u, v) => KeepsOff(FrontKind.Pareto, u, v)];

    [Theory]
    [InlineData(2, 2, true, true, true, false)]
    [InlineData(2, 1, true, true, false, true)]
    [InlineData(1, 1, true, false, false, true)]
    [InlineData(2, 0, false, false, false, true)]
    [InlineData(0, 0, false, false, false, false)]
    public void Each_relation_to_a_pair_of_ones(double x, double y, params bool[] expected) =>
        Assert.Equal(expected, Relations.Select(relation => relation([x, y], [1, 1])));

    [SeededProperty]
    public void The_engine_and_the_public_relations_agree_with_the_definitions(Vectors x)
    {
        var leads = x.U.Zip(x.V, (u, v) => u - v).ToList();
        var (isSuper, isWeak) = (leads.Min() > 0, leads.Min() >= 0);

        Assert.All(SuperDominance, beats => Assert.Equal(isSuper, beats(x.U, x.V)));
        Assert.Equal(isWeak && leads.Max() > 0, KeepsOff(FrontKind.Pareto, x.U, x.V));
        Assert.Equal(
            [isWeak, isWeak && leads.Max() > 0, isSuper, !isSuper && leads.Max() >= 0],
            Relations.Select(relation => relation(Values(x.U), Values(x.V))));
    }

    [SeededProperty]
    public void Dominance_is_a_strict_order(Vectors x) => Assert.All(Orders, beats =>
    {
        // Three vectors in a chain are rare, so one is also built: each step down is by the size of another vector.
        var middle = Sum(x.U, x.V.Select(step => -Math.Abs(step)));
        int[][][] triples = [[x.U, x.V, x.W], [x.U, middle, Sum(middle, x.W.Select(step => -Math.Abs(step)))]];

        Assert.False(beats(x.U, x.U));
        Assert.False(beats(x.U, x.V) && beats(x.V, x.U));
        Assert.All(triples, t => Assert.True(!(beats(t[0], t[1]) && beats(t[1], t[2])) || beats(t[0], t[2])));
    });

    [SeededProperty]
    public void Dominance_survives_translation_and_positive_scaling(Vectors x) => Assert.All(Orders, beats =>
    {
        int[] Scaled(int[] vector) => [.. vector.Zip(x.W, (value, factor) => value * (1 + Math.Abs(factor)))];

        Assert.Equal(beats(x.U, x.V), beats(Sum(x.U, x.Shift), Sum(x.V, x.Shift)));
        Assert.Equal(beats(x.U, x.V), beats(Scaled(x.U), Scaled(x.V)));
    });

    /// <summary>Translation invariance is what lets the search drop a partial sum before it knows the rest of the action.</summary>
    [SeededProperty]
    public void An_arm_that_every_action_shares_changes_no_front(Vectors x)
    {
        var arms = Sets.Arms("user channel", [[0, 0], [0, 1], [0, 2], [1, 3]]);
        var space = ActionSpace.Compile(Sets.UsersToChannels, arms, Sets.Objectives(x.U.Length, -10, 10)).AsIfLarger(keepDiagram: true);
        IEnumerable<(int, int)> FrontWith(int[] shared) => Front.Estimated(space, Values(x.U, x.V, x.W, shared), [], FrontKind.Super)!
            .Points.Select(point => (point.Example.Arms[0], (int)point.ActionCount));

        Assert.Equal(FrontWith(new int[x.U.Length]), FrontWith(x.Shift));
    }

    [Fact]
    public void Vectors_that_cannot_be_compared_are_misuse() => Assert.All(Relations, relation =>
    {
        Assert.Throws<ArgumentException>(() => relation([], []));
        Assert.Throws<ArgumentException>(() => relation([1, 2], [1]));
        Assert.Throws<ArgumentException>(() => relation([1], [double.NaN]));
    });

    private static int[] Sum(int[] first, IEnumerable<int> second) => [.. first.Zip(second, (a, b) => a + b)];

    /// <summary>Tenths, which no double holds exactly.</summary>
    private static double[] Values(params int[][] rows) => [.. rows.SelectMany(row => row).Select(value => value / 10.0)];

    private static ActionSpace OneOfTwo(int dimensions) =>
        ActionSpace.Compile(ChooseActions.Exactly(1), Sets.Plain(2), Sets.Objectives(dimensions, -10, 10));

    private static bool KeepsFromDraw(int[] u, int[] v, Func<ActionSpace, ActionSpace> sized) =>
        sized(OneOfTwo(u.Length)).NewChooser().FromFront(Values(u, v), [], Sampling.Uniform, Sets.Stream(1)) is { Action.Arms: [0] } draw
        && draw.Among == 1;

    private static bool KeepsOff(FrontKind kind, int[] u, int[] v) =>
        Front.Estimated(OneOfTwo(u.Length), Values(u, v), [], kind) is { Points: [{ Example.Arms: [0] }] } front && front.Size == 1;
}
