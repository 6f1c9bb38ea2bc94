using FsCheck;
using static ComoMab.Model.Dominance;

namespace ComoMab.Model.Tests;

public class DominanceProperties
{
    private static readonly Func<IReadOnlyList<double>, IReadOnlyList<double>, bool>[] Relations =
        [WeaklyDominates, Dominates, SuperDominates, AreIncomparable];

    [Theory]
    [InlineData(2, 2, true, true, true, false)]
    [InlineData(2, 1, true, true, false, true)]
    [InlineData(1, 1, true, false, false, true)]
    [InlineData(2, 0, false, false, false, true)]
    [InlineData(0, 0, false, false, false, false)]
    public void Each_relation_to_a_pair_of_ones(double x, double y, params bool[] expected) =>
        Assert.Equal(expected, Relations.Select(relation => relation([x, y], [1, 1])));

    [SeededProperty]
    public void Weak_dominance_is_a_partial_order_and_the_others_are_strict_orders(DoNotSize<int> seed)
    {
        var vectors = Vectors(new Random(seed.Item));
        foreach (var (u, v) in vectors.SelectMany(u => vectors.Select(v => (u, v))))
        {
            Assert.Equal(u.SequenceEqual(v), WeaklyDominates(u, v) && WeaklyDominates(v, u));
            Assert.False(Dominates(u, v) && Dominates(v, u));
            Assert.False(SuperDominates(u, v) && SuperDominates(v, u));
            Assert.DoesNotContain(
                Relations[..3], order => order(u, v) && vectors.Exists(w => order(v, w) && !order(u, w)));
        }
    }

    [SeededProperty]
    public void Each_order_implies_the_weaker_ones_and_incomparability_is_symmetric(DoNotSize<int> seed)
    {
        var vectors = Vectors(new Random(seed.Item));
        foreach (var (u, v) in vectors.SelectMany(u => vectors.Select(v => (u, v))))
        {
            Assert.True(!SuperDominates(u, v) || Dominates(u, v));
            Assert.True(!Dominates(u, v) || WeaklyDominates(u, v));
            Assert.Equal(AreIncomparable(u, v), AreIncomparable(v, u));
        }
    }

    [SeededProperty]
    public void Every_relation_survives_positive_scaling(DoNotSize<int> seed)
    {
        var random = new Random(seed.Item);
        var vectors = Vectors(random);
        double[] factors = [.. vectors[0].Select(_ => 0.001 + (1000 * random.NextDouble()))];
        double[] Scaled(double[] vector) => [.. vector.Zip(factors, (value, factor) => value * factor)];
        foreach (var (u, v) in vectors.Zip(vectors.Skip(1)))
        {
            Assert.Equal(
                Relations.Select(relation => relation(u, v)),
                Relations.Select(relation => relation(Scaled(u), Scaled(v))));
        }
    }

    [Fact]
    public void Vectors_that_cannot_be_compared_are_misuse() => Assert.All(Relations, relation =>
    {
        Assert.Throws<ArgumentException>(() => relation([], []));
        Assert.Throws<ArgumentException>(() => relation([1, 2], [1]));
        Assert.Throws<ArgumentException>(() => relation([1], [double.NaN]));
    });

    /// <summary>Three levels, so that ties are common.</summary>
    private static List<double[]> Vectors(Random random)
    {
        var length = random.Next(1, 5);
        return [.. Enumerable.Range(0, 5).Select(_ => random.GetItems([-1.0, 0, 0.5], length))];
    }
}
