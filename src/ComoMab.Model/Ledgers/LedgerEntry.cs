namespace ComoMab.Model;

internal enum Outcome : byte
{
    Pending,
    Observed,
    Expired,
    Cancelled,
}

/// <summary>
/// A decision and what was reported of it. A <em>cell</em> is one arm of the action in one objective; lists of cells go arm by
/// arm. Nobody changes its arrays.
/// </summary>
/// <param name="Selected">Its event. Of a selection that was given as texts, the ledger keeps only those.</param>
/// <param name="Position">The position of that event.</param>
internal sealed record LedgerEntry(ActionSelected Selected, long Position)
{
    public Outcome Outcome { get; init; }

    /// <summary>Each cell's reported value, or after its wait the default; NaN for none. Empty while all are.</summary>
    public double[] Rewards { get; init; } = [];

    /// <summary>For each cell, the position of the event that brought its value; 0 if none did. Empty while all are.</summary>
    public long[] ReportedAt { get; init; } = [];

    /// <summary>A bit for each objective whose wait ended while a reward was missing.</summary>
    public int ExpiredObjectives { get; init; }

    public long CancelledAt { get; init; }

    /// <summary>How many decisions the run had made when this one stopped being pending.</summary>
    public long SettledInRound { get; init; }

    /// <summary>How many arms the run had at the decision.</summary>
    public int ArmCount { get; init; }

    /// <summary>Whether it could have gone to the run's holdout, and so counts towards the lift.</summary>
    public bool IsCompared { get; init; }

    /// <summary>Each cell's weight in the action, which outlasts a change of the actions; empty if all are 1.</summary>
    public double[] Weights { get; init; } = [];

    /// <summary>What each cell counts as against a limit on a mean until it has a value; empty without such limits.</summary>
    public double[] Expected { get; init; } = [];

    /// <summary>The values that corrections replaced, so that a late retry of their reports is still a repeat.</summary>
    public Superseded[] Superseded { get; init; } = [];

    /// <summary>How many places of its ranking were seen, and the position of the event that said so; null if none has.</summary>
    public (int Places, long Position)? Seen { get; init; }

    /// <summary>
    /// A hash of all its candidates, of which <see cref="Selected"/> keeps only the chosen ones, in the order of its arms.
    /// </summary>
    public ulong CandidatesHash { get; init; }

    /// <summary>A bit for each objective that the whole action earns. Its value stands in each arm's cell, and the first counts.</summary>
    public int WholeObjectives { get; init; }

    public ValueList<int> Arms => Selected.Action.Arms;

    public long Round => Selected.Round;

    public bool IsReported(int cell) => ReportedAt.Length > 0 && ReportedAt[cell] > 0;

    public bool HasExpired(int objective) => (ExpiredObjectives >> objective & 1) == 1;

    /// <summary>Whether an arm's place counts in an objective: it was seen, or the whole action earns that.</summary>
    public bool Counts(int slot, int objective) => !(slot >= Seen?.Places) || (WholeObjectives >> objective & 1) == 1;

    public double RewardOf(int cell) => Rewards.Length > 0 ? Rewards[cell] : double.NaN;

    public double[] CopyRewards(int objectiveCount)
    {
        var rewards = new double[Arms.Count * objectiveCount];
        Array.Fill(rewards, double.NaN);
        Rewards.CopyTo(rewards, 0);
        return rewards;
    }

    /// <summary>What the action earned in one objective, given a value for each cell; NaN if one is missing.</summary>
    public double Earned(int objective, ReadOnlySpan<double> cells)
    {
        var sum = cells.IsEmpty ? double.NaN : 0;
        for (int cell = objective, stride = cells.Length / Arms.Count; cell < cells.Length; cell += stride)
        {
            sum += !Counts(cell / stride, objective) ? 0 : Weights.Length == 0 ? cells[cell] : Weights[cell] * cells[cell];
        }

        return sum;
    }

    /// <summary>The entry with the values of an event, which are NaN for none, in place of any that it had.</summary>
    public LedgerEntry With(ReadOnlySpan<int> arms, ReadOnlySpan<double> values, long position, string? correctionKey = null)
    {
        if (arms.IsEmpty)
        {
            return this;
        }

        var objectiveCount = values.Length / arms.Length;
        var rewards = CopyRewards(objectiveCount);
        var superseded = Superseded;
        long[] reportedAt = ReportedAt.Length > 0 ? [.. ReportedAt] : new long[rewards.Length];
        for (int index = 0, slot = 0; index < arms.Length; index++, slot++)
        {
            slot += Arms.Span[slot..].IndexOf(arms[index]);
            for (var objective = 0; objective < objectiveCount; objective++)
            {
                if (values[(index * objectiveCount) + objective] is var value and not double.NaN)
                {
                    var cell = (slot * objectiveCount) + objective;
                    superseded = reportedAt[cell] == 0 ? superseded
                        : [.. superseded, new Superseded(cell, rewards[cell], reportedAt[cell], position, correctionKey)];
                    rewards[cell] = value;
                    reportedAt[cell] = position;
                }
            }
        }

        return this with { Rewards = rewards, ReportedAt = reportedAt, Superseded = superseded };
    }

    /// <summary>The entry after the wait has ended for some objectives; the same one if they lack no reward.</summary>
    public LedgerEntry Expire(int objectives, int objectiveCount, IReadOnlyList<double?>? defaults)
    {
        var rewards = CopyRewards(objectiveCount);
        var expired = ExpiredObjectives;
        for (var cell = 0; cell < rewards.Length; cell++)
        {
            if (double.IsNaN(rewards[cell]) && cell % objectiveCount is var j && (objectives >> j & 1) == 1 && !HasExpired(j)
                && Counts(cell / objectiveCount, j))
            {
                rewards[cell] = defaults?[j] ?? double.NaN;
                expired = expired | (1 << j);
            }
        }

        return expired == ExpiredObjectives ? this : this with { Rewards = rewards, ExpiredObjectives = expired };
    }

    /// <summary>Whether some cell may still get its first value.</summary>
    public bool IsWaiting(int objectiveCount)
    {
        for (var cell = 0; cell < Arms.Count * objectiveCount; cell++)
        {
            if (double.IsNaN(RewardOf(cell)) && !HasExpired(cell % objectiveCount) && Counts(cell / objectiveCount, cell % objectiveCount))
            {
                return true;
            }
        }

        return false;
    }
}

/// <summary>A value that a cell had, the positions of the events that brought and replaced it, and the correction's key.</summary>
internal readonly record struct Superseded(int Cell, double Value, long ReportedAt, long CorrectedAt, string? Key);
