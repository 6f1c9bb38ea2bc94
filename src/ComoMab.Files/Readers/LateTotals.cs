namespace ComoMab.Files;

/// <summary>
/// The totals in rows with a count of 0, such as a sale on the day after its ad was shown. They belong to the arm's other rows, and
/// are shared among those in proportion to the room that each has within the range.
/// </summary>
internal sealed class LateTotals(Objective[] objectives)
{
    private readonly Dictionary<(int Arm, int Objective), (double Total, RefusalException Misfit)> _late = [];
    private readonly Dictionary<(int Arm, int Objective), (double Above, double Below)> _room = [];

    /// <param name="arm">The arm.</param>
    /// <param name="objective">The objective.</param>
    /// <param name="total">What the row holds.</param>
    /// <param name="misfit">The row's refusal, in case the arm's other rows have no room.</param>
    public void Add(int arm, int objective, double total, Func<RefusalException> misfit) => _late[(arm, objective)] =
        _late.TryGetValue((arm, objective), out var late) ? (late.Total + total, late.Misfit) : (total, misfit());

    public void AddRoom(MeasuredRow row)
    {
        for (var j = 0; j < objectives.Length; j++)
        {
            if (row.Rewards[j] is var mean && !double.IsNaN(mean))
            {
                var (above, below) = _room.GetValueOrDefault((row.Arm, j));
                _room[(row.Arm, j)] = (above + (row.Count * (objectives[j].High - mean)), below + (row.Count * (mean - objectives[j].Low)));
            }
        }
    }

    /// <summary>Once all rows are added, refuses a total that has no room.</summary>
    public void Check()
    {
        foreach (var (key, (total, misfit)) in _late)
        {
            if (_room.GetValueOrDefault(key) is var (above, below) && (total > above * (1 + 1e-12) || -total > below * (1 + 1e-12)))
            {
                throw misfit;
            }
        }
    }

    /// <summary>A row's mean with its share of the arm's late total.</summary>
    public double WithShare(int arm, int objective, double mean)
    {
        if (_late.GetValueOrDefault((arm, objective)).Total is not (not 0 and var total))
        {
            return mean;
        }

        var (above, below) = _room[(arm, objective)];
        var range = objectives[objective];
        var share = total * (total > 0 ? (range.High - mean) / above : (mean - range.Low) / below);
        return Math.Clamp(mean + share, range.Low, range.High);
    }
}
