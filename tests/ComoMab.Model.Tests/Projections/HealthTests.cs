namespace ComoMab.Model.Tests;

public class HealthTests
{
    [Theory]
    [InlineData(0.5, 0, false)]
    [InlineData(0.03, 0, true)]
    [InlineData(0.03, 400, true)]
    [InlineData(0.3, 1_400, true)]
    public void A_steady_world_raises_no_alarm_however_often_one_looks(double rate, int batch, bool onlyClicks) =>
        Assert.All(Enumerable.Range(0, 4), seed => Assert.All(
            Watch(seed, batch, onlyClicks, (_, arm) => rate * (1 + (arm / 4.0))), health => Assert.True(health is ([], []), $"{health}")));

    [Theory]
    [InlineData(0.5, 0.35, 0, false)]
    [InlineData(0.15, 0.03, 400, true)]
    public void Drift_is_noticed(double before, double after, int batch, bool onlyClicks) => Assert.All(Enumerable.Range(0, 3), seed =>
        Assert.Contains(
            Watch(seed, batch, onlyClicks, (round, _) => round < 6_000 ? before : after).Skip(12), health => health.Drifted is ["x"]));

    [Fact]
    public void Reports_that_stop_are_noticed()
    {
        var looks = Watch(0, 0, onlyClicks: true, (round, _) => round < 6_000 ? 0.1 : 0);

        Assert.All(looks.Take(12), health => Assert.Empty(health.ReportsStopped));
        Assert.All(looks.Skip(12), health => Assert.Equal(["x"], health.ReportsStopped));
    }

    [Theory]
    [InlineData(EarnedPer.Arm)]
    [InlineData(EarnedPer.Action)]
    public void A_holdout_whose_action_is_gone_is_noticed(EarnedPer per)
    {
        var story = Story.Live(Sketch.Choose(1, [0], [0]).WithPolicy("como-bayes") with
        {
            Objectives = [new() { Name = "x", Per = per }],
            Holdout = new() { Share = 0.1, Action = ["a"] },
        });
        Assert.DoesNotContain(Summaries.Of(story.Events).Unwrap().Notes, IsOnHoldout);

        story.When(new ChangeArms { Disable = ["a"] });

        Assert.Contains(Summaries.Of(story.Events).Unwrap().Notes, IsOnHoldout);

        static bool IsOnHoldout(string note) => note.StartsWith("The holdout's action is no longer", StringComparison.Ordinal);
    }

    /// <summary>Looks every 500 of 9,000 rounds. Reports come at once, or in batches of so many rounds.</summary>
    private static List<RunHealth> Watch(int seed, int batch, bool onlyClicks, Func<int, int, double> rateOf)
    {
        var scenario =
            Sketch.Choose(1, [0], [0], [0]).WithPolicy("como-ts") with { Feedback = new() { Default = onlyClicks ? [0] : null } };
        var (story, random, held, looks) =
            (Story.Live(scenario, (ulong)seed), new Random(seed), new List<RewardReport>(), new List<RunHealth>());
        for (var round = 1; round <= 9_000; round++)
        {
            var arm = story.Decide().Arms[0];
            var click = random.NextDouble() < rateOf(round, arm) ? 1 : 0;
            held.AddRange(click == 1 || !onlyClicks ? Story.Report(round, Sketch.NameOf(arm), click).Reports : []);
            if (held.Count > 0 && (batch == 0 || round % batch == 0))
            {
                story.When(new ObserveRewards { Reports = held });
                held.Clear();
            }

            looks.AddRange(round % 500 == 0 ? [RunHealth.Of(story.State.Run)] : []);
        }

        return looks;
    }
}
