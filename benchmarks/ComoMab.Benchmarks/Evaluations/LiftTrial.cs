namespace ComoMab.Projections.Trials;

/// <summary>A look at a run's lift, with the true lift and the width of Welch's interval on the decisions that count.</summary>
internal sealed record LiftLook(Lift Lift, double Truth, double WelchWidth)
{
    public bool Misses => Truth < Lift.Low || Truth > Lift.High;

    public double? TimesWelch => (Lift.High - Lift.Low) / WelchWidth;
}

/// <summary>
/// A live run of five arms with a holdout of 10 %. Only sales or clicks are reported, after every 50 decisions, and the rest count as 0.
/// </summary>
/// <param name="Name">The world, for a table.</param>
internal sealed record LiftTrial(string Name)
{
    private const int Batch = 50;
    private const int Wait = 8_000;
    private const double MeanLogAmount = 3;

    public static LiftTrial Revenue { get; } = new("Revenue") { BaseRate = 0.05, Tail = 1.5 };

    public static LiftTrial SlowBaseline { get; } = new("Clicks; the best arm is the baseline, and takes 2,000 to 4,000 rounds")
    {
        Baseline = 4,
        DelayOf = (arm, random) => arm == 4 ? random.Next(2_000, 4_000) : Exponential(100, random),
    };

    public static LiftTrial AllSlow { get; } = new("Clicks that take 2,000 rounds on average")
    {
        DelayOf = (_, random) => Exponential(2_000, random),
    };

    public static IReadOnlyList<LiftTrial> All { get; } =
    [
        Revenue,
        Revenue with { Name = "Revenue; equal arms", Factors = [1, 1, 1, 1, 1] },
        Revenue with { Name = "Revenue; a heavier tail", Tail = 2 },
        Revenue with { Name = "Revenue that takes 2,000 rounds on average", DelayOf = AllSlow.DelayOf },
        AllSlow,
        SlowBaseline,
        SlowBaseline with
        {
            Name = "Clicks; the best arm is the baseline, and takes 2,000 rounds on average",
            DelayOf = (arm, random) => Exponential(arm == 4 ? 2_000 : 100, random),
        },
    ];

    public int Rounds { get; init; } = 20_000;

    public double BaseRate { get; init; } = 0.1;

    public double[] Factors { get; init; } = [0.8, 0.9, 1, 1.1, 1.3];

    /// <summary>The standard deviation of the logarithm of a sale's amount; null for clicks.</summary>
    public double? Tail { get; init; }

    public int Baseline { get; init; }

    public Func<int, Random, double> DelayOf { get; init; } = (_, _) => 0;

    /// <summary>The lift after every 100 rounds.</summary>
    public IEnumerable<LiftLook> Looks(int seed)
    {
        var random = new Random(seed);
        var state = Start(seed);
        var due = new PriorityQueue<RewardReport, double>();
        var sums = new List<(RunningMoments Learner, RunningMoments Holdout, double Worth)> { default };
        var requests = new SelectActions { Requests = [.. Enumerable.Repeat(new SelectAction(), Batch)] };
        for (var round = Batch; round <= Rounds; round += Batch)
        {
            var decided = Decider.Default.Handle(state, requests).Unwrap();
            foreach (var decision in decided.Events.OfType<ActionSelected>())
            {
                var arm = decision.Arms[0];
                var reward = random.NextDouble() < BaseRate * Factors[arm] ? Amount(random) : 0;
                var (learner, holdout, worth) = sums[^1];
                sums.Add(decision.Holdout ? (learner, holdout.Revised(double.NaN, reward), worth)
                    : (learner.Revised(double.NaN, reward), holdout, worth + WorthOf(arm)));
                if (reward > 0)
                {
                    var report = new RewardReport { Round = decision.Round, Rewards = [Reward.Of($"arm{arm}", reward)] };
                    due.Enqueue(report, decision.Round + Math.Min(DelayOf(arm, random), Wait - (2 * Batch)));
                }
            }

            var reports = new List<RewardReport>();
            while (due.TryPeek(out _, out var at) && at <= round)
            {
                reports.Add(due.Dequeue());
            }

            state = reports.Count == 0 ? decided.State
                : Decider.Default.Handle(decided.State, new ObserveRewards { Reports = reports }).Unwrap().State;
            if (round % (2 * Batch) == 0)
            {
                var lift = Lift.AllOf(state.Run)[0];
                var (learner, holdout, worth) = sums[(int)(round - lift.TooRecent)];
                var welch = 2 * 1.96 * Math.Sqrt(VarianceOfMean(learner) + VarianceOfMean(holdout));
                yield return new LiftLook(lift, (worth / learner.Count) - WorthOf(Baseline), welch);
            }
        }
    }

    private static double Exponential(double mean, Random random) => -mean * Math.Log(1 - random.NextDouble());

    private static double VarianceOfMean(RunningMoments values) => values.Squares / (values.Count - 1) / values.Count;

    private double WorthOf(int arm) => BaseRate * Factors[arm] * (Tail is { } tail ? Math.Exp(MeanLogAmount + (tail * tail / 2)) : 1);

    private double Amount(Random random)
    {
        var normal = Math.Sqrt(2 * Exponential(1, random)) * Math.Cos(2 * Math.PI * random.NextDouble());
        return Tail is { } tail ? Math.Min(100_000, Math.Exp(MeanLogAmount + (tail * normal))) : 1;
    }

    private RunState Start(int seed)
    {
        var scenario = new Scenario
        {
            Objectives = [new Objective { Name = "reward", High = Tail is null ? 1 : 100_000 }],
            Arms = [.. Factors.Select((_, arm) => new Arm { Name = $"arm{arm}" })],
            Actions = ChooseActions.Exactly(1),
            Feedback = new Feedback { Waits = [new() { Rounds = Wait }], Default = [0] },
            Holdout = new Holdout { Share = 0.1, Action = [$"arm{Baseline}"] },
        };
        var start = new StartRun { Run = "trial", Scenario = scenario.WithPolicy("como-bayes"), Seed = (ulong)seed, IsLive = true };
        return Decider.Default.Handle(RunState.Initial, start).Unwrap().State;
    }
}
