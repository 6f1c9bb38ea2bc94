namespace ComoMab.Model;

/// <summary>Each round draws one case of a table uniformly. The request has that case's context, and an arm gives its row.</summary>
/// <param name="Sha256">The hash of the file of rewards, in lower-case hex.</param>
/// <param name="ContextsSha256">The hash of the file of contexts, if there is one.</param>
/// <param name="Key">The columns that identify an arm.</param>
/// <param name="Cases">The cases. Regret needs them, so a recorded run keeps them unless they are too many; then this is null.</param>
/// <param name="Contexts">The context of each case. Null in a recorded run, whose decisions hold their own.</param>
internal sealed record CaseRewards(
    string Sha256, string? ContextsSha256, ValueList<string> Key, ValueList<CaseRows>? Cases, IReadOnlyList<RequestContext>? Contexts)
    : EnvironmentSettings
{
    /// <summary>The most rewards that a run's first event holds.</summary>
    public const int MostRecordedRewards = 1_000_000;

    public CaseRewards AsRecorded() =>
        this with { Contexts = null, Cases = Cases?.Sum(rows => (long)rows.Rewards.Count) <= MostRecordedRewards ? Cases : null };
}

/// <summary>What the arms give in one case. An arm without a row is unavailable in it.</summary>
/// <param name="Arms">The arms that have a row, in rising order.</param>
/// <param name="Rewards">Their rows end to end, with one value for each objective.</param>
internal sealed record CaseRows(ValueList<int> Arms, ValueList<double> Rewards)
{
    /// <summary>An arm's row; empty if it has none.</summary>
    public ReadOnlySpan<double> Of(int arm) =>
        Arms.Span.BinarySearch(arm) is >= 0 and var row
            ? Rewards.Span.Slice(row * (Rewards.Count / Arms.Count), Rewards.Count / Arms.Count) : [];

    /// <summary>The arms that have no row, of so many.</summary>
    public ValueList<int> Unavailable(int armCount) =>
        Arms.Count == armCount ? ValueList<int>.Empty : Enumerable.Range(0, armCount).Where(arm => Of(arm).IsEmpty).ToValueList();
}
