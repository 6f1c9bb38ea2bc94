namespace ComoMab.App;

/// <summary>A run folded up to one of its stored events. Nobody changes it.</summary>
/// <param name="Projection">The fold.</param>
/// <param name="Head">The hash of the last event folded.</param>
/// <param name="Mark">The last snapshot.</param>
internal sealed record FoldedRun(RunProjection Projection, EventHash Head, SnapshotMark Mark)
{
    public RunState State => Projection.State;

    public RunView Run => Projection.Run;

    public string Id => Run.Started.Run;

    public RunSummary Summarise() => Projection.Summarise(Head.ToString());
}
