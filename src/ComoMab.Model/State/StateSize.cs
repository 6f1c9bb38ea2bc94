namespace ComoMab.Model;

/// <summary>
/// Estimates the memory that a run's state keeps alive, for a cache of runs. The states of one run share it. What was learned is
/// measured by what a snapshot would write, which holds for any reward model, and again only when the run has grown.
/// </summary>
internal sealed class StateSize
{
    private const int LeastBytes = 32 << 10;

    /// <summary>It is measured after so many events at the latest, and a large state after one more for so many of its bytes.</summary>
    private const int EventsBetween = 1_000, BytesForEvent = 1_000;

    private long _learnedBytes;
    private long _measuredAt;

    /// <summary>The buffers that deciding has left in the scratch space.</summary>
    public long ScratchBytes { get; set; }

    public long Of(RunView run, Observations learned)
    {
        if (Math.Abs(run.EventCount - _measuredAt) > Math.Min(_measuredAt / 8, EventsBetween + (_learnedBytes / BytesForEvent)))
        {
            _measuredAt = run.EventCount;
            _learnedBytes = SnapshotWriter.SizeOf(learned.Write);
        }

        return LeastBytes + ScratchBytes + run.Setup.EstimatedBytes + _learnedBytes + (2 * run.Ledger.ByteCount);
    }
}
