using System.Numerics;

namespace ComoMab.Model;

/// <summary>Points of a front that count as one value.</summary>
/// <param name="First">The index of the first of them.</param>
/// <param name="ActionCount">The actions that they have together.</param>
internal readonly record struct PointGroup(int First, BigInteger ActionCount)
{
    public static List<PointGroup> Singly(FrontActions found) =>
        [.. Enumerable.Range(0, found.PointCount).Select(point => new PointGroup(point, found.CountAt(point)))];

    /// <summary>
    /// Undoes what rounding did to equal sums: a point joins an earlier one that is within the margin in every
    /// objective. For the ordinary Pareto front, a point goes if another exceeds it by more than the margin somewhere
    /// and is nowhere behind by more than that. Null if the budget does not suffice.
    /// </summary>
    public static List<PointGroup>? Within(FrontActions found, DominanceRule dominance, WorkBudget budget)
    {
        var d = dominance.Margins.Length;
        var margin = dominance.Margins[0];
        var groups = new List<PointGroup>();

        // The groups that are still within the margin in the first objective, by their second.
        var near = new SortedSet<(long Second, int Group)>();
        long SecondOf(int point) => found.Points[(point * d) + Math.Min(1, d - 1)];
        for (int point = 0, oldest = 0; point < found.PointCount; point++)
        {
            for (; oldest < groups.Count && Lead(found, groups[oldest].First, point, 0, d) > margin; oldest++)
            {
                near.Remove((SecondOf(groups[oldest].First), oldest));
            }

            var home = groups.Count;
            var candidates = near.GetViewBetween((SecondOf(point) - margin, 0), (SecondOf(point) + margin, home));
            foreach (var (_, group) in candidates)
            {
                var (least, most) = Leads(found, groups[group].First, point, d);
                home = least >= -margin && most <= margin ? Math.Min(home, group) : home;
                if (!budget.Spend(1))
                {
                    return null;
                }
            }

            if (home == groups.Count)
            {
                groups.Add(new PointGroup(point, 0));
                near.Add((SecondOf(point), home));
            }

            groups[home] = groups[home] with { ActionCount = groups[home].ActionCount + found.CountAt(point) };
        }

        return dominance.Kind == FrontKind.Super ? groups : Undominated(found, groups, dominance, budget);
    }

    private static List<PointGroup>? Undominated(
        FrontActions found, List<PointGroup> groups, DominanceRule dominance, WorkBudget budget)
    {
        var d = dominance.Margins.Length;
        var margin = dominance.Margins[0];
        var left = new List<PointGroup>();
        var cover = new Cover(d - 1);
        var farAhead = new Cover(d - 1);
        var needed = new long[d - 1];
        int near = 0, far = 0;
        ReadOnlySpan<long> RestOf(int group) => found.Points.AsSpan((groups[group].First * d) + 1, d - 1);
        for (var group = 0; group < groups.Count; group++)
        {
            for (; near < groups.Count && Lead(found, groups[near].First, groups[group].First, 0, d) >= -margin; near++)
            {
                cover.Add(RestOf(near));
            }

            for (; Lead(found, groups[far].First, groups[group].First, 0, d) > margin; far++)
            {
                farAhead.Add(RestOf(far));
            }

            var beaten = false;
            for (var exceeded = -1; exceeded < needed.Length && !beaten; exceeded++)
            {
                for (var j = 0; j < needed.Length; j++)
                {
                    needed[j] = RestOf(group)[j] + (j == exceeded ? margin + 1 : -margin);
                }

                beaten = (exceeded < 0 ? farAhead : cover).Covers(needed);
            }

            if (cover.Comparisons / 8 > budget.Left)
            {
                return null;
            }

            left.AddRange(beaten ? [] : [groups[group]]);
        }

        // Points that are only a few steps apart can beat each other in a circle. The first then stands for them all.
        return left.Count > 0 ? left : [.. groups.Take(1)];
    }

    private static long Lead(FrontActions found, int point, int over, int objective, int d) =>
        found.Points[(point * d) + objective] - found.Points[(over * d) + objective];

    private static (long Least, long Most) Leads(FrontActions found, int point, int over, int d)
    {
        var least = long.MaxValue;
        var most = long.MinValue;
        for (var j = 0; j < d; j++)
        {
            var lead = Lead(found, point, over, j, d);
            least = Math.Min(least, lead);
            most = Math.Max(most, lead);
        }

        return (least, most);
    }
}
