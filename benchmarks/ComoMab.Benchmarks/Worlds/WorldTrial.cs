namespace ComoMab.Benchmarks;

/// <summary>What a <see cref="World"/> is tried together with.</summary>
internal enum Twist
{
    None,

    /// <summary>A context of a category and a number, which tell nothing.</summary>
    Context,

    /// <summary>Three copies of each of the first five arms, of which a decision takes three.</summary>
    Choose,

    /// <summary>A cost, whose mean is limited so that the best arm can have only half of the decisions.</summary>
    MeanLimit,

    /// <summary>A ranking of one place, which the model of requests learns.</summary>
    Rank,
}

/// <summary>How runs fared, each figure as a share.</summary>
/// <param name="Loss">The reward that was lost against the oracle.</param>
/// <param name="Misses">The intervals that missed the present truth, at a look every 1,000 rounds.</param>
/// <param name="Wrong">The runs that were ever settled on something over 2 % worse than the best.</param>
/// <param name="Settled">The runs that ended settled.</param>
internal readonly record struct WorldScore(double Loss, double Misses, double Wrong, double Settled);

/// <summary>One live run in a <see cref="World"/>, under default settings.</summary>
internal sealed class WorldTrial(World world, Twist twist, int seed)
{
    private const int Look = 1_000;
    private const double CostLimit = 2;

    private static readonly string[] s_devices = ["phone", "tablet", "desktop"];

    private readonly Random _random = new(seed);
    private readonly PriorityQueue<RewardReport, double> _reports = new();
    private readonly List<int> _kinds =
        [.. Enumerable.Range(0, world.ArmCount * (twist == Twist.Choose ? 3 : 1)).Select(arm => arm % world.ArmCount)];
    private RunState _state = RunState.Initial;

    private int Places => twist == Twist.Choose ? 3 : 1;

    public static WorldScore Run(World world, Twist twist, int seeds, int firstSeed = 0)
    {
        var scores = Enumerable.Range(firstSeed, seeds).Select(seed => new WorldTrial(world, twist, seed).Play()).ToList();
        return new(scores.Average(s => s.Loss), scores.Average(s => s.Misses), scores.Average(s => s.Wrong),
            scores.Average(s => s.Settled));
    }

    private static double CostOf(int kind) => kind == 4 ? 3 : 1;

    private WorldScore Play()
    {
        Send(new StartRun { Run = "world", Scenario = NewScenario(), Seed = (ulong)seed, IsLive = true });
        double earned = 0, possible = 0;
        var looks = new List<(bool Misses, bool IsWrong, bool IsSettled)>();
        for (var round = 0; round < World.Rounds; round += World.Batch)
        {
            if (world.HasLateArm && round == World.JoiningRound)
            {
                Send(new ChangeArms { Add = [new Arm { Name = $"{_kinds.Count}" }] });
                _kinds.Add(5);
            }

            var requests = Enumerable.Range(0, World.Batch).Select(_ => NewRequest()).ToList();
            foreach (var decision in Send(new SelectActions { Requests = requests }).OfType<ActionSelected>())
            {
                earned += decision.Arms.Sum(arm => world.MeanOf((int)decision.Round - 1, _kinds[arm]));
                Answer(decision);
            }

            possible += World.Batch * Best(round + (World.Batch / 2));
            Report(round + World.Batch);
            if ((round + World.Batch) % Look == 0)
            {
                looks.Add(Judge(round + World.Batch - 1));
            }
        }

        return new(1 - (earned / possible), looks.Average(look => look.Misses ? 1 : 0), looks.Exists(look => look.IsWrong) ? 1 : 0,
            looks[^1].IsSettled ? 1 : 0);
    }

    private Scenario NewScenario()
    {
        Objective reward = new() { Name = "reward", High = world.HasAmounts ? 100_000 : 1 };
        var isLimited = twist == Twist.MeanLimit;
        return new Scenario
        {
            Objectives = isLimited ? [reward, new() { Name = "cost", Goal = Goal.Min, High = 10 }] : [reward],
            Arms = [.. _kinds.Select((_, arm) => new Arm { Name = $"{arm}" })],
            Actions = twist == Twist.Rank ? new RankActions { Count = 1 } : ChooseActions.Exactly(Places),
            Policy = new() { Name = "como-bayes" },
            Context = twist == Twist.Context
                ? new Dictionary<string, FeatureKind> { ["device"] = FeatureKind.Category, ["age"] = FeatureKind.Number }
                : [],
            Prefer = isLimited ? new() { MeanAtMost = new Dictionary<string, double> { ["cost"] = CostLimit } } : new(),
            Feedback = world.DelayOf is null
                ? new()
                : new() { Default = isLimited ? [0, null] : [0], Waits = [new() { Rounds = World.Wait }] },
        };
    }

    private SelectAction NewRequest() => twist != Twist.Context ? new() : new()
    {
        Context = new Dictionary<string, ContextValue> { ["device"] = s_devices[_random.Next(3)], ["age"] = _random.Next(18, 80) },
    };

    private void Answer(ActionSelected decision)
    {
        foreach (var arm in decision.Arms)
        {
            var rate = world.RateOf((int)decision.Round - 1, _kinds[arm]);
            var reward = _random.NextDouble() >= rate ? 0 : world.HasAmounts ? Math.Min(100_000, Math.Exp(3 + (1.5 * Normal()))) : 1;
            var delay = world.DelayOf?.Invoke(_kinds[arm], _random) ?? 0;
            if (twist == Twist.MeanLimit)
            {
                Queue(arm, 0, null, CostOf(_kinds[arm]) * (0.5 + _random.NextDouble()));
            }

            if (world.DelayOf is null
                ? rate > 0 && _random.NextDouble() < world.GradedShare
                : reward > 0 && delay < World.Wait - World.Batch)
            {
                Queue(arm, delay, twist == Twist.MeanLimit ? [reward, null] : [reward]);
            }
        }

        void Queue(int arm, double delay, params double?[] values) => _reports.Enqueue(
            new RewardReport { Round = decision.Round, Rewards = [new Reward { Arm = $"{arm}", Values = values }] },
                decision.Round + delay);
    }

    private void Report(int now)
    {
        var due = new List<RewardReport>();
        while (_reports.TryPeek(out _, out var at) && at <= now)
        {
            due.Add(_reports.Dequeue());
        }

        if (due.Count > 0)
        {
            Send(new ObserveRewards { Reports = due });
        }
    }

    /// <summary>What the oracle earns in a round.</summary>
    private double Best(int round) => twist == Twist.MeanLimit
        ? _kinds.Where(kind => CostOf(kind) <= CostLimit).Max(kind => world.MeanOf(round, kind)) is var cheap
            ? Math.Max(cheap, (cheap + world.MeanOf(round, 4)) / 2) : 0
        : _kinds.Select(kind => world.MeanOf(round, kind)).OrderDescending().Take(Places).Sum();

    private (bool Misses, bool IsWrong, bool IsSettled) Judge(int round)
    {
        var advice = Recommendation.Of(_state.Run, RequestContext.Empty);
        var points = advice.Points.Where(point => !point.Safer).ToList();
        var truths =
            points.ConvertAll(point => point.Arms.Sum(name => world.MeanOf(round, _kinds[_state.Run.Setup.IndexOf(name, "arms")])));
        var value = points.Zip(truths, (point, truth) => (point.Share ?? 1.0 / points.Count) * truth).Sum();
        return (points.Count > 0 && (truths[0] < points[0].Low[0] || truths[0] > points[0].High[0]),
            advice.Settled && value < 0.98 * Best(round), advice.Settled);
    }

    private double Normal() => Math.Sqrt(-2 * Math.Log(1 - _random.NextDouble())) * Math.Cos(2 * Math.PI * _random.NextDouble());

    private IReadOnlyList<RunEvent> Send(RunCommand command)
    {
        var done = Decider.Default.Handle(_state, command).Unwrap();
        _state = done.State;
        return done.Events;
    }
}
