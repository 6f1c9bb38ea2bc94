using ComoMab.Benchmarks;

namespace ComoMab.Model.Tests;

/// <summary>Small versions of the benchmark's worlds, under default settings. The bounds allow for the luck of a few seeds.</summary>
public class WorldTests
{
    [Theory]
    [InlineData(nameof(World.Still), 0.06)]
    [InlineData(nameof(World.Cycle), 0.07)]
    [InlineData(nameof(World.LateMediocre), 0.07)]
    [InlineData(nameof(World.Swap), 0.11)]
    [InlineData(nameof(World.Revenue), 0.2)]
    [InlineData(nameof(World.SlowBest), 0.08)]
    [InlineData(nameof(World.Graded), 0.07)]
    public void The_loss_is_small_and_the_advice_is_true(string world, double mostLoss)
    {
        var score = WorldTrial.Run((World)typeof(World).GetProperty(world)!.GetValue(null)!, Twist.None, seeds: 5);

        Assert.InRange(score.Loss, 0, mostLoss);
        Assert.InRange(score.Misses, 0, 0.2);
        Assert.InRange(score.Wrong, 0, 0.2);
    }

    [Theory]
    [InlineData(nameof(Twist.Context))]
    [InlineData(nameof(Twist.Choose))]
    [InlineData(nameof(Twist.MeanLimit))]
    public void A_mediocre_arm_that_joins_in_better_times_is_not_taken_for_the_best(string twist)
    {
        var score = WorldTrial.Run(World.LateMediocre, Enum.Parse<Twist>(twist), seeds: 2);

        Assert.InRange(score.Loss, 0, 0.09);
        Assert.InRange(score.Misses, 0, 0.2);
        Assert.Equal(0, score.Wrong);
    }
}
