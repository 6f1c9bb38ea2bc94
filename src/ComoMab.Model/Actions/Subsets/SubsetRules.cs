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
        foreach (var (index, limit) in limits.Index())
        {
            foreach (var (member, arm) in limit.Arms.Index())
            {
                _uses[arm].Add((index, limit.Uses[member]));
            }
        }
    }

    public int ArmCount => _uses.Length;

    public int Min { get; }

    public int Max { get; }

    public IReadOnlyList<SubsetLimit> Limits { get; }

    public ReadOnlySpan<(int Limit, Int128 Use)> UsesOf(int arm) => CollectionsMarshal.AsSpan(_uses[arm]);

    public bool Allow(IReadOnlyList<int> arms) =>
        arms.Count >= Min && arms.Count <= Max && arms.SelectMany(arm => _uses[arm])
            .GroupBy(use => use.Limit, use => use.Use).All(uses => SubsetLimit.Sum(uses) <= Limits[uses.Key].Cap);
}
