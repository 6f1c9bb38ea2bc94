namespace ComoMab.Model;

/// <summary>The fold of a run's events. It never changes, and is safe to share between threads.</summary>
public sealed class RunState
{
    private readonly Workspace? _frozen;

    /// <param name="frozen">A workspace that nobody changes from now on.</param>
    internal RunState(Workspace? frozen) => _frozen = frozen;

    /// <summary>The state before the first event.</summary>
    public static RunState Initial { get; } = new(null);

    /// <summary>The first event; null before it.</summary>
    public RunStarted? Started => _frozen?.Started;

    /// <summary>How many events were folded.</summary>
    public long EventCount => _frozen?.EventCount ?? 0;

    /// <summary>How many decisions were made.</summary>
    public long Rounds => _frozen?.Rounds ?? 0;

    /// <summary>How many decisions wait for rewards.</summary>
    public int Pending => _frozen?.Ledger.PendingCount ?? 0;

    /// <summary>The table of arms, which events refer to by index.</summary>
    public IReadOnlyList<Arm> Arms => _frozen?.Problem.Arms ?? ValueList<Arm>.Empty;

    /// <summary>The observed mean of an arm in one objective, in the user's units; null before any reward.</summary>
    public double? MeanOf(int arm, int objective)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)arm, (uint)Arms.Count, nameof(arm));
        var objectiveCount = _frozen!.Problem.Objectives.Count;
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)objective, (uint)objectiveCount, nameof(objective));
        return _frozen.Arms[arm, objective].Mean;
    }

    /// <summary>A workspace of the caller's own; null before the first event.</summary>
    internal Workspace? Thaw() => _frozen?.Fork();
}
