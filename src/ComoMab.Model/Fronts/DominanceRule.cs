namespace ComoMab.Model;

/// <summary>Which front is meant.</summary>
internal enum FrontKind
{
    /// <summary>The actions that no action exceeds in every objective.</summary>
    Super,

    /// <summary>The actions that no action matches in every objective and exceeds in some.</summary>
    Pareto,
}

/// <summary>
/// When one sum removes another from a front. The relation is transitive, and holds on when the same is added to both
/// sums, which is what lets a search apply it to partial sums.
/// </summary>
/// <param name="Kind">Whether it must exceed the other in every objective, or in some while matching it in all.</param>
/// <param name="Margins">For each objective, the steps by which it must be more than ahead to exceed.</param>
internal readonly record struct DominanceRule(FrontKind Kind, long[] Margins)
{
    public static DominanceRule By(FrontKind kind, long margin, int dimensions) =>
        new(kind, [.. Enumerable.Repeat(margin, dimensions)]);
}
