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

    /// <summary>The view of a run that has started.</summary>
    internal RunView Run => _frozen ?? throw new InvalidOperationException("The run has not started.");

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
