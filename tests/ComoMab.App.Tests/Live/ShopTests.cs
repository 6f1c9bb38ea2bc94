using ComoMab.App.Trials;

namespace ComoMab.App.Tests;

public class ShopTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    [InlineData(500)]
    public void With_only_late_clicks_reported_the_best_arm_wins_and_its_rate_is_learned(int meanDelay) => Assert.All(
        Enumerable.Range(0, 8).Select(seed => Shop.Play("como-ts", meanDelay, seed)),
        run =>
        {
            Assert.InRange(run.Share, 0.85, 1);
            Assert.Equal(["4"], run.Point.Arms);
            Assert.Equal(0.1, run.Point.Value[0], 0.02);
        });

    [Fact]
    public async Task Seven_weeks_of_all_that_goes_wrong_keep_deciding_exactly_and_verify()
    {
        var (summary, verification) = await new Year(decisionsADay: 60, seed: 0).PlayAsync(49, BuiltInPolicies.Recommended);

        Assert.True(
            verification is { Ok: true, Rounds: 49 * 60, ClockSteps: 2, CorrectedRewards: > 20, Changes: 49 + 3 }, $"{verification}");
        Assert.True(summary is { WeightedRounds: 0, Arms.Count: 118, Clamped: > 0, Pending: > 60 and <= (2 * 60) + 1 }, $"{summary}");
        Assert.Contains(summary.Notes, note => note.StartsWith("The clock went back", StringComparison.Ordinal));
    }
}
