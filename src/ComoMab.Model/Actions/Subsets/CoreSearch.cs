namespace ComoMab.Model;

/// <summary>
/// The exact best subset within limits, without a diagram. An action that is within some reach of the ceiling of
/// <see cref="Prices"/> can go against a profit only if that is within the reach, so all other arms are settled, and a
/// dynamic programme runs over this core. The reach grows until the best action found is within it.
/// </summary>
/// <param name="rules">The count and the limits.</param>
/// <param name="open">The arms to choose from. Their order breaks ties.</param>
/// <param name="scores">Each arm's score.</param>
internal sealed class CoreSearch(SubsetRules rules, List<int> open, Int128[] scores)
{
    /// <summary>The most partial subsets that are extended. It is part of <see cref="ActionSpace.Version"/>.</summary>
    private const int MostWork = 5_000_000;

    private const int FirstCoreSize = 16;

    private readonly Prices _prices = new(rules, open, scores);
    private long _work;

    /// <summary>The arms of the best action, or null if there is none. Refuses if the proof is too much work.</summary>
    public List<int>? Best()
    {
        // Where many arms tie at the top, as unseen ones do, no core is small, but the limits then seldom bind.
        var byScore = open.Index().OrderByDescending(arm => scores[arm.Item])
            .ThenByDescending(arm => _prices.Profits[arm.Index]).Select(arm => arm.Item)
            .TakeWhile((arm, place) => place < rules.Min || scores[arm] > 0).ToList();
        if (rules.Fill([], byScore) is { } greedy && ScoreOf(greedy) == ScoreOf(byScore.Take(rules.Max)))
        {
            return greedy;
        }

        var sizes = _prices.Profits.Select(Math.Abs).Order().ToList();
        var everything = sizes.Sum();
        var reach = sizes.Take(FirstCoreSize).LastOrDefault() / 4;
        while (!_prices.IsHopeless)
        {
            var arms = Within(reach + (2 * _prices.Slack));
            var missing = arms is null ? double.PositiveInfinity : _prices.Ceiling - (double)ScoreOf(arms);
            if (missing <= reach + _prices.Slack || reach >= everything)
            {
                return arms;
            }

            reach = Math.Min(missing, Math.Max(3 * reach, Math.Max(_prices.Slack, sizes.Find(size => size > reach))));
        }

        return null;
    }

    private static RefusalException OutOfReach() => Refuse.TooLarge(
        "actions.limits",
        "The limits can be met in so many ways that the best action is out of reach.",
        "Use fewer arms or limits, or round the costs to fewer digits.");

    private Int128 ScoreOf(IEnumerable<int> arms) => SubsetLimit.Sum(arms.Select(arm => scores[arm]));

    /// <summary>The best action that goes against profits of no more than the reach in all.</summary>
    private List<int>? Within(double reach)
    {
        var profits = _prices.Profits;
        List<int> settled = [.. open.Where((_, at) => profits[at] > reach)];
        int[] core = [.. Enumerable.Range(0, open.Count).Where(at => Math.Abs(profits[at]) <= reach)
            .OrderBy(at => rules.GroupOf[open[at]]).ThenByDescending(at => Math.Abs(profits[at]))];
        _work += open.Count / 4;
        if (core.Length == 0 || settled.Count >= rules.Max)
        {
            return rules.Allow(settled) ? settled : null;
        }

        int[] arms = [.. core.Select(at => open[at])];
        if (LimitsOn(arms, rules.LeftBy(settled)) is not { } limits)
        {
            return null;
        }

        var states = SubsetStates.Of(arms, Math.Max(0, rules.Min - settled.Count), rules.Max - settled.Count, limits);
        if (Search(states ?? throw OutOfReach(), core, reach) is not { } best)
        {
            return null;
        }

        for (var link = best.Taken; link is not null; link = link.Before)
        {
            settled.Add(link.Arm);
        }

        return settled;
    }

    /// <summary>What is left of the limits for the core; null if a group is already over its limit.</summary>
    private List<SubsetLimit>? LimitsOn(int[] core, Int128[] left)
    {
        if (left.Where((_, limit) => !rules.Limits[limit].IsBudget).Any(rest => rest < 0))
        {
            return null;
        }

        var members = core.SelectMany(arm => rules.UsesOf(arm).ToArray().Select(use => (use.Limit, Arm: arm, use.Use)));
        return
        [
            .. members.GroupBy(member => member.Limit).OrderBy(limit => limit.Key)
                .Select(limit => new SubsetLimit(
                    [.. limit.Select(member => member.Arm)],
                    [.. limit.Select(member => member.Use)],
                    left[limit.Key],
                    rules.Limits[limit.Key].Partition))
                .Where(limit => limit.IsBudget || limit.Arms.Length > limit.Cap),
        ];
    }

    private Partial? Search(SubsetStates states, int[] core, double reach)
    {
        var length = states.Start.Length;
        StateTable keys = new(length), nextKeys = new(length);
        List<Partial> partials = [new(keys.Intern(states.Start), 0, 0, 0, 0, null)], extended = [];
        long[] state = new long[length], next = new long[length];
        Partial? best = null;
        foreach (var (layer, at) in core.Index())
        {
            if ((_work += partials.Count * (1 + (length / 16))) > MostWork)
            {
                throw OutOfReach();
            }

            foreach (var partial in partials)
            {
                keys[partial.Key].CopyTo(state);
                SubsetStates.Slots(state)[0] = partial.Left;
                foreach (var takes in (ReadOnlySpan<bool>)[false, true])
                {
                    var loss = partial.Loss + Math.Max(0, takes ? -_prices.Profits[at] : _prices.Profits[at]);
                    if (loss > reach || !states.Advance(layer, state, takes, next))
                    {
                        continue;
                    }

                    var left = SubsetStates.Slots(next)[0];
                    SubsetStates.Slots(next)[0] = 0;
                    var (score, taken) = takes
                        ? (partial.Score + scores[open[at]], new Link(open[at], partial.Taken))
                        : (partial.Score, partial.Taken);
                    if (!SubsetStates.IsComplete(next))
                    {
                        extended.Add(new Partial(nextKeys.Intern(next), left, score, loss, extended.Count, taken));
                    }
                    else if (best is null || score > best.Value.Score)
                    {
                        best = new Partial(0, left, score, loss, 0, taken);
                    }
                }
            }

            KeepUnbeaten(extended, partials);
            (keys, nextKeys) = (nextKeys, keys);
            nextKeys.Clear();
        }

        return best;
    }

    /// <summary>
    /// Of partial subsets that differ only in the first limit, one with less left needs a higher score.
    /// </summary>
    private static void KeepUnbeaten(List<Partial> candidates, List<Partial> kept)
    {
        candidates.Sort();
        kept.Clear();
        foreach (var candidate in candidates)
        {
            if (kept.Count == 0 || kept[^1].Key != candidate.Key || kept[^1].Score < candidate.Score)
            {
                kept.Add(candidate);
            }
        }

        candidates.Clear();
    }

    private sealed record Link(int Arm, Link? Before);

    /// <summary>The arms taken from the core so far.</summary>
    /// <param name="Key">The number of its state, apart from the first limit.</param>
    /// <param name="Left">What it leaves of the first limit.</param>
    /// <param name="Score">The sum of its scores.</param>
    /// <param name="Loss">The profits that it has gone against.</param>
    /// <param name="Rank">When it was made, which settles ties.</param>
    /// <param name="Taken">Its arms.</param>
    private readonly record struct Partial(int Key, Int128 Left, Int128 Score, double Loss, int Rank, Link? Taken)
        : IComparable<Partial>
    {
        public int CompareTo(Partial other) =>
            Key != other.Key ? Key - other.Key
            : Left != other.Left ? other.Left.CompareTo(Left)
            : Score != other.Score ? other.Score.CompareTo(Score)
            : Rank - other.Rank;
    }
}
