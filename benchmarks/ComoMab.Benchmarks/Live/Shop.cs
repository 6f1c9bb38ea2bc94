namespace ComoMab.App.Trials;

/// <summary>Five arms that are clicked at 1, 2, 3, 4 and 10 %, of which only the clicks are reported, and late.</summary>
internal static class Shop
{
    private static readonly double[] s_rates = [0.01, 0.02, 0.03, 0.04, 0.10];

    /// <returns>The best arm's share of the rounds, and what <c>recommend</c> then says first.</returns>
    public static (double Share, Projections.Recommended Point) Play(string policy, int meanDelay, int seed, int rounds = 10_000)
    {
        var scenario = new Scenario
        {
            Objectives = [new() { Name = "click" }],
            Arms = [.. s_rates.Select((_, arm) => new Arm { Name = $"{arm}" })],
            Actions = ChooseActions.Exactly(1),
            Policy = new() { Name = policy },
            Feedback = new() { Default = [0] },
        };
        var random = new Random(seed);
        var clicks = new PriorityQueue<RewardReport, double>();
        var best = 0;
        var state = RunState.Initial;
        Send(new StartRun { Run = "shop", Scenario = scenario, Seed = (ulong)seed, IsLive = true });
        for (var round = 1; round <= rounds; round++)
        {
            var arm = ((ActionSelected)Send(new SelectAction())[^1]).Arms[0];
            best += arm == s_rates.Length - 1 ? 1 : 0;
            if (random.NextDouble() < s_rates[arm])
            {
                clicks.Enqueue(
                    new() { Round = round, Rewards = [Reward.Of($"{arm}", 1)] }, round - (meanDelay * Math.Log(1 - random.NextDouble())));
            }

            while (clicks.TryPeek(out _, out var due) && due <= round)
            {
                Send(new ObserveRewards { Reports = [clicks.Dequeue()] });
            }
        }

        return ((double)best / rounds, Projections.Recommendation.Of(state.Run, RequestContext.Empty).Points[0]);

        IReadOnlyList<RunEvent> Send(RunCommand command)
        {
            var done = Decider.Default.Handle(state, command).Unwrap();
            state = done.State;
            return done.Events;
        }
    }
}
