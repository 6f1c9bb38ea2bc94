using System.Numerics;
using MathNet.Numerics.Distributions;

namespace ComoMab.Model.Tests;

public class SeededRandomTests
{
    private const int Rounds = 20_000;

    [Fact]
    public void Doubles_are_uniform_across_rounds_and_within_one()
    {
        var stream = new SeededRandom(1).At(1, Purpose.Policy);
        GoodnessOfFit.Follows(x => x, Draws(random => random.NextDouble()));
        GoodnessOfFit.Follows(x => x, Enumerable.Range(0, Rounds).Select(_ => stream.NextDouble()));
    }

    [Fact]
    public void Normal_draws_are_normal() =>
        GoodnessOfFit.Follows(x => Normal.CDF(0, 1, x), Draws(random => random.NextNormal()));

    [Fact]
    public void Normal_draws_have_the_right_peak_and_tails()
    {
        // Rare paths of the sampler make these, so they take many more draws to show.
        double[] edges = [double.NegativeInfinity, -4.2, -3.9, -3.65, -3.3, -2, -0.2, -0.1, 0];
        edges = [.. edges, .. edges[..^1].Reverse().Select(edge => -edge)];
        var stream = new SeededRandom(1).At(1, Purpose.Policy);

        GoodnessOfFit.HasChances(
            [.. edges.Zip(edges[1..], (low, high) => Normal.CDF(0, 1, high) - Normal.CDF(0, 1, low))],
            Enumerable.Range(0, 5_000_000).Select(_ => ~Array.BinarySearch(edges, stream.NextNormal()) - 1));
    }

    [Fact]
    public void Draws_in_the_tail_have_the_shape_of_the_normal_one() => GoodnessOfFit.Follows(
        x => 1 - (Normal.CDF(0, 1, -x) / Normal.CDF(0, 1, -Ziggurat.Tail)), Draws(Ziggurat.InTail));

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 5)]
    [InlineData(0.5, 0.5)]
    [InlineData(0.05, 3)]
    [InlineData(4, 0.6)]
    [InlineData(300, 40)]
    public void Beta_draws_follow_their_distribution(double alpha, double beta) =>
        GoodnessOfFit.Follows(x => Beta.CDF(alpha, beta, x), Draws(random => random.NextBeta(alpha, beta)));

    [Theory]
    [InlineData(1e-200, 3e-200)]
    [InlineData(1e90, 3e90)]
    public void Beta_draws_of_extreme_shapes_keep_their_mean(double alpha, double beta) =>
        GoodnessOfFit.HasMean(0.25, Draws(random => random.NextBeta(alpha, beta)));

    [Fact]
    public void Ranks_are_uniform_where_a_remainder_would_be_biased()
    {
        double[] thirds = [1 / 3.0, 1 / 3.0, 1 / 3.0];
        GoodnessOfFit.HasChances(thirds, Draws(random => random.NextBelow(3)));
        GoodnessOfFit.HasChances(thirds, Draws(random => (int)(random.NextBelow(3UL << 62) % 3)));
        GoodnessOfFit.HasChances(thirds, Draws(random => (int)(random.NextBelow(3UL << 62) >> 62)));
        GoodnessOfFit.HasChances(thirds, Draws(random => (int)(random.NextBelow(new BigInteger(3) << 100) >> 100)));
    }

    [Fact]
    public void A_rank_does_not_depend_on_the_type_of_the_count() => Assert.Equal(
        Draws(random => random.NextBelow(1000)), Draws(random => (int)random.NextBelow(new BigInteger(1000))));

    [Fact]
    public void Every_seed_round_purpose_and_arm_has_a_stream_of_its_own()
    {
        var firsts = (
            from seed in new[] { 0UL, 1UL, 1UL << 32, (1UL << 32) + 1 }
            from round in new[] { 1L, 2L, (1L << 32) + 1 }
            from purpose in Enum.GetValues<Purpose>()
            from arm in new[] { 0, 1, Limits.Arms - 1 }
            select new SeededRandom(seed).At(round, purpose, arm).NextBits()).ToList();
        Assert.Distinct(firsts);
    }

    [Fact]
    public void A_stream_starts_afresh_whatever_was_drawn_before()
    {
        var used = new SeededRandom(5);
        used.At(3, Purpose.Action).NextDouble();
        Assert.Equal(new SeededRandom(5).At(9, Purpose.Reward, 2).NextBits(), used.At(9, Purpose.Reward, 2).NextBits());
    }

    [Fact]
    public void The_draws_that_stored_runs_depend_on_never_change()
    {
        Assert.Equal("833432cd8607d4d7", Fingerprint.Of(Draws(random => random.NextDouble())));
        Assert.Equal("f24cf6f90ef12294", Fingerprint.Of(Draws(random => (double)random.NextBelow(108))));
        Assert.Equal(
            "3e056fb0b8a89ad3",
            Fingerprint.Of(Draws(random => (double)(random.NextBelow(BigInteger.Pow(10, 30)) % 1_000_003))));
        Assert.Equal("c5d49861b1800c5c", Fingerprint.Of(Draws(random => random.NextNormal())));
        Assert.Equal(
            "e23f455912039b6b", Fingerprint.Of(Draws(random => random.NextBeta(2, 5) + random.NextBeta(0.3, 0.7))));
    }

    private static List<T> Draws<T>(Func<SeededRandom, T> draw)
    {
        var random = new SeededRandom(42);
        return [.. Enumerable.Range(1, Rounds).Select(round => draw(random.At(round, Purpose.Reward, 7)))];
    }
}
