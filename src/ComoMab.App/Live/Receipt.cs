using System.Numerics;

namespace ComoMab.App;

/// <summary>
/// Proof that a write is in a run's history: keep it elsewhere, and verification can show that the history was not cut
/// short or made afresh. A repeated write gets the same receipt again.
/// </summary>
public record Receipt
{
    /// <summary>The position of the write's last event.</summary>
    public long Position { get; init; }

    /// <summary>That event's hash, in lower-case hex.</summary>
    public required string Hash { get; init; }
}

/// <summary>The action to carry out, with its receipt.</summary>
public sealed record Decision : Receipt
{
    /// <summary>The round, by which its rewards are reported.</summary>
    public long Round { get; init; }

    /// <summary>The names of the action's arms. In a ranking they are in order, the best first.</summary>
    public required IReadOnlyList<string> Arms { get; init => field = value.ToValueList(); }

    /// <summary>How many actions the uniform draw was among; null if the draw was weighted.</summary>
    public BigInteger? FrontSize { get; init; }

    /// <summary>Whether the draw was uniform or weighted.</summary>
    public Sampling Sampling => FrontSize is null ? Sampling.Weighted : Sampling.Uniform;

    /// <summary>The chance of this action given the history; null where it is not known exactly.</summary>
    public double? Probability { get; init; }

    /// <summary>The action's index in a <see cref="ListActions"/>.</summary>
    public int? Item { get; init; }

    /// <summary>The arms that the caller ruled out.</summary>
    public IReadOnlyList<string> Without { get; init => field = value.ToValueList(); } = ValueList<string>.Empty;

    /// <summary>The caller's key.</summary>
    public string? Key { get; init; }

    /// <summary>Whether the preference's limits on arms had to give way, since they left no action.</summary>
    public bool LimitsDropped { get; init; }

    /// <summary>Whether optimistic costs were held inside their range, on a graph too large to compile.</summary>
    public bool Clamped { get; init; }

    /// <summary>Whether the round went to the baseline of the run's holdout.</summary>
    public bool Holdout { get; init; }

    /// <summary>Whether it is the action that the user had before.</summary>
    public bool Sticky { get; init; }

    /// <summary>
    /// Under <c>como-bayes</c>, each chosen arm's estimated reward in each objective, in the user's units; or, if the request asked for
    /// scores, each allowed arm's. Otherwise null.
    /// </summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>>? Expected
    {
        get;
        init => field = value as NameMap<IReadOnlyList<double>>
            ?? value?.Select(arm => KeyValuePair.Create(arm.Key, (IReadOnlyList<double>)arm.Value.ToValueList())).ToNameMap();
    }

    /// <summary>When the decision was made.</summary>
    public DateTimeOffset? Time { get; init; }

    internal static Decision Of(ActionSelected selected, Setup setup, Receipt receipt) => new()
    {
        Position = receipt.Position,
        Hash = receipt.Hash,
        Round = selected.Round,
        Arms = setup.NamesOf(selected.Arms),
        FrontSize = selected.FrontSize,
        Probability = selected.Probability,
        Item = selected.Item,
        Without = setup.NamesOf(selected.Without),
        Key = selected.Key,
        LimitsDropped = selected.LimitsDropped,
        Clamped = selected.Clamped,
        Holdout = selected.Holdout,
        Sticky = selected.Sticky,
        Expected = selected.Expected.Count > 0 ? selected.Expected : null,
        Time = selected.Time,
    };
}

/// <summary>The receipt of a batch of reports, with those that were passed over.</summary>
public sealed record BatchReceipt : Receipt
{
    /// <summary>The reports that were not taken, in the order of the batch.</summary>
    public IReadOnlyList<Skipped> Skipped { get; init => field = (value ?? []).ToValueList(); } = ValueList<Skipped>.Empty;

    internal Receipt WithoutSkipped() => new() { Position = Position, Hash = Hash };
}

/// <summary>A report that was passed over, and why.</summary>
public sealed record Skipped
{
    /// <summary>Its index in the batch, from 0.</summary>
    public int Index { get; init; }

    /// <summary>The round that it named.</summary>
    public long? Round { get; init; }

    /// <summary>The key that it named.</summary>
    public string? Key { get; init; }

    /// <summary>The reason, for a program to act on.</summary>
    public RefusalKind Code { get; init; }

    /// <summary>The place, the problem and the remedy.</summary>
    public required string Reason { get; init; }

    internal static Skipped Of(SkippedReport skipped, RewardReport report) => new()
    {
        Index = skipped.Index,
        Round = report.Round,
        Key = report.Key,
        Code = skipped.Refusal.Code,
        Reason = skipped.Refusal.Message,
    };
}
