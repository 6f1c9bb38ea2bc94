namespace ComoMab.Projections;

/// <summary>The ordinary Pareto front of what a run believes of its arms.</summary>
internal static class LearnedFronts
{
    /// <summary>With many objectives, up to so many actions are quicker to compare with each other than to search.</summary>
    private const int MostListed = 20_000;
    private const int ManyObjectives = 5;

    /// <summary>The front over the arms that were observed in every objective; null if it is too large.</summary>
    public static IReadOnlyList<FrontPoint>? Of(Beliefs beliefs, bool[] excluded)
    {
        if (beliefs.Means.Length == 0)
        {
            return [];
        }

        var problem = beliefs.Problem;
        var flags = WithUnobserved(beliefs.Run, excluded);
        var points = problem.Objectives.Count >= ManyObjectives && problem.Space.ActionCount <= MostListed ? null
            : Front.Estimated(problem.Space, beliefs.Means, flags, FrontKind.Pareto)?.Points;
        points ??= problem.Space.Listed(MostListed) is { } actions ? Among(actions, problem, beliefs.Means, flags) : null;
        beliefs.DrawCount = points?.Count * problem.Objectives.Count > 2_000 ? 200 : beliefs.DrawCount;
        return points;
    }

    /// <summary>Some points of a front that is too large: the best for each objective, and for seeded random weights.</summary>
    public static List<Choice> Sample(Beliefs beliefs, bool[] excluded)
    {
        const int RandomWeights = 16;
        var problem = beliefs.Problem;
        var chooser = beliefs.Problem.Space.NewChooser();
        var random = new SeededRandom(0);
        return [.. Enumerable.Range(0, problem.Objectives.Count + RandomWeights)
            .Select(index => problem.Objectives
                .Select((_, j) => index >= problem.Objectives.Count ? -Math.Log(random.NextDouble()) : j == index ? 1 : 1e-9).ToArray())
            .Select(weights => chooser.Best(beliefs.Means, weights, excluded, new SeededRandom(0))?.Action).OfType<Choice>().Distinct()
            .OrderByDescending(action => problem.ValueOf(action, 0, arm => beliefs.Means[arm * problem.Objectives.Count]))];
    }

    public static bool[] WithUnobserved(RunView run, bool[] excluded)
    {
        var flags = Exclusions.Widened(excluded, run.EnabledArms);
        for (var arm = 0; arm < flags.Length; arm++)
        {
            for (var objective = 0; objective < run.Objectives.Count; objective++)
            {
                flags[arm] |= run.Estimates[run.EnabledArms.ArmAt(arm), objective].Count == 0;
            }
        }

        return flags;
    }

    /// <summary>In falling order no action is beaten by a later one, so each is compared only with those that were kept.</summary>
    private static List<FrontPoint> Among(IReadOnlyList<Choice> actions, Problem problem, double[] values, bool[] excluded)
    {
        var terms = new TermValues(problem.Space).Set(values, []);
        var kept = new List<(long[] Sum, Choice Example, int Count)>();
        var sums = actions.Where(action => !action.Arms.Any(arm => excluded[arm])).Select(action =>
        {
            var sum = new long[problem.Objectives.Count];
            terms.Sum(action, sum);
            return (Sum: sum, Action: action);
        });
        foreach (var (sum, action) in sums.OrderByDescending(
            each => each.Sum, Comparer<long[]>.Create((a, b) => a.AsSpan().SequenceCompareTo(b))))
        {
            if (kept is [.., var last] && last.Sum.AsSpan().SequenceEqual(sum))
            {
                kept[^1] = last with { Count = last.Count + 1 };
            }
            else if (!kept.Exists(point => Matches(point.Sum, sum)))
            {
                kept.Add((sum, action, 1));
            }
        }

        return kept.ConvertAll(point => new FrontPoint(problem.Space.Grid.ToUnits(point.Sum), point.Count, point.Example));
    }

    private static bool Matches(long[] high, long[] low)
    {
        var signs = 0L;
        for (var j = 0; j < high.Length; j++)
        {
            signs |= high[j] - low[j];
        }

        return signs >= 0;
    }
}
