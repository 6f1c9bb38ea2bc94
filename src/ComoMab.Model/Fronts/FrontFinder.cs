using System.Numerics;

namespace ComoMab.Model;

/// <summary>
/// Finds fronts in a diagram within a budget. A plain search comes first, since it is the quickest while the sums stay
/// few. Past that, rough searches find good actions, and a last one drops whatever cannot match them. Either way the
/// front and the order of its actions are the same.
/// </summary>
/// <param name="space">The actions.</param>
/// <param name="whole">A diagram of them, or of some of them.</param>
/// <param name="reached">Sorted values that some actions are known to have, which make scouting needless.</param>
internal sealed class FrontFinder(ActionSpace space, Diagram whole, long[]? reached = null)
{
    /// <summary>The most floats of bounds that are kept.</summary>
    private const long MostBounds = 1 << 26;

    /// <summary>More than the budget of a decision, which has no time for a second try.</summary>
    private const long FirstShare = 10_000_000;

    private readonly int _dimensions = space.Grid.Dimensions;
    private readonly FrontSearch _search = new(space.Grid.Dimensions);
    private readonly CompletionBounds _completions = new(space.Grid.Dimensions, space.Grid.Dimensions);
    private readonly Narrowing _narrowing = new();

    // The diagram of the last search; null if no action was left.
    private Diagram? _searched;

    public long BufferBytes => _search.BufferBytes + _completions.BufferBytes;

    /// <summary>The points of the front that was found last.</summary>
    public ReadOnlySpan<long> Points => _searched is null ? [] : _search.Points;

    private int PointCount => Points.Length / _dimensions;

    /// <summary>
    /// A finder for one front, which may take longer than a decision; null if it is out of reach. See
    /// <see cref="Shortlist.Of"/> for the arguments.
    /// </summary>
    public static FrontFinder? For(
        ActionSpace space, TermValues terms, DominanceRule dominance, long[]? reached, WorkBudget budget) =>
        (space.Diagram ?? Shortlist.Of(space, terms, dominance, reached, budget)) is { } diagram
            ? new FrontFinder(space, diagram, reached)
            : null;

    /// <summary>The actions on a front; null if the budget does not suffice.</summary>
    public FrontActions? Find(TermValues terms, DominanceRule dominance, WorkBudget budget) =>
        FindPoints(terms, dominance, budget) ? ActionsAt(0, PointCount, terms, budget) : null;

    /// <summary>
    /// The size of a front and the terms of a uniform action on it (none if it is empty); null if the budget does not
    /// suffice. Where each point is one action, only the drawn one is traced.
    /// </summary>
    public (BigInteger Size, List<int> Terms)? Draw(
        TermValues terms, DominanceRule dominance, WorkBudget budget, SeededRandom random)
    {
        if (!FindPoints(terms, dominance, budget))
        {
            return null;
        }

        if (PointCount == 0)
        {
            return (0, []);
        }

        if (!_search.MetRepeat)
        {
            var one = ActionsAt(random.NextBelow(PointCount), 1, terms, new WorkBudget(long.MaxValue));
            return one is null ? null : (PointCount, one.FirstAt(0));
        }

        var all = ActionsAt(0, PointCount, terms, budget);
        return all is null ? null : (all.Size, all.At(random.NextBelow(all.Size)));
    }

    /// <summary>Finds only the <see cref="Points"/>; false if the budget does not suffice.</summary>
    public bool FindPoints(TermValues terms, DominanceRule dominance, WorkBudget budget)
    {
        var blocked = terms.BlockedOrHopeless(dominance, budget);
        _searched = blocked.Contains(true) ? _narrowing.Without(whole, blocked) : whole;
        if (_searched is not { } diagram)
        {
            return true;
        }

        // Bounds need a trade-off, paths that are long enough to be cut short, and room.
        var directions = Directions.CountFor(_dimensions);
        if (_dimensions == 1 || diagram.NodeCount == 2 || (long)diagram.NodeCount * directions > MostBounds)
        {
            return _search.Run(diagram, terms.Values, dominance, budget, null);
        }

        if (RunWithin(space.PlainSearchWork, diagram, terms.Values, dominance, budget, null))
        {
            return true;
        }

        if (!budget.Spend((long)(diagram.Arcs.Length + blocked.Length) * directions / 12))
        {
            return false;
        }

        _completions.Prepare(diagram, terms.Values, blocked, space.MaxArmsPerAction);
        return RunWithBounds(diagram, terms.Values, dominance, budget);
    }

    /// <summary>
    /// A few deep corners can make the last search a hundred times dearer. So it gets a limited share of the budget at
    /// first, and a failure is followed by deeper scouting.
    /// </summary>
    private bool RunWithBounds(Diagram diagram, ReadOnlySpan<long> terms, DominanceRule dominance, WorkBudget budget)
    {
        if (reached is not null)
        {
            return RunAimed(long.MaxValue, LocalUpperBounds.Of(reached, _dimensions, budget), diagram, terms, dominance, budget);
        }

        var rough = new RoughSearch(_search, _completions, _dimensions);
        if (rough.First(diagram, terms, budget) is not { } first)
        {
            return false;
        }

        var hasSecondTry = budget.Left > FirstShare;
        return RunAimed(FirstShare, first, diagram, terms, dominance, budget)
            || (hasSecondTry && rough.Deeper(first, diagram, terms, budget) is { } deeper
                && RunAimed(long.MaxValue, deeper, diagram, terms, dominance, budget));
    }

    private bool RunAimed(
        long share, List<long[]> corners, Diagram diagram, ReadOnlySpan<long> terms, DominanceRule dominance, WorkBudget budget)
    {
        _completions.Aim(corners, dominance.Margins, budget);
        _completions.Tolerance = float.PositiveInfinity;
        return RunWithin(share, diagram, terms, dominance, budget, _completions);
    }

    private bool RunWithin(
        long share, Diagram diagram, ReadOnlySpan<long> terms, DominanceRule dominance, WorkBudget budget, CompletionBounds? completions)
    {
        var allowed = Math.Min(budget.Left, share);
        var part = new WorkBudget(allowed);
        var isDone = _search.Run(diagram, terms, dominance, part, completions);
        budget.Spend(allowed - Math.Max(0, part.Left));
        return isDone;
    }

    private FrontActions? ActionsAt(int firstPoint, int count, TermValues terms, WorkBudget budget)
    {
        var traced = _searched is null
            ? Diagram.OfSingles(0)
            : _search.Trace(_searched, terms.Values, firstPoint, count, budget);
        var points = Points.Slice(firstPoint * _dimensions, count * _dimensions);
        return traced is null ? null : new FrontActions([.. points], count, traced, space.NewCounter());
    }
}
