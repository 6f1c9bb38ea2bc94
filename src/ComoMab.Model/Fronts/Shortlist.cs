namespace ComoMab.Model;

/// <summary>
/// Narrows a <see cref="Bracket"/> to a small diagram of actions that holds a whole front. It searches the outer
/// diagram with sums that also carry what they really use of each budget, negated. One sum then removes another only
/// if it uses no more, so that it can be completed in all the same ways.
/// </summary>
internal sealed class Shortlist : ISumFilter
{
    private readonly CompletionBounds _completions;
    private readonly int _dimensions;

    // For each budget and node, the most that a sum may have used and still end as an action.
    private readonly long[][] _room;

    private Shortlist(Bracket bracket, Diagram outer, CompletionBounds completions, int dimensions)
    {
        _completions = completions;
        _dimensions = dimensions;
        _room = [.. bracket.Uses.Zip(bracket.Caps, (uses, cap) => RoomAt(outer, uses, cap))];
    }

    /// <summary>The diagram; null if the space has no bracket or the budget does not suffice.</summary>
    /// <param name="space">The actions.</param>
    /// <param name="terms">Their values.</param>
    /// <param name="dominance">Defines the front.</param>
    /// <param name="reached">Sorted values that some actions are known to have, or null.</param>
    /// <param name="budget">The work allowed.</param>
    public static Diagram? Of(ActionSpace space, TermValues terms, DominanceRule dominance, long[]? reached, WorkBudget budget)
    {
        var d = space.Grid.Dimensions;
        if (space.Bracket is not { } bracket || (reached ?? InnerFront(space, bracket, terms, budget)) is not { } known)
        {
            return null;
        }

        var blocked = terms.BlockedOrHopeless(dominance, budget);
        if (new Narrowing().Without(bracket.Outer, blocked) is not { } outer)
        {
            return Diagram.OfSingles(0);
        }

        var width = d + bracket.Caps.Length;
        var completions = new CompletionBounds(d, width) { Tolerance = float.PositiveInfinity };
        completions.Prepare(outer, terms.Values, blocked, space.MaxArmsPerAction);
        completions.Aim(LocalUpperBounds.Of(known, d, budget), dominance.Margins, budget);

        // With these margins, a sum must match another in a budget to beat it, and gains nothing by using less.
        var useMargin = dominance.Kind == FrontKind.Super ? -1 : 2 * Bracket.MostUse;
        var wider = dominance with { Margins = [.. dominance.Margins, .. bracket.Caps.Select(_ => useMargin)] };
        long[] rows =
            [.. terms.Values.Chunk(d).SelectMany((row, term) => row.Concat(bracket.Uses.Select(uses => -uses[term])))];
        var search = new FrontSearch(width);
        if (!search.Run(outer, rows, wider, budget, new Shortlist(bracket, outer, completions, d)))
        {
            return null;
        }

        var ends = search.Points.Length / width;
        return ends == 0 ? Diagram.OfSingles(0) : search.Trace(outer, rows, 0, ends, budget)?.JoiningLast(ends);
    }

    public int Keep(int node, Span<long> sums, WorkBudget budget)
    {
        int kept = 0, width = _dimensions + _room.Length;
        for (var at = 0; at < sums.Length; at += width)
        {
            var fits = true;
            for (var index = 0; index < _room.Length; index++)
            {
                fits &= -sums[at + _dimensions + index] <= _room[index][node];
            }

            sums.Slice(at, width).CopyTo(sums[kept..]);
            kept += fits ? width : 0;
        }

        return _completions.Keep(node, sums[..kept], budget);
    }

    /// <summary>The Pareto front of the inner diagram, which is nearly as good as the one that is sought.</summary>
    private static long[]? InnerFront(ActionSpace space, Bracket bracket, TermValues terms, WorkBudget budget)
    {
        if (bracket.Inner is null)
        {
            return [];
        }

        var finder = new FrontFinder(space, bracket.Inner);
        var dominance = DominanceRule.By(FrontKind.Pareto, 0, space.Grid.Dimensions);
        return finder.FindPoints(terms, dominance, budget) ? [.. finder.Points] : null;
    }

    private static long[] RoomAt(Diagram diagram, long[] uses, long cap)
    {
        var room = new long[diagram.NodeCount];
        Array.Fill(room, -2 * Bracket.MostUse);
        room[^1] = cap;
        for (var node = diagram.Sink; node > 0; node--)
        {
            foreach (var (from, term) in diagram.Into(node))
            {
                room[from] = Math.Max(room[from], room[node] - (term == Arc.Nothing ? 0 : uses[term]));
            }
        }

        return room;
    }
}
