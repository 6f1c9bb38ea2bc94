namespace ComoMab.Model;

/// <summary>A layer for each column, the larger side. A state is the set of rows that already have one.</summary>
internal sealed class AssignUnfolding : Unfolding
{
    private readonly Bipartite _graph;
    private readonly int[][] _armsOf;

    // For each column, the rows that have no later one.
    private readonly int[][] _lastChances;
    private readonly long[] _state;

    public AssignUnfolding(Bipartite graph)
        : base((graph.RowCount + 63) / 64)
    {
        _graph = graph;
        _state = new long[(graph.RowCount + 63) / 64];
        var arms = Enumerable.Range(0, graph.RowOf.Length).ToList();
        _armsOf = [.. arms.GroupBy(arm => graph.ColumnOf[arm]).Select(column => column.ToArray())];
        var last = arms.GroupBy(arm => graph.RowOf[arm])
            .ToLookup(row => row.Max(arm => graph.ColumnOf[arm]), row => row.Key);
        _lastChances = [.. _armsOf.Select((_, column) => last[column].ToArray())];
    }

    public DiagramDraft? Draft() => Unfold(_state, _graph.ColumnCount);

    protected override void Expand(int layer, ReadOnlySpan<long> state)
    {
        int waiting = _graph.RowCount, urgent = -1;
        foreach (var word in state)
        {
            waiting -= (int)long.PopCount(word);
        }

        foreach (var row in _lastChances[layer])
        {
            if (!Has(state, row))
            {
                if (urgent >= 0)
                {
                    return;
                }

                urgent = row;
            }
        }

        if (urgent < 0 && waiting < _graph.ColumnCount - layer)
        {
            Continue(Arc.Nothing, state);
        }

        foreach (var arm in _armsOf[layer])
        {
            var row = _graph.RowOf[arm];
            if (Has(state, row) || (urgent >= 0 && row != urgent))
            {
                continue;
            }

            if (waiting == 1)
            {
                Complete(arm);
                continue;
            }

            state.CopyTo(_state);
            _state[row >> 6] |= 1L << row;
            Continue(arm, _state);
        }
    }

    private static bool Has(ReadOnlySpan<long> rows, int row) => (rows[row >> 6] & (1L << row)) != 0;
}
