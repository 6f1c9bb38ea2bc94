using System.Runtime.InteropServices;

namespace ComoMab.Model;

/// <summary>The count and the limits of subsets, filed by arm.</summary>
internal sealed class SubsetRules
{
    private readonly List<(int Limit, Int128 Use)>[] _uses;

    public SubsetRules(int armCount, int min, int max, IReadOnlyList<SubsetLimit> limits)
    {
        Min = min;
        Max = max;
        Limits = limits;
        _uses = [.. Enumerable.Range(0, armCount).Select(_ => new List<(int, Int128)>(1))];
        GroupOf = [.. Enumerable.Repeat(-1, armCount)];
        Finest = limits.Where(limit => !limit.IsBudget).CountBy(limit => limit.Partition)
            .OrderByDescending(groups => groups.Value).ThenBy(groups => groups.Key).Select(groups => (int?)groups.Key)
            .FirstOrDefault();
        foreach (var (index, limit) in limits.Index())
        {
            foreach (var (member, arm) in limit.Arms.Index())
            {
                _uses[arm].Add((index, limit.Uses[member]));
                GroupOf[arm] = limit.Partition == Finest ? index : GroupOf[arm];
            }
        }
    }

    public int ArmCount => _uses.Length;

    public int Min { get; }

    public int Max { get; }

    /// <summary>At least one limit, budgets first.</summary>
    public IReadOnlyList<SubsetLimit> Limits { get; }

    /// <summary>The order of the arms in the diagram, where the caller knows a better one than the limits suggest.</summary>
    public int[]? Order { get; init; }

    /// <summary>The partition with the most groups, if there is one.</summary>
    public int? Finest { get; }

    /// <summary>The most arms that the count and each partition, taken alone, allow.</summary>
    public int MostByGroups => Limits.Where(limit => !limit.IsBudget).GroupBy(limit => limit.Partition)
        .Select(groups => ArmCount - groups.Sum(group => group.Arms.Length - (int)group.Cap)).Append(Max).Min();

    /// <summary>For each arm, its limit in the finest partition, or -1.</summary>
    public int[] GroupOf { get; }

    public ReadOnlySpan<(int Limit, Int128 Use)> UsesOf(int arm) => CollectionsMarshal.AsSpan(_uses[arm]);

    /// <summary>The draft of the diagram; null if it is too large.</summary>
    public DiagramDraft? Draft()
    {
        // With the groups of the finest partition side by side, only one of them is under way at a time. Heavy arms
        // come first because they use a budget up in the fewest ways.
        var first = Limits[0];
        var order = Enumerable.Range(0, ArmCount)
            .OrderBy(arm => GroupOf[arm]).ThenByDescending(arm => first.IsBudget ? first.Uses[arm] : 0);
        return SubsetUnfolding.Draft(Order ?? [.. order], Min, Max, Limits);
    }

    /// <summary>What some arms leave of each limit.</summary>
    public Int128[] LeftBy(IEnumerable<int> arms)
    {
        Int128[] left = [.. Limits.Select(limit => limit.Cap)];
        foreach (var (limit, use) in arms.SelectMany(arm => _uses[arm]))
        {
            left[limit] -= use;
        }

        return left;
    }

    public bool Allow(IReadOnlyList<int> arms) =>
        arms.Count >= Min && arms.Count <= Max && Array.TrueForAll(LeftBy(arms), left => left >= 0);

    /// <summary>Adds each candidate in turn that still fits; null if that does not make an action.</summary>
    public List<int>? Fill(List<int> arms, IEnumerable<int> candidates)
    {
        var left = LeftBy(arms);
        foreach (var arm in candidates.TakeWhile(_ => arms.Count < Max))
        {
            if (_uses[arm].TrueForAll(use => use.Use <= 0 || use.Use <= left[use.Limit]))
            {
                arms.Add(arm);
                _uses[arm].ForEach(use => left[use.Limit] -= use.Use);
            }
        }

        return Allow(arms) ? arms : null;
    }
}
