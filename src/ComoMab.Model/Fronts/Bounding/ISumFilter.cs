namespace ComoMab.Model;

/// <summary>Drops partial sums that a <see cref="FrontSearch"/> need not carry any further.</summary>
internal interface ISumFilter
{
    /// <summary>Moves the sums at a node that are worth going on with to the start, and gives their length.</summary>
    int Keep(int node, Span<long> sums, WorkBudget budget);
}
