namespace ComoMab.Projections;

/// <summary>What was asked in a round, who chose, and what came of it.</summary>
public sealed record DecisionRecord
{
    /// <summary>When it was asked for; null in a simulation.</summary>
    public DateTimeOffset? Time { get; init; }

    /// <summary>The caller's key.</summary>
    public string? Key { get; init; }

    /// <summary>The salted hash of who asked.</summary>
    public string? User { get; init; }

    /// <summary>Each part of the context that was given. Of a text or a vector it has only the length.</summary>
    public required IReadOnlyDictionary<string, string> Context { get; init => field = value.ToNameMap(); }

    /// <summary>The names of the request's candidates.</summary>
    public required IReadOnlyList<string> Candidates { get; init => field = value.ToValueList(); }

    /// <summary>What the old system would have done.</summary>
    public required IReadOnlyList<string> Baseline { get; init => field = value.ToValueList(); }

    /// <summary>The policy's name at the time, or <c>holdout</c>.</summary>
    public required string ChosenBy { get; init; }

    /// <summary>
    /// <c>pending</c>, <c>observed</c>, <c>expired</c> or <c>cancelled</c>; or <c>unknown</c> if the later events are damaged.
    /// </summary>
    public required string Outcome { get; init; }

    /// <summary>How many places of a ranking were seen, if a report said so.</summary>
    public int? Seen { get; init; }

    /// <summary>The values that were reported, and the defaults that took the place of others once their wait was over.</summary>
    public required IReadOnlyList<RecordedReward> Rewards { get; init => field = value.ToValueList(); }

    /// <param name="before">The state just before the decision.</param>
    /// <param name="selected">The decision.</param>
    /// <param name="entry">What came of it; null if that is unknown.</param>
    internal static DecisionRecord Of(RunView before, ActionSelected selected, LedgerEntry? entry) => new()
    {
        Time = selected.Time,
        Key = selected.Key,
        User = selected.User,
        Context = selected.Context.Select(part => KeyValuePair.Create(part.Key, Brief(part.Value))).ToNameMap(),
        Candidates = [.. selected.Candidates.Select(row => row.Name)],
        Baseline = selected.Baseline,
        ChosenBy = selected.Holdout ? "holdout" : before.Scenario.Policy.Name,
        Outcome = entry?.Outcome.ToString().ToLowerInvariant() ?? "unknown",
        Seen = entry?.Seen?.Places,
        Rewards = entry is null ? [] : [.. RewardsOf(before, entry)],
    };

    internal static string Brief(ContextValue value) => value switch
    {
        { Words: { } words } => $"{words.Count} words",
        { Vector: { } vector } => $"{vector.Count} numbers",
        _ => value.ToString(),
    };

    /// <summary>What was asked and what came of it, but for the rewards themselves.</summary>
    internal IEnumerable<string> Sentences()
    {
        if (Context.Count > 0)
        {
            yield return $"The request's context was {string.Join("; ", Context.Select(part => $"{part.Key} = {part.Value}"))}.";
        }

        if (Baseline.Count > 0)
        {
            yield return $"The old system would have chosen {Refuse.Some(Baseline)}.";
        }

        yield return Outcome switch
        {
            "cancelled" => "The decision was cancelled later, so nothing was learned from it.",
            "observed" => "All of the decision's rewards were reported.",
            "expired" => "The decision's wait ended with rewards missing.",
            "pending" => $"The decision still waits for {(Rewards.Count == 0 ? "its" : "more")} rewards.",
            _ => "What came of the decision is unknown, since later events are damaged. Verify the run.",
        };
        if (Seen is { } places)
        {
            yield return $"Of its places, {places} {(places == 1 ? "was" : "were")} seen.";
        }

        if (Rewards.Count(reward => reward.Earlier.Count > 0) is > 0 and var corrected)
        {
            yield return corrected == 1 ? "One reward was corrected later." : $"{Refuse.Count(corrected)} rewards were corrected later.";
        }
    }

    private static IEnumerable<RecordedReward> RewardsOf(RunView before, LedgerEntry entry)
    {
        var names = before.Setup.NamesOf(entry.Arms);
        var replaced = entry.Superseded.ToLookup(old => old.Cell, old => old.Value);
        foreach (var (cell, value) in entry.Rewards.Index())
        {
            var (slot, j) = Math.DivRem(cell, before.Objectives.Count);
            var objective = before.Objectives[j];
            if (!double.IsNaN(value) && (slot == 0 || !objective.IsPerAction))
            {
                yield return new RecordedReward
                {
                    Arm = objective.IsPerAction ? null : names[slot],
                    Objective = objective.Name,
                    Value = value,
                    Reported = entry.IsReported(cell),
                    Earlier = [.. replaced[cell]],
                };
            }
        }
    }
}

/// <summary>What an arm of a decision earned in one objective.</summary>
public sealed record RecordedReward
{
    /// <summary>The arm's name; null for what the whole action earned.</summary>
    public string? Arm { get; init; }

    /// <summary>The objective's name.</summary>
    public required string Objective { get; init; }

    /// <summary>The value as it stands, in the user's units.</summary>
    public double Value { get; init; }

    /// <summary>Whether it was reported, and is not the default.</summary>
    public bool Reported { get; init; }

    /// <summary>The values that corrections replaced, the oldest first.</summary>
    public required IReadOnlyList<double> Earlier { get; init => field = value.ToValueList(); }
}
