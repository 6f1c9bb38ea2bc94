using System.Numerics;

namespace ComoMab.Model;

/// <summary>
/// Finds fronts in a diagram within a budget. A plain search comes first, since it is the quickest while the sums stay
/// few. Past that, rough searches find good actions, and a last one drops whatever cannot match them. Either way the
/// front and the order of its actions are the same.
/// </summary>
/// <param name="space">The actions.</param>
/// <param name="whole">Their diagram.</param>
internal sealed class FrontFinder(ActionSpace space, Diagram whole)
{
    /// <summary>The most floats of bounds that are kept.</summary>
    private const long MostBounds = 1 << 26;

    private const int MostRoughSearches = 6;

    /// <summary>More than the budget of a decision, which has no time for a second try.</summary>
    private const long FirstShare = 10_000_000;

    private readonly int _dimensions = space.Grid.Dimensions;
    private readonly Beating _rough = Beating.By(FrontKind.Pareto, 0, space.Grid.Dimensions);
    private readonly FrontSearch _search = new(space.Grid.Dimensions);
    private readonly Outlook _outlook = new(space.Grid.Dimensions);
    private readonly Narrowing _narrowing = new();

    // The diagram of the last search; null if no action was left.
    private Diagram? _searched;

    /// <summary>Sorted values that some actions are known to have, which make scouting needless.</summary>
    public long[]? Reached { get; init; }

    /// <summary>The points of the front that was found last.</summary>
    public ReadOnlySpan<long> Points => _searched is null ? [] : _search.Points;

    private int PointCount => Points.Length / _dimensions;

    /// <summary>The actions on a front; null if the budget does not suffice.</summary>
    public FrontActions? Find(TermValues terms, Beating beating, WorkBudget budget) =>
        FindPoints(terms, beating, budget) ? ActionsAt(0, PointCount, terms, budget) : null;

    /// <summary>
    /// The size of a front and the terms of a uniform action on it (none if it is empty); null if the budget does not
    /// suffice. Where each point is one action, only the drawn one is traced.
    /// </summary>
    public (BigInteger Size, List<int> Terms)? Draw(
        TermValues terms, Beating beating, WorkBudget budget, SeededRandom random)
    {
        if (!FindPoints(terms, beating, budget))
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
    public bool FindPoints(TermValues terms, Beating beating, WorkBudget budget)
    {
        var blocked = terms.BlockedOrHopeless(beating, budget);
        _searched = blocked.Contains(true) ? _narrowing.Without(whole, blocked) : whole;
        if (_searched is not { } diagram)
        {
            return true;
        }

        // Bounds need a trade-off, paths that are long enough to be cut short, and room.
        var directions = Directions.CountFor(_dimensions);
        if (_dimensions == 1 || diagram.NodeCount == 2 || (long)diagram.NodeCount * directions > MostBounds)
        {
            return _search.Run(diagram, terms.Values, beating, budget, null);
        }

        if (RunWithin(space.PlainSearchWork, diagram, terms.Values, beating, budget, null))
        {
            return true;
        }

        if (!budget.Spend((long)(diagram.Arcs.Length + blocked.Length) * directions / 12))
        {
            return false;
        }

        _outlook.Prepare(diagram, terms.Values, blocked, space.MaxArmsPerAction);
        return RunWithBounds(diagram, terms.Values, beating, budget);
    }

    /// <summary>
    /// A few deep corners can make the last search a hundred times dearer. So it gets a limited share of the budget at
    /// first, and a failure is followed by more scouting, for as long as that is cheap and finds more.
    /// </summary>
    private bool RunWithBounds(Diagram diagram, ReadOnlySpan<long> terms, Beating beating, WorkBudget budget)
    {
        var corners = Reached is null ? Scout(diagram, terms, budget) : Corners.Of(Reached, _dimensions, budget);
        for (var share = Reached is null ? FirstShare : long.MaxValue; corners is not null;)
        {
            var tolerance = _outlook.Tolerance;
            _outlook.Aim(corners, beating.Margins, budget);
            _outlook.Tolerance = float.PositiveInfinity;
            var isLast = share >= budget.Left;
            var isDone = RunWithin(share, diagram, terms, beating, budget, _outlook);
            if (isDone || isLast)
            {
                return isDone;
            }

            var (known, before) = (corners.Count, budget.Left);
            _outlook.Aim(corners, _rough.Margins, budget);
            _outlook.Tolerance = 1.5f * tolerance;
            corners = RoughSearch(diagram, terms, budget);
            var isWorthIt = corners?.Count > known + (known / 16) && before - budget.Left < FirstShare;
            share = isWorthIt ? share * 3 / 2 : long.MaxValue;
        }

        return false;
    }

    private bool RunWithin(
        long share, Diagram diagram, ReadOnlySpan<long> terms, Beating beating, WorkBudget budget, Outlook? outlook)
    {
        var allowed = Math.Min(budget.Left, share);
        var part = new WorkBudget(allowed);
        var isDone = _search.Run(diagram, terms, beating, part, outlook);
        budget.Spend(allowed - Math.Max(0, part.Left));
        return isDone;
    }

    private List<long[]>? RoughSearch(Diagram diagram, ReadOnlySpan<long> terms, WorkBudget budget) =>
        _search.Run(diagram, terms, _rough, budget, _outlook) ? Corners.Of(_search.Points, _dimensions, budget) : null;

    private FrontActions? ActionsAt(int firstPoint, int count, TermValues terms, WorkBudget budget)
    {
        var traced = _searched is null
            ? Diagram.OfSingles(0)
            : _search.Trace(_searched, terms.Values, firstPoint, count, budget);
        var points = Points.Slice(firstPoint * _dimensions, count * _dimensions);
        return traced is null ? null : new FrontActions([.. points], count, traced, space.NewCounter());
    }

    /// <summary>
    /// The corners of a good part of the front. The first search finds the best actions in each direction. Each later
    /// one looks twice as far below them, until that is half way to the typical corner.
    /// </summary>
    private List<long[]>? Scout(Diagram diagram, ReadOnlySpan<long> terms, WorkBudget budget)
    {
        var corners = Corners.Of([], _dimensions, budget);
        _outlook.Tolerance = 0;
        for (var search = 0; search < MostRoughSearches && corners is not null; search++)
        {
            _outlook.Aim(corners, _rough.Margins, budget);
            if (search > 0)
            {
                var depth = _outlook.MedianDepth();
                if (depth <= 2 * _outlook.Tolerance)
                {
                    break;
                }

                _outlook.Tolerance = search == 1 ? depth / 4 : 2 * _outlook.Tolerance;
            }

            corners = RoughSearch(diagram, terms, budget);
        }

        return corners;
    }
}
