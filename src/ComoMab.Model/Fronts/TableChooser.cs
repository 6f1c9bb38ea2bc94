namespace ComoMab.Model;

/// <summary>Chooses among listed actions, without allocating. A draw is a rank in the order of the list.</summary>
/// <param name="table">The actions.</param>
/// <param name="terms">The values and exclusions, which the owner sets before each call.</param>
/// <param name="dimensions">The number of objectives.</param>
internal sealed class TableChooser(ActionTable table, TermValues terms, int dimensions)
{
    private readonly int[] _candidates = new int[table.Count];
    private SmallFront? _front;

    /// <summary>Whether comparing the actions with each other is quicker than a search of their diagram.</summary>
    public bool IsSmall => table.Count <= ActionTable.Small;

    public Draw? FromFront(SeededRandom random) =>
        Pick((_front ??= new SmallFront(table, dimensions)).Of(terms.Values, terms.Blocked), random);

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
        var best = Int128.MinValue;
        var count = 0;
        foreach (var action in _candidates.AsSpan(0, Open()))
        {
            var score = Int128.Zero;
            foreach (var term in table.TermsOf(action))
            {
                score += scores[term];
            }

            if (score >= best)
            {
                count = score > best ? 0 : count;
                best = score;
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
