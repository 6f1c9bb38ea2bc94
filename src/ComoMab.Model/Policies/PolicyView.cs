namespace ComoMab.Model;

/// <summary>
/// What a policy sees of a run when it decides a round. It is valid only during that call. Indices are scores, like
/// <see cref="Estimate.Mean"/>: 0 is the worst end of an objective's range and 1 the best, and they may lie outside.
/// </summary>
public sealed class PolicyView
{
    /// <summary>Beyond this many ranges an index would overflow the engine's grid; it is held there.</summary>
    private const double FarthestScore = 1e5;

    private readonly SeededRandom _random;
    private readonly double[] _worst;
    private readonly double[] _width;
    private Workspace _run;
    private int _randomArm;

    internal PolicyView(Workspace run, int armCount)
    {
        var objectives = run.Problem.Objectives;
        _run = run;
        _random = new SeededRandom(run.Started.Seed);
        ArmCount = armCount;
        ObjectiveCount = objectives.Count;
        MaxArmsPerAction = run.Problem.Space.MaxArmsPerAction;
        Values = new double[armCount * ObjectiveCount];
        _worst = new double[Values.Length];
        _width = new double[Values.Length];
        for (var cell = 0; cell < Values.Length; cell++)
        {
            var objective = objectives[cell % ObjectiveCount];
            (_worst[cell], _width[cell]) = (objective.Sign * objective.Worst, objective.Width);
        }

        FirstObjectiveOnly = new double[ObjectiveCount];
        FirstObjectiveOnly[0] = 1;
    }

    /// <summary>t: the round being decided, from 1.</summary>
    public long Round => _run.Rounds + 1;

    /// <summary>How many arms there are.</summary>
    public int ArmCount { get; }

    /// <summary>D: how many objectives there are.</summary>
    public int ObjectiveCount { get; }

    /// <summary>L: the most arms in one action.</summary>
    public int MaxArmsPerAction { get; }

    /// <summary>The policy's settings in this run.</summary>
    public PolicySettings Settings => _run.Started.Scenario.Policy;

    /// <summary>What an <see cref="IStatefulPolicy"/> has folded from the events so far.</summary>
    public object? State => _run.PolicyState;

    /// <summary>The indices as the engine takes them: in the user's units, negated where less is better.</summary>
    internal double[] Values { get; }

    internal double[] FirstObjectiveOnly { get; }

    internal bool[] Excluded { get; private set; } = [];

    /// <summary>Whether the policy drew random numbers, which makes the chance of its action unknown.</summary>
    internal bool WasRandom => _randomArm >= 0;

    internal ActionSpace Space => _run.Problem.Space;

    private Estimates Rows => _run.Actions ?? _run.Arms;

    /// <summary>What has been observed of an arm in one objective.</summary>
    public Estimate EstimateOf(int arm, int objective)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)arm, (uint)ArmCount, nameof(arm));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)objective, (uint)ObjectiveCount, nameof(objective));
        return Rows.EstimateOf(arm, objective, Round);
    }

    /// <summary>Whether this decision may use an arm.</summary>
    public bool IsAvailable(int arm) => Excluded.Length == 0 || !Excluded[arm];

    /// <summary>
    /// One arm's random numbers for this round. Asking again for the same arm goes on with them; asking for another
    /// arm starts that one's from their beginning.
    /// </summary>
    public SeededRandom RandomFor(int arm)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(arm);
        if (arm != _randomArm)
        {
            _randomArm = arm;
            _random.At(Round, Purpose.Policy, arm);
        }

        return _random;
    }

    /// <summary>Proposes a uniform draw from the super Pareto front of indices of the policy's own.</summary>
    /// <param name="indexOf">The finite index of an arm in an objective. It is called arm by arm.</param>
    public Proposal Indices(Func<int, int, double> indexOf)
    {
        ArgumentNullException.ThrowIfNull(indexOf);
        for (int arm = 0, cell = 0; arm < ArmCount; arm++)
        {
            for (var objective = 0; objective < ObjectiveCount; objective++, cell++)
            {
                var index = indexOf(arm, objective);
                Values[cell] = double.IsFinite(index)
                    ? Math.Clamp(index, -FarthestScore, FarthestScore)
                    : throw Refuse.Invalid(
                        $"policy {Refuse.Quote(Settings.Name)}, round {Round}",
                        $"Its index for arm {arm} in objective {objective} is {Refuse.Number(index)}.",
                        "Have it give a finite number.");
            }
        }

        return FromScores();
    }

    /// <summary>Proposes a uniform draw from the super Pareto front of mean + √(exploration / m).</summary>
    public Proposal UpperBounds(double exploration)
    {
        if (!(exploration >= 0 && double.IsFinite(exploration)))
        {
            throw new ArgumentOutOfRangeException(nameof(exploration), "It must be finite and not negative.");
        }

        Rows.WriteUpperBounds(exploration, Round, Values);
        return FromScores();
    }

    /// <summary>Proposes one action, by the indices of its arms, which must be feasible and available.</summary>
    public Proposal Action(IEnumerable<int> arms) => new(Rule.GivenAction, [.. arms.Take(ArmCount + 1)]);

    internal void MoveTo(Workspace run, bool[] excluded) => (_run, Excluded, _randomArm) = (run, excluded, -1);

    private Proposal FromScores()
    {
        var (values, worst, width) = (Values, _worst, _width);
        for (var cell = 0; cell < values.Length; cell++)
        {
            values[cell] = worst[cell] + (width[cell] * values[cell]);
        }

        return Proposal.Front;
    }
}
