using System.Numerics;

namespace ComoMab.Projections;

/// <summary>
/// How much may be lost by settling on an action. Its <em>risk</em> is the 95th percentile, over draws from the posterior, of its gap to
/// the front in units of the range; under weights that add up to 1, of its shortfall in the weighted sum.
/// </summary>
internal sealed class Risks
{
    private const int MostDraws = 200, FewestDraws = 20;
    private const int MostListed = 5_000;

    /// <summary>What all draws together may cost: means drawn, and pairs of actions compared in one objective.</summary>
    private const double MeansDrawn = 1e6, Comparisons = 4e9;

    private readonly Problem _problem;
    private readonly bool[] _excluded;
    private readonly Choice[]? _listed;
    private readonly double[] _values;
    private readonly Chooser _chooser;
    private readonly WorkBudget _budget = new(WorkBudget.EstimatedFront);

    private Risks(Problem problem, bool[] excluded, bool hasWeights)
    {
        _problem = problem;
        _excluded = excluded;
        _chooser = problem.Space.NewChooser();
        _listed = hasWeights ? null
            : problem.Space.Listed(MostListed)?.Where(action => excluded.Length == 0 || !action.Arms.Any(arm => excluded[arm])).ToArray();
        _values = new double[problem.Arms.Count * problem.Objectives.Count];
    }

    /// <param name="beliefs">The posterior.</param>
    /// <param name="actions">The actions to judge.</param>
    /// <param name="weights">The weight of each objective; null to judge by the front.</param>
    /// <param name="excluded">The arms that no rival may have.</param>
    public static double[] Of(Beliefs beliefs, IReadOnlyList<Choice> actions, double[]? weights, bool[] excluded)
    {
        weights ??= beliefs.Problem.Objectives.Count == 1 ? [1] : null;
        var risks = new Risks(beliefs.Problem, excluded, weights is not null);
        var pairs = (double)actions.Count * (risks._listed?.Length ?? actions.Count) * beliefs.Problem.Objectives.Count;
        var count = actions.Count == 0 ? 0
            : (int)Math.Clamp(Math.Min(MeansDrawn / risks._values.Length, Comparisons / pairs), FewestDraws, MostDraws);
        var losses = new List<double[]>();
        while (losses.Count < count && (losses.Count < FewestDraws || risks._budget.Left > 0))
        {
            beliefs.DrawAll(losses.Count, risks._values);
            double[][] own = [.. actions.Select(risks.ValueOf)];
            losses.Add(weights is not null ? risks.Shortfalls(own, weights) : risks.Gaps(own));
        }

        // Of n draws and the truth, the truth is among the highest twentieth no more often than any other.
        var rank = Math.Min(losses.Count, (int)Math.Ceiling(0.95 * (losses.Count + 1))) - 1;
        return [.. actions.Select((_, index) => losses.Select(draw => draw[index]).Order().ElementAt(rank))];
    }

    /// <summary>
    /// The largest of the rivals' least leads over a point. The rivals are a column for each objective, in whole vectors.
    /// </summary>
    private static double GapOf(double[] point, double[][] rivals)
    {
        var most = Vector<double>.Zero;
        for (var at = 0; at < rivals[0].Length; at += Vector<double>.Count)
        {
            var least = new Vector<double>(double.MaxValue);
            for (var j = 0; j < point.Length; j++)
            {
                least = Vector.MinNative(least, new Vector<double>(rivals[j], at) - new Vector<double>(point[j]));
            }

            most = Vector.MaxNative(most, least);
        }

        return Enumerable.Range(0, Vector<double>.Count).Max(lane => most[lane]);
    }

    /// <summary>An action's value in the current draw, in units of the ranges, with more being better.</summary>
    private double[] ValueOf(Choice action)
    {
        var value = new double[_problem.Objectives.Count];
        for (var j = 0; j < value.Length; j++)
        {
            for (var slot = 0; slot < action.Arms.Count; slot++)
            {
                value[j] += _problem.Scenario.Actions.WeightOf(action, slot, j) * _values[(action.Arms[slot] * value.Length) + j];
            }

            value[j] /= _problem.Objectives[j].Width;
        }

        return value;
    }

    private double[] Shortfalls(double[][] points, double[] weights)
    {
        _budget.Spend(_problem.Space.Diagram?.Arcs.Length ?? _values.Length);
        var best = Packed.Dot(weights, ValueOf(_chooser.Best(_values, weights, _excluded, new SeededRandom(0))!.Value.Action));
        return Array.ConvertAll(points, point => Math.Max(0, best - Packed.Dot(weights, point)) / weights.Sum());
    }

    private double[] Gaps(double[][] points)
    {
        var objectives = _problem.Objectives;
        var rivals = _listed is not null ? Array.ConvertAll(_listed, ValueOf)
            : _budget.Left > 0 && Front.Values(_problem.Space, _values, _excluded, _budget) is { } front
                ? [.. front.Select(point => point.Select((value, j) => value / objectives[j].Width).ToArray())]
            : null;
        if (rivals is null)
        {
            // Where the front is out of reach: no gap exceeds the shortfall under any weights, so the least of a few bounds it.
            var bounds = Directions().Select(weights => Shortfalls(points, weights)).ToList();
            return [.. points.Select((_, index) => bounds.Min(bound => bound[index]))];
        }

        var length = (rivals.Length + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        double[][] columns =
            [.. objectives.Select((_, j) => Enumerable.Range(0, length).Select(at => rivals[at % rivals.Length][j]).ToArray())];
        return Array.ConvertAll(points, point => GapOf(point, columns));
    }

    /// <summary>Equal weights, and for each objective weights that lean towards it, and that hold it alone.</summary>
    private IEnumerable<double[]> Directions() =>
        from others in new[] { 1, 0.3, 0 }
        from favourite in Enumerable.Range(0, others == 1 ? 1 : _problem.Objectives.Count)
        select _problem.Objectives.Select((_, j) => j == favourite ? 1 : others).ToArray();
}
