namespace ComoMab.Model;

/// <summary>A layer for each arm, to take or leave.</summary>
internal sealed class SubsetUnfolding : Unfolding
{
    private readonly int[] _order;
    private readonly SubsetStates _states;
    private readonly long[] _next;

    private SubsetUnfolding(int[] order, SubsetStates states)
        : base(states.Start.Length)
    {
        _order = order;
        _states = states;
        _next = new long[states.Start.Length];
    }

    /// <summary>The draft with the arms in a given order; null if it is too large.</summary>
    public static DiagramDraft? Draft(int[] order, int min, int max, IReadOnlyList<SubsetLimit> limits) =>
        SubsetStates.Of(order, min, max, limits) is { } states
            ? new SubsetUnfolding(order, states).Unfold(states.Start, order.Length)
            : null;

    protected override void Expand(int layer, ReadOnlySpan<long> state)
    {
        foreach (var term in (ReadOnlySpan<int>)[Arc.Nothing, _order[layer]])
        {
            if (!_states.Advance(layer, state, term != Arc.Nothing, _next))
            {
                continue;
            }

            if (SubsetStates.IsComplete(_next))
            {
                Complete(term);
            }
            else
            {
                Continue(term, _next);
            }
        }
    }
}
