using System.Runtime.InteropServices;

namespace ComoMab.Model;

/// <summary>The count and the limits of subsets, filed by arm.</summary>
internal sealed class SubsetRules
{
    private readonly List<(int Limit, Int128 Use)>[] _uses;

    public SubsetRules(int armCount, int min, int max, IReadOnlyList<SubsetLimit> limits)
    {
        (Min, Max, Limits) = (min, max, limits);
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

    /// <summary>The partition with the most groups, if there is one.</summary>
    public int? Finest { get; }

    /// <summary>For each arm, its limit in the finest partition, or -1.</summary>
    public int[] GroupOf { get; }

    public ReadOnlySpan<(int Limit, Int128 Use)> UsesOf(int arm) => CollectionsMarshal.AsSpan(_uses[arm]);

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
}
