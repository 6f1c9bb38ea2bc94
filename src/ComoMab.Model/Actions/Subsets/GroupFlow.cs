namespace ComoMab.Model;

/// <summary>
/// The best subset under limits on the groups of two columns, as a flow of greatest score. An arm leads from its group
/// in the first column to its group in the second, and a taken arm leads back. The best path from a group with room to
/// another with room turns the best k arms into the best k + 1, and each such path gains no more than the one before.
/// </summary>
internal sealed class GroupFlow
{
    /// <summary>The most arms times places.</summary>
    private const long MostWork = 20_000_000;

    private readonly SubsetRules _rules;
    private readonly (int Arm, int First, int Second, Int128 Score)[] _edges;
    private readonly bool[] _taken;

    // For each group. The last two stand for the arms whose group in the first or the second column has no limit.
    private readonly int[] _room;
    private readonly bool[] _isFirst;
    private readonly Int128?[] _gain;
    private readonly int[] _reachedBy;

    private GroupFlow(SubsetRules rules, List<int> open, Int128[] scores)
    {
        var count = rules.Limits.Count;
        int FirstOf(int arm) => rules.GroupOf[arm] < 0 ? count : rules.GroupOf[arm];
        int SecondOf(int arm) =>
            rules.UsesOf(arm).ToArray().Select(use => use.Limit).FirstOrDefault(at => at != FirstOf(arm), count + 1);
        _rules = rules;
        _taken = new bool[open.Count];
        _edges = [.. open.Select(arm => (arm, FirstOf(arm), SecondOf(arm), scores[arm]))];
        _room = [.. rules.Limits.Select(limit => (int)limit.Cap), int.MaxValue, int.MaxValue];
        _isFirst = [.. rules.Limits.Select(limit => limit.Partition == rules.Finest), true, false];
        _gain = new Int128?[count + 2];
        _reachedBy = new int[count + 2];
    }

    public static bool Suits(SubsetRules rules) =>
        !rules.Limits[0].IsBudget
        && rules.Limits.DistinctBy(limit => limit.Partition).Count() <= 2
        && (long)rules.ArmCount * rules.MostByGroups <= MostWork;

    /// <summary>
    /// The arms of the best action, or null if there is none. The order of the open arms breaks ties.
    /// </summary>
    public static List<int>? Best(SubsetRules rules, List<int> open, Int128[] scores) =>
        new GroupFlow(rules, open, scores).Grow();

    private List<int>? Grow()
    {
        var count = 0;
        for (; count < _rules.Max && BestEnd() is { } group && (count < _rules.Min || _gain[group] > 0); count++)
        {
            _room[group]--;
            for (; _reachedBy[group] is >= 0 and var edge; _taken[edge] = !_taken[edge])
            {
                group = _taken[edge] ? _edges[edge].Second : _edges[edge].First;
            }

            _room[group]--;
        }

        return count < _rules.Min ? null : [.. _edges.Where((_, edge) => _taken[edge]).Select(edge => edge.Arm)];
    }

    /// <summary>Where the best path ends, by the method of Bellman and Ford; null if there is no path.</summary>
    private int? BestEnd()
    {
        for (var group = 0; group < _room.Length; group++)
        {
            _gain[group] = _isFirst[group] && _room[group] > 0 ? 0 : null;
            _reachedBy[group] = -1;
        }

        for (var changed = true; changed;)
        {
            changed = false;
            for (var edge = 0; edge < _edges.Length; edge++)
            {
                var (_, first, second, score) = _edges[edge];
                var (gain, to) = _taken[edge] ? (_gain[second] - score, first) : (_gain[first] + score, second);
                if (gain is not null && !(_gain[to] >= gain))
                {
                    _gain[to] = gain;
                    _reachedBy[to] = edge;
                    changed = true;
                }
            }
        }

        return Enumerable.Range(0, _room.Length)
            .Where(group => !_isFirst[group] && _room[group] > 0 && _gain[group] is not null)
            .OrderByDescending(group => _gain[group]).ThenBy(group => _reachedBy[group])
            .Select(group => (int?)group).FirstOrDefault();
    }
}
