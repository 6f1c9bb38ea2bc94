namespace ComoMab.Model;

/// <summary>
/// One round of a simulation, as an environment sees it. It is valid only during the call that gets it.
/// </summary>
public sealed class Trial
{
    private readonly SeededRandom _own;
    private readonly SeededRandom _shared;

    internal Trial(Scenario scenario, ulong seed)
    {
        Scenario = scenario;
        _own = new SeededRandom(seed);
        _shared = new SeededRandom(seed);
    }

    /// <summary>The scenario being played.</summary>
    public Scenario Scenario { get; }

    /// <summary>The round of the decision, from 1.</summary>
    public long Round { get; internal set; }

    /// <summary>The indices of the action's arms.</summary>
    public IReadOnlyList<int> Arms { get; internal set; } = ValueList<int>.Empty;

    /// <summary>One arm's random numbers for this round, from their start. They do not depend on the action.</summary>
    public SeededRandom RandomFor(int arm) => _own.At(Round, Purpose.Reward, arm);

    /// <summary>The random numbers that all arms share in this round, from their start.</summary>
    public SeededRandom SharedRandom() => _shared.At(Round, Purpose.SharedReward);
}
