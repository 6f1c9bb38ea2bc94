namespace ComoMab.Model;

/// <summary>
/// A rule for choosing actions. A policy is pure: it keeps nothing between calls, takes its randomness from the view,
/// and uses <see cref="PortableMath"/> for logarithms and powers, so that its decisions verify on any machine.
/// </summary>
public interface IPolicy
{
    /// <summary>The name by which scenarios and events refer to it.</summary>
    string Name { get; }

    /// <summary>
    /// Raise it whenever the rule changes: a run continues and verifies only with the version it records.
    /// </summary>
    int Version => 1;

    /// <summary>
    /// Whether each arm first gets one round, with an action drawn uniformly from those that contain it.
    /// </summary>
    bool HasOpeningRounds => false;

    /// <summary>The names of the settings that it takes, beside <c>halfLife</c>. A run with any other is refused.</summary>
    IReadOnlyList<string> Settings => [];

    /// <summary>
    /// Proposes an index for every arm and objective, or a whole action, through one of the view's methods.
    /// </summary>
    Proposal Propose(PolicyView view);
}

/// <summary>
/// A policy that needs more of the past than counts, means and variances. Its runs keep no snapshots.
/// </summary>
public interface IStatefulPolicy : IPolicy
{
    /// <summary>Gives the next <see cref="PolicyView.State"/>, without changing the one that it gets.</summary>
    /// <param name="state">The state so far; null before the first event.</param>
    /// <param name="happened">The run's next event.</param>
    object? Fold(object? state, RunEvent happened);
}

/// <summary>The rule by which a round's action was picked.</summary>
internal enum Rule
{
    Opening,
    Front,
    FirstObjective,
    PreferredWeights,
    MeanLimits,
    AnyAction,
    GivenAction,
    Holdout,
    Sticky,
}

/// <summary>A policy's answer for one round, made by a method of <see cref="PolicyView"/>.</summary>
public sealed class Proposal
{
    internal static readonly Proposal Front = new(Rule.Front, []);
    internal static readonly Proposal FirstObjective = new(Rule.FirstObjective, []);
    internal static readonly Proposal AnyAction = new(Rule.AnyAction, []);

    internal Proposal(Rule rule, IReadOnlyList<int> arms)
    {
        Rule = rule;
        Arms = arms;
    }

    internal Rule Rule { get; }

    internal IReadOnlyList<int> Arms { get; }

    /// <summary>The same indices, of which only the first objective's sum counts.</summary>
    public Proposal ByFirstObjective() => Rule == Rule.Front ? FirstObjective : this;
}
