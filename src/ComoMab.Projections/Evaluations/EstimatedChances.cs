namespace ComoMab.Projections;

/// <summary>
/// Estimates the chances that a history lacks, as each arm's frequency among requests that are alike. Those are the leaves of a tree,
/// which splits on the part of the context that best tells the arms apart, while a G-test says that it does (as in CHAID; Kass, 1980).
/// </summary>
internal sealed class EstimatedChances
{
    private const int MostDepth = 4;
    private const int MostCategories = 32;
    private const int Quantiles = 4;

    /// <summary>A split is chosen on at most about so many decisions.</summary>
    private const int MostSampled = 50_000;

    /// <summary>By how many standard deviations G must pass what chance gives.</summary>
    private const double Evidence = 4;

    private readonly DecisionLog _log;
    private readonly SortedSet<int> _usedParts = [];
    private int _leaves;

    private EstimatedChances(DecisionLog log) => _log = log;

    /// <returns>What the estimate assumes.</returns>
    public static string Fill(DecisionLog log)
    {
        var tree = new EstimatedChances(log);
        var names = log.Setup.Scenario.Context.Keys.ToList();
        tree.Grow([.. Enumerable.Range(0, log.Decisions.Length)], 0);
        var among = tree._leaves == 1 ? ""
            : $" in each of {tree._leaves} groups by {Refuse.Some(tree._usedParts.Select(part => names[part]))}";
        return $"The history has no probabilities, so they are estimated as how often each arm was played{among}. That assumes that the "
            + $"old system's choices depended on nothing{(among.Length > 0 ? " else" : "")} that also affects the rewards, such as the "
            + "user or "
            + "the time. If they did, a target can look better or worse than it is, by more than its interval.";
    }

    private void Grow(int[] members, int depth)
    {
        int[] sample = [.. members.Where((_, index) => index % (1 + (members.Length / MostSampled)) == 0)];
        var splits = Enumerable.Range(0, depth < MostDepth ? _log.Setup.Scenario.Context.Count : 0)
            .Select(part => (Part: part, CellOf: CellsOf(part, sample)))
            .Select(split => (split.Part, split.CellOf, Gain: GainOf(split.CellOf, sample)));
        if (splits.Where(split => split.Gain > 0).OrderByDescending(split => split.Gain).FirstOrDefault() is (var best, { } cellOf, _))
        {
            _usedParts.Add(best);
            foreach (var cell in members.GroupBy(cellOf))
            {
                Grow([.. cell], depth + 1);
            }

            return;
        }

        var plays = new Dictionary<int, double>();
        var decisions = 0.0;
        foreach (var member in members)
        {
            decisions += _log.Decisions[member].Count * _log.EntrySize;
            CountPlays(member, arm => arm, plays);
        }

        foreach (var member in members)
        {
            var decision = _log.Decisions[member];
            for (var row = decision.FirstRow; row < decision.FirstRow + decision.RowCount; row++)
            {
                _log.InverseChances[row] = decisions / plays[_log.Arms[row]];
            }
        }

        _leaves++;
    }

    /// <summary>Sorts decisions by a part: a number by its quartiles or its few values, and a category by its commonest.</summary>
    private Func<int, int> CellsOf(int part, int[] sample)
    {
        var values = Array.ConvertAll(sample, member => _log.Decisions[member].Context.At(part));
        double[] numbers = [.. values.Select(value => value.Number).OfType<double>().Order()];
        double[] cuts = numbers.Distinct().Take(2 * Quantiles).Count() < 2 * Quantiles ? [.. numbers.Distinct()]
            : [.. Enumerable.Range(1, Quantiles - 1).Select(cut => numbers[numbers.Length * cut / Quantiles]).Distinct()];
        var categories = values.Select(value => value.Text).OfType<string>().CountBy(text => text).OrderByDescending(each => each.Value)
            .Take(MostCategories).Index().ToDictionary(each => each.Item.Key, each => each.Index);
        return member => _log.Decisions[member].Context.At(part) switch
        {
            { Number: { } number } => Array.BinarySearch(cuts, number) is var at && at < 0 ? ~at : at,
            { Text: { } text } => categories.GetValueOrDefault(text, MostCategories),
            _ => -1,
        };
    }

    /// <summary>By how much the G statistic of the table of cells and arms passes what chance explains.</summary>
    private double GainOf(Func<int, int> cellOf, int[] sample)
    {
        var table = new Dictionary<(int Cell, int Arm), double>();
        foreach (var member in sample)
        {
            var cell = cellOf(member);
            CountPlays(member, arm => (cell, arm), table);
        }

        var ofCell = table.AggregateBy(each => each.Key.Cell, 0.0, (sum, each) => sum + each.Value).ToDictionary();
        var ofArm = table.AggregateBy(each => each.Key.Arm, 0.0, (sum, each) => sum + each.Value).ToDictionary();
        var total = ofCell.Values.Sum();
        var freedom = (ofCell.Count - 1.0) * (ofArm.Count - 1);
        var g = 2 * table.Sum(each => each.Value * Math.Log(each.Value * total / ofCell[each.Key.Cell] / ofArm[each.Key.Arm]));

        // In a sparse table the mean of G is up to a fifth above its degrees of freedom.
        return freedom == 0 ? 0 : g - (1.2 * freedom) - (Evidence * Math.Sqrt(2 * freedom)) - Evidence;
    }

    private void CountPlays<TKey>(int member, Func<int, TKey> keyOf, Dictionary<TKey, double> plays)
        where TKey : notnull
    {
        var decision = _log.Decisions[member];
        foreach (var arm in _log.Arms.Slice(decision.FirstRow, decision.RowCount))
        {
            plays[keyOf(arm)] = plays.GetValueOrDefault(keyOf(arm)) + decision.Count;
        }
    }
}
