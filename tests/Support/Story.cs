namespace ComoMab.Tests;

/// <summary>A run told through the pure core: given these events, when this command, then those events.</summary>
internal sealed class Story
{
    private Story(Decider decider, StartRun start, RuleVersions? rules = null)
    {
        Decider = decider;
        Events.AddRange(decider.Decide(State, start).Unwrap().Select(e => e is RunStarted s ? s with { Rules = rules ?? s.Rules } : e));
        State = decider.Fold(State, Events);
    }

    public Decider Decider { get; }

    public RunState State { get; private set; } = RunState.Initial;

    public List<RunEvent> Events { get; } = [];

    public IEnumerable<ActionSelected> Decisions => Events.OfType<ActionSelected>();

    public static Story Live(Scenario scenario, ulong seed = 0, RuleVersions? rules = null) =>
        new(Decider.Default, new StartRun { Run = "r", Scenario = scenario, Seed = seed, IsLive = true }, rules);

    public static Story Simulated(
        Scenario scenario, long rounds, ulong seed = 0, int delay = 0, Decider? decider = null)
    {
        var story = new Story(
            decider ?? Decider.Default, new StartRun { Run = "r", Scenario = scenario, Seed = seed, Delay = delay });
        story.When(new PlayRounds { ToRound = rounds });
        return story;
    }

    public static ObserveRewards Report(long round, string arm, params double?[] values) =>
        new() { Reports = [new RewardReport { Round = round, Rewards = [new Reward { Arm = arm, Values = values }] }] };

    public void Given(IEnumerable<RunEvent> events)
    {
        List<RunEvent> given = [.. events];
        State = Decider.Fold(State, given);
        Events.AddRange(given);
    }

    public IReadOnlyList<RunEvent> When(RunCommand command)
    {
        var events = Decider.Decide(State, command).Unwrap();
        State = Decider.Fold(State, events);
        Events.AddRange(events);
        return events;
    }

    public Refusal Refused(RunCommand command)
    {
        var result = Decider.Decide(State, command);
        Assert.True(result.IsError, "The command was not refused.");
        return result.ErrorValue;
    }

    public ActionSelected Decide(params string[] without) =>
        (ActionSelected)When(new SelectAction { Without = without })[^1];

    /// <summary>Plays rounds of one arm each, and gives those arms. A null reward is never reported.</summary>
    public List<int> Play(int rounds, Func<int, double?[]?> rewardOf) =>
    [
        .. Enumerable.Range(0, rounds).Select(_ =>
        {
            var decision = Decide();
            if (rewardOf(decision.Arms[0]) is { } reward)
            {
                When(Report(decision.Round, State.View!.Arms[decision.Arms[0]].Name, reward));
            }

            return decision.Arms[0];
        }),
    ];
}
