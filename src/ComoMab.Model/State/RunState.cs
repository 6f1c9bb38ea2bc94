namespace ComoMab.Model;

/// <summary>The fold of a run's events. It never changes, and is safe to share between threads.</summary>
public sealed class RunState
{
    private readonly Workspace? _frozen;

    /// <param name="frozen">A workspace that nobody changes from now on.</param>
    internal RunState(Workspace? frozen) => _frozen = frozen;

    /// <summary>The state before the first event.</summary>
    public static RunState Initial { get; } = new(null);

    /// <summary>All that can be read of the run; null before its first event.</summary>
    public RunView? View => _frozen;

    /// <summary>The first event; null before it.</summary>
    public RunStarted? Started => _frozen?.Started;

    /// <summary>How many events were folded.</summary>
    public long EventCount => _frozen?.EventCount ?? 0;

    /// <summary>How many decisions were made.</summary>
    public long Rounds => _frozen?.Rounds ?? 0;

    /// <summary>How many decisions wait for rewards.</summary>
    public int Pending => _frozen?.Pending ?? 0;

    /// <summary>The table of arms, which events refer to by index.</summary>
    public IReadOnlyList<Arm> Arms => _frozen?.Arms ?? ValueList<Arm>.Empty;

    /// <summary>The view of a run that has started.</summary>
    internal RunView Run => _frozen ?? throw new InvalidOperationException("The run has not started.");

    /// <summary>The observed mean of an arm in one objective, in the user's units; null before any reward.</summary>
    public double? MeanOf(int arm, int objective) => (View ?? throw new ArgumentOutOfRangeException(nameof(arm))).MeanOf(arm, objective);

    /// <summary>Writes all that does not follow from the run's first event and its <see cref="Setup"/>.</summary>
    internal void Write(SnapshotWriter writer) => _frozen?.Write(writer);

    /// <summary>A state of this set-up, with what <see cref="Write"/> gave.</summary>
    internal RunState Restored(SnapshotReader reader)
    {
        var restored = Thaw();
        restored?.Read(reader);
        return new RunState(restored);
    }

    /// <summary>A workspace of the caller's own; null before the first event.</summary>
    internal Workspace? Thaw() => _frozen?.Fork();
}
