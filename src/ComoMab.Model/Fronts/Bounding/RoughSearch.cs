namespace ComoMab.Model;

/// <summary>
/// Finds a good part of a front by rough searches, which look only so far below the best actions in each direction.
/// The more it finds, the shallower are the corners between the points, and the less an exact search must carry.
/// </summary>
/// <param name="search">Runs the searches.</param>
/// <param name="completions">Prepared for the diagram and the terms that are searched.</param>
/// <param name="dimensions">The number of objectives.</param>
internal sealed class RoughSearch(FrontSearch search, CompletionBounds completions, int dimensions)
{
    private const int MostSearches = 6;

    /// <summary>Deeper searches stop when no more than one corner in so many is still out of their reach.</summary>
    private const int FewCorners = 16;

    private readonly DominanceRule _rough = DominanceRule.By(FrontKind.Pareto, 0, dimensions);
    private float _reach;

    /// <summary>The sorted values of the actions that were found.</summary>
    public long[] Known { get; private set; } = [];

    /// <summary>
    /// The corners of a first part; null if the budget does not suffice. The first search finds the best actions in
    /// each direction. Each later one looks twice as far below them, until that is half way to the typical corner.
    /// </summary>
    public List<long[]>? First(Diagram diagram, ReadOnlySpan<long> terms, WorkBudget budget)
    {
        var corners = LocalUpperBounds.Of([], dimensions, budget);
        for (var done = 0; done < MostSearches; done++)
        {
            completions.Aim(corners, _rough.Margins, budget);
            if (done > 0)
            {
                var depth = completions.Depths().Order().ElementAt(corners.Count / 2);
                if (depth <= 2 * _reach)
                {
                    break;
                }

                _reach = done == 1 ? depth / 4 : 2 * _reach;
            }

            if (!Search(diagram, terms, budget))
            {
                return null;
            }

            Known = [.. search.Points];
            corners = LocalUpperBounds.Of(Known, dimensions, budget);
        }

        return corners;
    }

    /// <summary>
    /// The corners of a larger part; null if the budget does not suffice. Nothing new lies above a corner that was
    /// within reach, so each search aims only at the others, and adds what it finds to the known points.
    /// </summary>
    public List<long[]>? Deeper(List<long[]> corners, Diagram diagram, ReadOnlySpan<long> terms, WorkBudget budget)
    {
        var sieve = new Sieve(dimensions);
        for (var done = 0; done < MostSearches && _reach > 0; done++)
        {
            completions.Aim(corners, _rough.Margins, budget);
            List<long[]> deep = [.. corners.Zip(completions.Depths()).Where(c => c.Second > _reach).Select(c => c.First)];
            if (deep.Count <= corners.Count / FewCorners)
            {
                break;
            }

            completions.Aim(deep, _rough.Margins, budget);
            _reach *= 1.5f;
            if (!Search(diagram, terms, budget))
            {
                return null;
            }

            sieve.Clear();
            sieve.Add(Known, []);
            sieve.Add(search.Points, []);
            Known = [.. sieve.Sift(_rough, budget)];
            corners = LocalUpperBounds.Of(Known, dimensions, budget);
        }

        return corners;
    }

    private bool Search(Diagram diagram, ReadOnlySpan<long> terms, WorkBudget budget)
    {
        completions.Tolerance = _reach;
        return search.Run(diagram, terms, _rough, budget, completions);
    }
}
