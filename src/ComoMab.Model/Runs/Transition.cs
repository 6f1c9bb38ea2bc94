namespace ComoMab.Model;

/// <summary>What a command caused. Append its events, and its state is the run's.</summary>
public sealed record Transition
{
    /// <summary>The new events; none for a repeat of an earlier command.</summary>
    public required IReadOnlyList<RunEvent> Events { get; init; }

    /// <summary>The state after them.</summary>
    public required RunState State { get; init; }

    /// <summary>The position of the event that answers the command, which for a repeat is an earlier one.</summary>
    public long Position { get; init; }

    /// <summary>The reports that <see cref="ObserveRewards.SkipBad"/> passed over.</summary>
    public IReadOnlyList<SkippedReport> Skipped { get; init; } = [];

    /// <summary>The decision that answers each request for one, new or repeated.</summary>
    internal IReadOnlyList<LedgerEntry> Decisions { get; init; } = [];
}

/// <summary>A report that was passed over, and why.</summary>
public sealed record SkippedReport
{
    /// <summary>Its index in the batch, from 0.</summary>
    public int Index { get; init; }

    /// <summary>What the whole batch would have been refused for.</summary>
    public required Refusal Refusal { get; init; }
}
