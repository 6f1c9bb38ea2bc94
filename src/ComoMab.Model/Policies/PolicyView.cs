using System.Numerics;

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
    private readonly EnabledArms _rows;
    private Situation _now;
    private int _randomArm;

    /// <param name="seed">The run's seed.</param>
    /// <param name="enabled">The arms that actions are made of.</param>
    /// <param name="listed">The actions, if the policy learns those as its arms.</param>
    internal PolicyView(ulong seed, EnabledArms enabled, ActionList? listed)
    {
        var objectives = enabled.Problem.Objectives;
        _random = new SeededRandom(seed);
        _rows = enabled;
        Space = enabled.Problem.Space;
        PlaceCount = listed?.Count ?? enabled.Count;
        ObjectiveCount = objectives.Count;
        MaxArmsPerAction = Space.MaxArmsPerAction;
        Values = new double[PlaceCount * ObjectiveCount];
        _worst = new double[Values.Length];
        _width = new double[Values.Length];
        for (var cell = 0; cell < Values.Length; cell++)
        {
            var objective = objectives[cell % ObjectiveCount];
            _worst[cell] = objective.Sign * objective.Worst;
            _width[cell] = objective.Width;
        }

        FirstObjectiveOnly = new double[ObjectiveCount];
        FirstObjectiveOnly[0] = 1;
    }

    /// <summary>t: the round being decided, from 1.</summary>
    public long Round => _now.Round;

    /// <summary>How many arms there are, the disabled ones included.</summary>
    public int ArmCount => _now.Rows.RowCount;

    /// <summary>D: how many objectives there are.</summary>
    public int ObjectiveCount { get; }

    /// <summary>L: the most arms in one action.</summary>
    public int MaxArmsPerAction { get; }

    /// <summary>The policy's settings in this run.</summary>
    public PolicySettings Settings => _now.Setup.Scenario.Policy;

    /// <summary>What an <see cref="IStatefulPolicy"/> has folded from the events so far.</summary>
    public object? State => _now.PolicyState;

    /// <summary>What the request told of itself.</summary>
    public RequestContext Context => _now.Context;

    /// <summary>How many arms get an index. <see cref="Values"/> and <see cref="Excluded"/> go by their places.</summary>
    internal int PlaceCount { get; }

    internal Setup Setup => _now.Setup;

    internal IEstimates Rows => _now.Rows;

    /// <summary>The reward model that the policy named.</summary>
    internal IRunModel? Model => _now.Model;

    /// <summary>The indices as the engine takes them: in the user's units, negated where less is better.</summary>
    internal double[] Values { get; }

    /// <summary>Room that a built-in policy may use during one call.</summary>
    internal System.Runtime.CompilerServices.StrongBox<double[]> Scratch { get; } = new([]);

    internal BeliefCache Beliefs { get; } = new();

    internal double[] FirstObjectiveOnly { get; }

    internal bool[] Excluded => _now.Excluded;

    /// <summary>Whether the policy drew random numbers, which makes the chance of its action unknown.</summary>
    internal bool WasRandom => _randomArm >= 0;

    internal ActionSpace Space { get; }

    /// <summary>What has been observed of an arm in one objective.</summary>
    public Estimate EstimateOf(int arm, int objective)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)arm, (uint)ArmCount, nameof(arm));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)objective, (uint)ObjectiveCount, nameof(objective));
        return Rows.EstimateOf(arm, objective, Round);
    }

    /// <summary>Whether this decision may use an arm.</summary>
    public bool IsAvailable(int arm) => _rows.PlaceOf(arm) is >= 0 and var place && IsOpen(place);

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
    /// <param name="indexOf">The finite index of an arm in an objective. It is called arm by arm, and may skip disabled ones.</param>
    public Proposal Indices(Func<int, int, double> indexOf)
    {
        ArgumentNullException.ThrowIfNull(indexOf);
        for (int place = 0, cell = 0; place < PlaceCount; place++)
        {
            var arm = ArmAt(place);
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

        Rows.WriteUpperBounds(exploration, Round, _rows.Arms, Values);
        return FromScores();
    }

    /// <summary>Proposes one action, by the indices of its arms, which must be feasible and available.</summary>
    public Proposal Action(IEnumerable<int> arms) => new(Rule.GivenAction, [.. arms.Take(ArmCount + 1)]);

    internal int ArmAt(int place) => _rows.ArmAt(place);

    internal bool IsOpen(int place) => Excluded.Length == 0 || !Excluded[place];

    internal void Reseed(ulong seed) => _random.Reseed(seed);

    internal void MoveTo(in Situation now)
    {
        _now = now;
        _randomArm = -1;
    }

    /// <summary>Lets go of the run's state, which would otherwise outlive its use.</summary>
    internal void Release() => _now = default;

    /// <summary>Proposes the front of the scores that were written to <see cref="Values"/>.</summary>
    internal Proposal FromScores()
    {
        var values = Values;
        var worst = _worst;
        var width = _width;
        var cell = 0;
        for (; cell + Vector<double>.Count <= values.Length; cell += Vector<double>.Count)
        {
            (new Vector<double>(worst, cell) + (new Vector<double>(width, cell) * new Vector<double>(values, cell))).CopyTo(values, cell);
        }

        for (; cell < values.Length; cell++)
        {
            values[cell] = worst[cell] + (width[cell] * values[cell]);
        }

        return Proposal.Front;
    }
}

/// <summary>The parts of a run's state, and of a request, that a policy decides a round from.</summary>
internal readonly record struct Situation(
    long Round, Setup Setup, IEstimates Rows, IRunModel? Model, object? PolicyState, RequestContext Context, bool[] Excluded);
