namespace ComoMab.Model.Tests;

/// <summary>A live run of <c>como-bayes</c> in a world whose rewards a test knows.</summary>
internal sealed class Shop(Scenario scenario, int seed = 0)
{
    public Random Random { get; } = new(seed);

    public RunState State { get; private set; } = Decider.Default
        .Handle(RunState.Initial, new StartRun { Run = "r", Scenario = scenario, Seed = (ulong)seed, IsLive = true }).Unwrap().State;

    public RunView Run => State.Run;

    /// <summary>Choose so many of the arms a0, a1… for one objective, x.</summary>
    public static Scenario Of(int armCount, int places = 1, params (string Name, FeatureKind Kind)[] context) => new()
    {
        Objectives = [new Objective { Name = "x" }],
        Arms = [.. Enumerable.Range(0, armCount).Select(arm => new Arm { Name = $"a{arm}" })],
        Actions = ChooseActions.Exactly(places),
        Context = context.ToDictionary(),
        Policy = new PolicySettings { Name = "como-bayes" },
    };

    public static Dictionary<string, ContextValue> Context(params (string Name, ContextValue Value)[] parts) => parts.ToDictionary();

    public IReadOnlyList<RunEvent> Do(RunCommand command)
    {
        var transition = Decider.Default.Handle(State, command).Unwrap();
        State = transition.State;
        return transition.Events;
    }

    public ActionSelected Decide(Dictionary<string, ContextValue>? context = null) =>
        (ActionSelected)Do(new SelectAction { Context = context ?? [] })[^1];

    /// <summary>Reports the first objective of each arm that has a reward.</summary>
    public void Report(ActionSelected decision, Func<int, double?> rewardOf, bool correct = false)
    {
        Reward[] rewards = [.. decision.Arms.Select(arm => new Reward { Arm = Run.Arms[arm].Name, Values = [rewardOf(arm)] })
            .Where(reward => reward.Values[0] is not null)];
        if (rewards.Length > 0)
        {
            Do(new ObserveRewards { Reports = [new RewardReport { Round = decision.Round, Rewards = rewards, Correct = correct }] });
        }
    }

    public IReadOnlyList<int> Play(Func<int, double?> rewardOf, Dictionary<string, ContextValue>? context = null)
    {
        var decision = Decide(context);
        Report(decision, rewardOf);
        return decision.Arms;
    }

    /// <summary>Plays rounds without a context, and gives all the arms that they chose.</summary>
    public List<int> Play(int rounds, Func<int, double?> rewardOf) => [.. Enumerable.Range(0, rounds).SelectMany(_ => Play(rewardOf))];

    public double Coin(double chance) => Random.NextDouble() < chance ? 1 : 0;

    /// <summary>The posterior mean of an arm's first objective, in the user's units.</summary>
    public double Expects(int arm, Dictionary<string, ContextValue>? context = null) => Run.Objectives[0].FromScore(
        Run.Learner.Predict(ContextRules.Resolve(Run.Scenario.Context, context), [arm], 0, Run.Rounds + 1)[0].Mean);
}
