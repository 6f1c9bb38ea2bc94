using System.Collections.Immutable;

namespace ComoMab.Model;

/// <summary>
/// A run's state, for reading. The view of a <see cref="RunState"/> never changes. One that an <see cref="IProjection"/> is
/// shown is valid only during that call.
/// </summary>
public abstract class RunView
{
    private protected RunView(RunStarted started, Setup setup, Ledger ledger, Observations learned)
    {
        Started = started;
        Setup = setup;
        Book = ledger;
        Learned = learned;
        IsLive = started.Scenario.Environment is null;
    }

    /// <summary>The first event.</summary>
    public RunStarted Started { get; }

    /// <summary>The scenario as it is now, after any changes.</summary>
    public Scenario Scenario => Setup.Scenario;

    /// <summary>The versions of the rules that the run follows now.</summary>
    public RuleVersions Rules => Setup.Rules.Versions;

    /// <summary>The table of arms, which events refer to by index.</summary>
    public IReadOnlyList<Arm> Arms => Setup.Arms;

    /// <summary>Whether rewards come from a caller rather than from a simulation.</summary>
    public bool IsLive { get; }

    /// <summary>Whether the run has stopped deciding.</summary>
    public bool IsClosed => Tally.ClosedAt > 0;

    /// <summary>How many events were folded, which is also the position of the next.</summary>
    public long EventCount => Tally.Events;

    /// <summary>How many decisions were made.</summary>
    public long Rounds => Tally.Rounds;

    /// <summary>The position of the last change of the preference or of the set-up; 0 for none. Changes of arms do not count.</summary>
    public long SetupVersion => Math.Max(Tally.PreferenceChangedAt, Tally.SetupChangedAt);

    /// <summary>How many decisions wait for rewards.</summary>
    public int Pending => Book.PendingCount;

    internal Setup Setup { get; private protected set; }

    internal IReadOnlyList<Objective> Objectives => Setup.Objectives;

    /// <summary>The enabled arms, over which the actions are compiled.</summary>
    internal EnabledArms EnabledArms => Setup.EnabledArms;

    internal ref readonly RunCounts Counts => ref Tally;

    /// <summary>The time of the last event that had one.</summary>
    internal DateTimeOffset? Time { get; private protected set; }

    internal ILedger Ledger => Book;

    /// <summary>What was observed of each arm. A live run's defaults count from the decision on, whatever its rules.</summary>
    internal IEstimates Estimates => Learned.Arms;

    /// <summary>What the policy learns from: arms or whole actions, under the run's own rule of feedback.</summary>
    internal IEstimates PolicyRows => Deciding.Actions ?? Deciding.Arms;

    /// <summary>The arms under the run's own rule of feedback.</summary>
    internal IEstimates PolicyArms => Deciding.Arms;

    internal bool LearnsActions => Learned.Actions is not null;

    /// <summary>
    /// The model that every figure about arms comes from. A simulation under another policy fits it from sums, anew at each call.
    /// Nobody may revise it.
    /// </summary>
    internal ILearner Learner => (ILearner?)Learned.Learner ?? Learners.For(Setup, Learned.Arms, Rounds, learnsContexts: false);

    internal bool DecidesByLearner { get; private protected set; }

    /// <summary>The model that the policy decides by; null if the arms' sums are all that it needs.</summary>
    internal IRunModel? PolicyModel => DecidesByLearner ? Learned.Learner : Learned.OwnModel;

    /// <summary>Whether the policy's model reads each request's context.</summary>
    internal bool DecidesByContext => PolicyModel is not null && Scenario.Context.Count > 0;

    /// <summary>Whether all of its state can be written down, which a user's own cannot.</summary>
    internal bool CanBeWritten => Follower is null && Learned.OwnModel is not OwnModel;

    /// <summary>For each objective, what the decisions that have a value in it have earned.</summary>
    internal ReadOnlySpan<Earning> Earnings => Learned.Earnings;

    /// <summary>What the learner and the holdout have earned; null unless the run has had a holdout.</summary>
    internal HoldoutTally? HoldoutTally => Learned.HoldoutTally;

    internal ReadOnlySpan<ObjectiveMarks> Marks => Marked;

    /// <inheritdoc cref="Observations.Users"/>
    internal UserTally? Users => Learned.Users;

    /// <inheritdoc cref="Observations.StickyActions"/>
    internal StickyActions? StickyActions => Learned.StickyActions;

    /// <summary>For each arm, the last round that chose it; null until requests bring arms.</summary>
    internal PagedRows<long>? LastChosen { get; private protected set; }

    /// <summary>How the run stands against each limit on a mean.</summary>
    internal Debt[] Debts { get; private protected set; } = [];

    internal ChangeKeys ChangeKeys { get; private protected set; } = ChangeKeys.Empty;

    /// <summary>The first rounds after each time that the clock went back, as far as pending decisions are concerned.</summary>
    internal ImmutableList<long> ClockSteps { get; private protected set; } = [];

    /// <summary>The run's policy, where that folds a state of its own.</summary>
    internal IStatefulPolicy? Follower { get; private protected set; }

    internal object? PolicyState { get; private protected set; }

    /// <summary>Scratch space that the states of one run pass on to each other. No result depends on it.</summary>
    internal System.Runtime.CompilerServices.StrongBox<object?> Scratch { get; } = new();

    internal StateSize Size { get; } = new();

    /// <summary>About how much memory the state keeps alive.</summary>
    internal long EstimatedBytes => Size.Of(this, Learned);

#pragma warning disable CA1051 // The fold changes these in place.
    private protected RunCounts Tally = new() { Events = 1 };
    private protected ObjectiveMarks[] Marked = [];
#pragma warning restore CA1051

    private protected Ledger Book { get; set; }

    private protected Observations Learned { get; set; }

    /// <summary>In a live run whose rules mislead, what its recorded decisions were made from. It is dropped at the upgrade.</summary>
    private protected Observations? UnderOwnRules { get; set; }

    private Observations Deciding => UnderOwnRules ?? Learned;

    /// <summary>Whether decisions leave an arm out.</summary>
    public bool IsDisabled(int arm) => Setup.IsDisabled(arm);

    /// <summary>The observed mean of an arm in one objective, in the user's units; null before any reward.</summary>
    public double? MeanOf(int arm, int objective)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)arm, (uint)Arms.Count, nameof(arm));
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)objective, (uint)Objectives.Count, nameof(objective));
        return Learned.Arms[arm, objective].Mean;
    }

    /// <summary>Whether the decisions from a round on could hold the places of more candidates than a run keeps.</summary>
    internal bool HoldsTooManyArms(long round) =>
        Setup.IsOpen && Arms.Count >= Limits.HeldCandidates && (Rounds - round) * Tally.LongestAction > Limits.HeldCandidates;

    /// <summary>What each cell of a decision counts as in <see cref="Estimates"/>: NaN for nothing, and empty if all are.</summary>
    internal double[] CountedAs(LedgerEntry entry) => Learned.CountedAs(entry);
}
