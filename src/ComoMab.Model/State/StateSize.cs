namespace ComoMab.Model;

/// <summary>
/// Estimates the memory that a run's state keeps alive, for a cache of runs. The states of one run share it. What was learned is
/// measured by what a snapshot would write, which holds for any reward model, and again only when the run has grown.
/// </summary>
internal sealed class StateSize
{
    private const int LeastBytes = 32 << 10;
    private const int MostEventsBetween = 1_000;

    private long _learnedBytes;
    private long _measuredAt;

    /// <summary>The buffers that deciding has left in the scratch space.</summary>
    public long ScratchBytes { get; set; }

    public long Of(RunView run, Observations learned)
    {
        if (Math.Abs(run.EventCount - _measuredAt) > Math.Min(_measuredAt / 8, MostEventsBetween))
        {
            _measuredAt = run.EventCount;
            _learnedBytes = SnapshotWriter.SizeOf(learned.Write);
        }

        return LeastBytes + ScratchBytes + run.Setup.EstimatedBytes + _learnedBytes + (2 * run.Ledger.ByteCount);
    }
}
