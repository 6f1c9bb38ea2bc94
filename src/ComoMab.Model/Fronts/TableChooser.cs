namespace ComoMab.Model;

/// <summary>Chooses among listed actions, without allocating. A draw is a rank in the order of the list.</summary>
/// <param name="table">The actions.</param>
/// <param name="terms">The values and exclusions, which the owner sets before each call.</param>
/// <param name="dimensions">The number of objectives.</param>
internal sealed class TableChooser(ActionTable table, TermValues terms, int dimensions)
{
    private readonly int[] _candidates = new int[table.Count];
    private long[] _sums = [];

    /// <summary>Whether comparing the actions with each other is quicker than a search of their diagram.</summary>
    public bool IsSmall => table.Count <= ActionTable.Small;

    public Draw? FromFront(SeededRandom random)
    {
        var sums = Buffers.Reserve(ref _sums, table.Count * dimensions);
        int open = Open(), count = 0;
        Span<int> front = stackalloc int[open];
        foreach (var action in _candidates.AsSpan(0, open))
        {
            terms.Sum(table[action], sums.Slice(action * dimensions, dimensions));
        }

        foreach (var action in _candidates.AsSpan(0, open))
        {
            var beaten = false;
            for (var other = 0; other < open && !beaten; other++)
            {
                beaten = true;
                for (var j = 0; j < dimensions; j++)
                {
                    beaten &= sums[(_candidates[other] * dimensions) + j] > sums[(action * dimensions) + j];
                }
            }

            front[count] = action;
            count += beaten ? 0 : 1;
        }

        return Pick(front[..count], random);
    }

    public Draw? Any(int requiredArm, SeededRandom random)
    {
        var count = 0;
        foreach (var action in _candidates.AsSpan(0, Open()))
        {
            _candidates[count] = action;
            count += requiredArm < 0 || table[action].Arms.Span.Contains(requiredArm) ? 1 : 0;
        }

        return Pick(_candidates.AsSpan(0, count), random);
    }

    public Draw? Best(ReadOnlySpan<Int128> scores, SeededRandom random)
    {
        var (best, count) = (Int128.MinValue, 0);
        foreach (var action in _candidates.AsSpan(0, Open()))
        {
            var score = Int128.Zero;
            foreach (var term in table.TermsOf(action))
            {
                score += scores[term];
            }

            if (score >= best)
            {
                (best, count) = (score, score > best ? 0 : count);
                _candidates[count++] = action;
            }
        }

        return Pick(_candidates.AsSpan(0, count), random);
    }

    /// <summary>Makes the actions without a blocked term the candidates, and counts them.</summary>
    private int Open()
    {
        var blocked = terms.Blocked;
        var count = 0;
        for (var action = 0; action < _candidates.Length; action++)
        {
            var isOpen = true;
            foreach (var term in blocked.IsEmpty ? [] : table.TermsOf(action))
            {
                isOpen &= !blocked[term];
            }

            _candidates[count] = action;
            count += isOpen ? 1 : 0;
        }

        return count;
    }

    private Draw? Pick(ReadOnlySpan<int> actions, SeededRandom random) =>
        actions.IsEmpty ? null : new Draw(table[actions[random.NextBelow(actions.Length)]], actions.Length, false);
}
