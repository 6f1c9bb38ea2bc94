namespace ComoMab.Model;

internal enum Outcome : byte
{
    Pending,
    Observed,
    Expired,
    Cancelled,
}

/// <summary>A decision and what was reported of it. Nobody changes its arrays.</summary>
/// <param name="Selected">Its event.</param>
/// <param name="Position">The position of that event.</param>
internal sealed record LedgerEntry(ActionSelected Selected, long Position)
{
    public Outcome Outcome { get; init; }

    /// <summary>
    /// For each arm of the action, one value per objective, NaN if unreported; empty before any report.
    /// </summary>
    public double[] Rewards { get; init; } = [];

    /// <summary>For each of those values, the position of the event that brought it.</summary>
    public long[] ReportedAt { get; init; } = [];

    public long CancelledAt { get; init; }

    /// <summary>How many decisions the run had made when this one stopped being pending.</summary>
    public long SettledInRound { get; init; }

    public double[] CopyRewards(int cellCount) =>
        Rewards.Length > 0 ? [.. Rewards] : [.. Enumerable.Repeat(double.NaN, cellCount)];
}
