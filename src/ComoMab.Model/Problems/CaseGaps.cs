namespace ComoMab.Model;

/// <summary>An action's gap to the front of one case, which only hindsight reaches. It has one owner.</summary>
/// <param name="problem">The arms and actions.</param>
internal sealed class CaseGaps(Problem problem)
{
    private readonly double[] _values = new double[problem.Arms.Count * problem.Objectives.Count];
    private readonly bool[] _excluded = new bool[problem.Arms.Count];
    private readonly TermValues _terms = new(problem.Space);

    /// <summary>In units of the range; null if the case's front is out of reach.</summary>
    public double? Of(CaseRows rows, Choice action)
    {
        var width = problem.Objectives.Count;
        Array.Fill(_excluded, true);
        for (var row = 0; row < rows.Arms.Count; row++)
        {
            _excluded[rows.Arms[row]] = false;
            for (var j = 0; j < width; j++)
            {
                _values[(rows.Arms[row] * width) + j] = problem.Objectives[j].Sign * rows.Rewards[(row * width) + j];
            }
        }

        return problem.Space.Table is { } table ? Among(table, action)
            : Front.Estimated(problem.Space, _values, _excluded, FrontKind.Pareto) is { } front ? front.Challenger(action)?.Lead ?? 0
            : null;
    }

    private double Among(ActionTable table, Choice action)
    {
        var widths = problem.Space.Grid.StepsPerWidth;
        Span<long> own = stackalloc long[widths.Length], other = stackalloc long[widths.Length];
        _terms.Set(_values, []).Sum(action, own);
        var gap = 0.0;
        for (var rival = 0; rival < table.Count; rival++)
        {
            var lead = double.MaxValue;
            foreach (var arm in table[rival].Arms.Span)
            {
                lead = _excluded[arm] ? 0 : lead;
            }

            _terms.Sum(table[rival], other);
            for (var j = 0; j < widths.Length; j++)
            {
                lead = Math.Min(lead, (other[j] - own[j]) / widths[j]);
            }

            gap = Math.Max(gap, lead);
        }

        return gap;
    }
}
