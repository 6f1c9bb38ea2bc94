namespace ComoMab.Model;

/// <summary>What each term of an action space is worth on the grid, and which terms are ruled out.</summary>
/// <param name="space">The actions.</param>
internal sealed class TermValues(ActionSpace space)
{
    private readonly bool[] _blocked = new bool[space.Family.TermCount];
    private bool[] _narrowed = [];
    private bool _anyBlocked;

    /// <summary>A row of one value per objective for each term.</summary>
    public long[] Values { get; } = new long[space.Family.TermCount * space.Grid.Dimensions];

    /// <summary>For each term, whether it has an excluded arm; empty if none has.</summary>
    public ReadOnlySpan<bool> Blocked => _anyBlocked ? _blocked : [];

    public TermValues Set(ReadOnlySpan<double> values, ReadOnlySpan<bool> excluded)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, space.ArmCount * space.Grid.Dimensions);
        space.Family.Round(space.Grid, values, Values);
        Exclude(excluded);
        return this;
    }

    public void Exclude(ReadOnlySpan<bool> excluded)
    {
        _anyBlocked = excluded.Contains(true);
        if (_anyBlocked)
        {
            ArgumentOutOfRangeException.ThrowIfNotEqual(excluded.Length, space.ArmCount);
            space.Family.Block(excluded, _blocked);
        }
    }

    /// <summary>
    /// Makes every action that has all these arms beat every other in every objective. Items of a list without them are blocked.
    /// Elsewhere each gets the same bonus, which is more than all other arms together can make up for.
    /// </summary>
    public void Require(ReadOnlySpan<int> arms)
    {
        if (space.Family is ListFamily list)
        {
            foreach (var item in list.Items)
            {
                _blocked[item.Item] &= _anyBlocked;
                foreach (var arm in arms)
                {
                    _blocked[item.Item] |= !item.Arms.Span.Contains(arm);
                }
            }

            _anyBlocked = true;
            return;
        }

        var places = (2L * space.MaxArmsPerAction) + 1;
        var largest = 1L;
        var most = (space.Grid.LargestTerm / places) - 1;
        foreach (ref var value in Values.AsSpan())
        {
            value = Math.Clamp(value, -most, most);
            largest = Math.Max(largest, Math.Abs(value));
        }

        foreach (var arm in arms)
        {
            Values.AsSpan(arm * space.Grid.Dimensions, space.Grid.Dimensions).Fill(largest * places);
        }
    }

    /// <summary>The blocked terms, and others that can be on no action of a front.</summary>
    public ReadOnlySpan<bool> BlockedOrHopeless(DominanceRule dominance, WorkBudget budget)
    {
        var narrowed = Buffers.Reserve(ref _narrowed, _blocked.Length);
        narrowed.Clear();
        Blocked.CopyTo(narrowed);
        foreach (var (rivals, places) in space.Family.Rivalries)
        {
            HopelessTerms.Block(rivals, places, Values, dominance.Margins, narrowed, budget);
        }

        return narrowed;
    }

    public void Sum(Choice action, Span<long> sum)
    {
        sum.Clear();
        foreach (var term in action.Item >= 0 ? [action.Item] : action.Arms.Span)
        {
            for (var j = 0; j < sum.Length; j++)
            {
                sum[j] += Values[(term * sum.Length) + j];
            }
        }
    }
}
