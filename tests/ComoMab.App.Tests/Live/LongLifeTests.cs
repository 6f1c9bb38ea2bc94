namespace ComoMab.App.Tests;

/// <summary>What a run meets only with time: many arms, a close by another process, and a successor under its ID.</summary>
public sealed class LongLifeTests : IDisposable
{
    private static readonly Scenario s_scenario = Sketch.Choose(1, [0.2], [0.7], [0.3]).WithPolicy("como-bayes");

    private readonly Lab _lab = new();

    public void Dispose() => _lab.Runs.Dispose();

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 16)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public async Task A_run_that_mixes_all_features_outlives_kills_failed_writes_clock_steps_and_upgrades(int seed) =>
        Assert.InRange(await new Benchmarks.Life(seed).LiveAsync(steps: 600), 100, 1_000);

    [Fact]
    public async Task An_old_run_s_state_follows_what_is_enabled_and_open() =>
        Assert.InRange(await new Benchmarks.Life(seed: 2).LiveAsync(steps: 100, growsOld: true), 30, 500);

    [Fact]
    public void An_unknown_arm_in_a_report_is_compared_only_with_its_decision_s_arms()
    {
        Arm[] arms = [.. Enumerable.Range(0, 1_000).Select(arm => new Arm { Name = $"item-{arm}", Means = [0.5] })];
        var story = Story.Live(s_scenario with { Arms = arms });
        story.When(new SelectAction { Only = ["item-7"] });

        var refusal = story.Refused(Story.Report(1, "item-123x", 1));

        Assert.Equal(RefusalKind.UnknownArm, refusal.Code);
        Assert.EndsWith("one of \"item-7\".", refusal.Remedy, StringComparison.Ordinal);
        Assert.DoesNotContain("item-123", refusal.Remedy);
    }

    [Fact]
    public async Task A_close_without_the_learner_goes_on_from_a_snapshot_ends_the_waits_that_are_over_and_loses_nothing()
    {
        var run = await PlayAsync(s_scenario with { Feedback = new Feedback { WaitTime = TimeSpan.FromMinutes(1) } }, 300);
        await run.DecideAsync().UnwrapAsync();
        await _lab.Runs.DisposeAsync();
        var closer = new Lab(_lab.Events) { Now = _lab.Now.AddHours(1) };
        closer.Snapshots.AddRange(_lab.Snapshots);

        await closer.Runs.Live("r").CloseAsync().UnwrapAsync();

        Assert.InRange(closer.EventsRead, 1, 100);
        var summary = await closer.Runs.ReplayAsync("r").UnwrapAsync();
        Assert.Equal((true, 1), (summary.Closed, summary.Expired));
        Assert.Equal(await new Lab(_lab.Events).Runs.ReplayAsync("r").UnwrapAsync(), summary);
        Assert.True((await closer.Runs.VerifyAsync("r").UnwrapAsync()).Ok);
    }

    /// <summary>An evaluation reads the run's 41 blocks twice. The successor is shorter or longer, and has more objectives.</summary>
    [Theory]
    [InlineData(10, 40)]
    [InlineData(41, 5)]
    [InlineData(41, 40)]
    [InlineData(60, 40)]
    public async Task An_evaluation_of_a_run_that_is_replaced_meanwhile_says_that_it_is_gone(int atBlock, int newRounds)
    {
        await PlayAsync(s_scenario, 20);
        using var successor = new LongLifeTests();
        await successor.PlayAsync(Sketch.Equal(2, of: 5), newRounds);
        var store = new ReplacedStore(_lab.Events, successor._lab.Events, atBlock);
        await using var runs = new RunService(store);

        Assert.Equal(RefusalKind.UnknownRun, (await runs.EvaluateAsync("r")).ErrorValue.Code);
    }

    private async Task<LiveRun> PlayAsync(Scenario scenario, int rounds)
    {
        var run = await _lab.Runs.StartAsync("r", scenario, seed: 1).UnwrapAsync();
        for (var round = 0; round < rounds; round++)
        {
            var decided = await run.DecideAsync().UnwrapAsync();
            double[] values = [.. scenario.Objectives.Select(_ => round % 2.0)];
            await run.ObserveAsync(decided.Round, decided.Arms.Select(arm => Reward.Of(arm, values))).UnwrapAsync();
        }

        return run;
    }

    /// <summary>Reads block by block, and after so many holds another run under the same ID.</summary>
    private sealed class ReplacedStore(InMemoryStore before, InMemoryStore after, int atBlock) : IEventStore
    {
        private int _blocks;

        public async IAsyncEnumerable<EventBlock> ReadAsync(
            string run, long fromPosition, [System.Runtime.CompilerServices.EnumeratorCancellation] CancellationToken cancellation)
        {
            while (await (_blocks < atBlock ? before : after).ReadAsync(run, fromPosition, cancellation).FirstOrDefaultAsync(cancellation)
                is { } block)
            {
                _blocks++;
                fromPosition = block.EndPosition;
                yield return block;
                if (_blocks == atBlock && !await before.ReadAsync(run, fromPosition, cancellation).AnyAsync(cancellation))
                {
                    break;
                }
            }
        }

        public Task<bool> AppendAsync(
            string run, long expectedCount, IAsyncEnumerable<EventBlock> blocks, CancellationToken cancellation) =>
            throw new NotSupportedException();

        public Task<IReadOnlyList<string>> ListAsync(CancellationToken cancellation) => before.ListAsync(cancellation);

        public ValueTask DisposeAsync() => default;
    }
}
