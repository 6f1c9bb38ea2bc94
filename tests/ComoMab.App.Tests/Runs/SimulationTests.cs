namespace ComoMab.App.Tests;

public class SimulationTests
{
    private static readonly Scenario s_scenario = Sketch.Choose(2, [0.9, 0.5], [0.5, 0.9], [0.3, 0.2], [0.6, 0.6]);

    [SeededProperty(MaxTest = 40)]
    public async Task A_run_in_two_parts_its_replay_and_the_pure_core_agree(Draws draws, byte pause)
    {
        var (scenario, delay, half) = (Sketch.AnyWithSettings(draws.Random()), draws.Random().Next(8), 200 + pause);
        var (unbroken, parts) = (new Lab(), new Lab());
        var whole = await unbroken.SimulateAsync(scenario, 500, delay);

        var first = await parts.SimulateAsync(scenario, half, delay);

        Assert.NotEmpty(parts.Snapshots);
        Assert.Equal(whole, await parts.SimulateAsync(scenario, 500, delay));
        Assert.Equal(whole, await parts.Runs.ReplayAsync("r", useSnapshots: false).UnwrapAsync());
        Assert.Equal(first, await unbroken.Runs.ReplayAsync("r", half).UnwrapAsync());
        Assert.Equal(
            whole with { Head = null },
            Projections.Summaries.Of(Story.Simulated(scenario, 500, delay: delay).Events).Unwrap());
    }

    [Fact]
    public async Task Another_set_up_under_the_same_ID_is_refused_by_what_differs()
    {
        var lab = new Lab();
        var same = new Simulation { Id = "r", Rounds = 20 };
        var before = await lab.SimulateAsync(s_scenario, 10);
        var history =
            new History { Arms = [new() { Arm = "a", Samples = [new() { Count = 1 }, new() { Count = 1 }] }] };
        (Scenario Scenario, Simulation Simulation, string Named)[] others =
        [
            (s_scenario, same with { Seed = 1 }, "seed"),
            (s_scenario, same with { Delay = 1 }, "delay"),
            (s_scenario.WithPolicy("llr"), same, "policy"),
            (s_scenario with { Arms = [.. s_scenario.Arms.Skip(1)] }, same, "arms"),
            (s_scenario with { Actions = ChooseActions.Exactly(1) }, same, "actions"),
            (s_scenario with { Environment = new ConstantRewards() }, same, "environment"),
            (s_scenario with { History = history }, same, "history"),
            (s_scenario with { Sampling = Sampling.Weighted }, same, "sampling"),
        ];

        foreach (var (scenario, simulation, named) in others)
        {
            Assert.Contains(named, (await lab.Runs.SimulateAsync(scenario, simulation))
                .ErrorValue.Problem, StringComparison.Ordinal);
        }

        Assert.Equal(before, await lab.Runs.ReplayAsync("r").UnwrapAsync());
    }

    [Fact]
    public async Task A_run_that_cannot_play_its_first_round_stores_nothing()
    {
        var lab = new Lab();

        var result = await lab.Runs.SimulateAsync(
            s_scenario with { Environment = new CustomRewards { Name = "absent" } });

        Assert.Contains("\"absent\"", result.ErrorValue.Problem, StringComparison.Ordinal);
        Assert.Empty(await lab.ListAsync(default));
    }

    [Theory]
    [InlineData("cancelled")]
    [InlineData("lost")]
    [InlineData("stored but not acknowledged")]
    [InlineData("overtaken")]
    public async Task A_broken_run_continues_to_the_unbroken_head(string mishap)
    {
        var (lab, appends) = (new Lab(), 0);
        using var stop = new CancellationTokenSource();
        lab.OnAppend = async append =>
        {
            await (++appends != 2 ? Task.CompletedTask : mishap switch
            {
                "cancelled" => stop.CancelAsync(),
                "overtaken" => new Lab(lab.Events).SimulateAsync(s_scenario, 9_001),
                "lost" => throw Lab.Outage,
                _ => await append() ? throw Lab.Outage : Task.CompletedTask,
            });
            return await append();
        };

        var failure = await Xunit.Record.ExceptionAsync(
            () => lab.Runs.SimulateAsync(s_scenario, new() { Id = "r", Rounds = 30_000 }, stop.Token).UnwrapAsync());

        Assert.Equal(mishap == "overtaken", failure is null);
        Assert.Equal(0, (await lab.Runs.ReplayAsync("r").UnwrapAsync()).Pending);
        Assert.Equal(await new Lab().SimulateAsync(s_scenario, 30_000), await lab.SimulateAsync(s_scenario, 30_000));
    }

    [Theory]
    [InlineData(11)]
    [InlineData(-1)]
    public async Task A_round_that_the_run_does_not_have_is_refused(long round)
    {
        var lab = new Lab();
        await lab.SimulateAsync(s_scenario, 10);

        Assert.Equal("Give a round from 1 to 10.", (await lab.Runs.ReplayAsync("r", round)).ErrorValue.Remedy);
        Assert.Equal("Give a round from 1 to 10.", (await lab.Runs.ExplainAsync("r", round)).ErrorValue.Remedy);
    }
}
