using FsCheck;
using FsCheck.Xunit;

namespace ComoMab.Model.Tests;

public class BoundTests
{
    private static readonly BoundInputs s_inputs =
        new() { ArmCount = 3, MaxArmsPerAction = 2, ObjectiveCount = 16, MaxGap = 0.5, MaxWeight = 0.5 };

    // 4 · ¼ · 3 · 4 · 3 = 36, and ln(50 · 2) = 4.60517; so ½ (36 · 4.60517 / 0.01 + 3 + 2π²) = ½ · 16,601.352.
    [Fact]
    public void Theorem_1_matches_a_value_worked_by_hand() =>
        Assert.Equal(8_300.676, RegretBounds.Theorem1(s_inputs, 0.1, 50), 0.001);

    // ln(16 · 5 · 100) = 8.987197; so 4 · 5 · 2 · 10 · √37.948787 + ½ = 400 · 6.160259 + ½.
    [Fact]
    public void The_horizon_bound_matches_a_value_worked_by_hand_and_keeps_to_its_conditions()
    {
        Assert.Equal(2_464.603, RegretBounds.Horizon(s_inputs, 5, 100)!.Value, 0.001);
        Assert.Null(RegretBounds.Horizon(s_inputs, 2, 100));
        Assert.Null(RegretBounds.Horizon(s_inputs with { MaxWeight = 1.5 }, 5, 100));
    }

    [Property(Replay = "1,3")]
    public void Theorem_1_grows_with_T_N_L_and_D(PositiveInt t, PositiveInt n, PositiveInt l, PositiveInt d)
    {
        var inputs = s_inputs with { ArmCount = n.Get, MaxArmsPerAction = l.Get, ObjectiveCount = d.Get };
        var bound = RegretBounds.Theorem1(inputs, 0.1, t.Get);

        Assert.True(RegretBounds.Theorem1(inputs, 0.1, t.Get + 1) > bound);
        Assert.True(RegretBounds.Theorem1(inputs with { ArmCount = n.Get + 1 }, 0.1, t.Get) > bound);
        Assert.True(RegretBounds.Theorem1(inputs with { MaxArmsPerAction = l.Get + 1 }, 0.1, t.Get) > bound);
        Assert.True(RegretBounds.Theorem1(inputs with { ObjectiveCount = d.Get + 1 }, 0.1, t.Get) > bound);
    }

    [Property(Replay = "2,5", MaxTest = 6)]
    public void Mean_regret_stays_under_Theorem_1_where_playing_at_random_breaks_it(bool hasThird, byte shift)
    {
        var low = 0.05 + (shift % 10 / 100.0);
        var scenario = hasThird
            ? Sketch.Choose(1, [0.9, 0.9], [low, low], [0.1, 0.12])
            : Sketch.Choose(1, [0.9, 0.9], [low, low]);
        List<RunSummary> Runs(string policy) =>
            [.. Enumerable.Range(0, 4)
                .Select(seed => Story.Simulated(scenario.WithPolicy(policy), 10_000, (ulong)seed).Summary())];

        var learned = Runs("como-ucb");

        Assert.True(learned.Average(run => run.Regret) < learned[0].RegretBound);
        Assert.True(Runs("uniform").Average(run => run.Regret) > learned[0].RegretBound);
    }

    [SeededProperty(MaxTest = 40)]
    public void Regret_never_falls_and_is_at_most_the_largest_gap_for_each_round_off_the_front(Draws draws)
    {
        var story = Story.Simulated(Sketch.AnyWithSettings(draws.Random()), 200);
        var (tally, state) = (new RegretTally(), RunState.Initial);
        var maxGap = story.State.Run.EnabledArms.Problem.Truth!.Front.MaxGap!.Value;
        foreach (var happened in story.Events)
        {
            var before = tally.Regret;
            state = Decider.Default.Fold(state, [happened], tally);
            Assert.InRange(tally.Regret, before, (maxGap * (tally.Rounds - tally.FrontRounds)) + 1e-9);
        }
    }

    // The step of the proof that needs the radius: while no interval misses its mean, an action off the front is played only if one of
    // its arms has fewer than 4 L² (L + 1) ln((t − 1) D^¼) / Δ² observations. Constant rewards never miss.
    [Property(Replay = "6,9", MaxTest = 10)]
    public void An_action_off_the_front_is_played_only_while_one_of_its_arms_is_little_observed(byte level)
    {
        var gap = 0.5 + (level % 5 / 10.0);
        var scenario = Sketch.Choose(1, [0.95, 0.95], [0.95 - gap, 0.95 - gap]) with { Environment = new ConstantRewards() };
        bool Holds(string policy) => Story.Simulated(scenario.WithPolicy(policy), 2_000).Decisions.Where(d => d.Arms[0] == 1).Index()
            .All(play => play.Item.Round <= 2 || play.Index < 8 * Math.Log((play.Item.Round - 1) * Math.Pow(2, 0.25)) / (gap * gap));

        Assert.True(Holds("como-ucb"));
        Assert.False(Holds("uniform"));
    }

    [Theory]
    [InlineData(10, 0.3)]
    [InlineData(40, 0.15)]
    [InlineData(100, 0.1)]
    public void Lemma_1_holds_by_simulation(int draws, double miss)
    {
        var misses = Story.Simulated(Sketch.Equal(1, of: 1), 1_000 * draws).Events.OfType<ArmsObserved>().Chunk(draws)
            .Select(
                sample => new[] { sample.Average(o => o.Rewards[0]) - 0.5, sample.Average(o => o.Rewards[1]) - 0.5 })
            .ToList();
        var bound = RegretBounds.Lemma1(2, draws, miss);

        Assert.Equal(2 * Math.Exp(-2 * draws * miss * miss), bound, 1e-12);
        Assert.InRange(misses.Count(m => m.Max() >= miss - 1e-9) / 1_000.0, 0.01, bound);
        Assert.InRange(misses.Count(m => -m.Min() >= miss - 1e-9) / 1_000.0, 0.01, bound);
    }
}
