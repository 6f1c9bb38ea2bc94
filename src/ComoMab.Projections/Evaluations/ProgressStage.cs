namespace ComoMab.Projections;

/// <summary>One stage of an evaluation: it reports the share of the whole that is done, and stops when asked to.</summary>
/// <param name="Progress">Is told the share.</param>
/// <param name="Cancellation">Stops the work.</param>
/// <param name="From">The share that is done as the stage begins.</param>
/// <param name="To">That as it ends.</param>
internal readonly record struct ProgressStage(IProgress<double>? Progress, CancellationToken Cancellation, double From = 0, double To = 1)
{
    private const int StepsPerReport = 256;

    public ProgressStage Part(double from, double to) => this with { From = From + (from * (To - From)), To = From + (to * (To - From)) };

    public void At(long step, double steps)
    {
        Cancellation.ThrowIfCancellationRequested();
        if (step % StepsPerReport == 0)
        {
            Progress?.Report(From + (Math.Min(1, step / steps) * (To - From)));
        }
    }
}
