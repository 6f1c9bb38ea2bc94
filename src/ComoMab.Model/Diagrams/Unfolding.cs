namespace ComoMab.Model;

/// <summary>
/// Builds a diagram layer by layer from a rule. A state holds all that the choices so far mean for the later ones, so
/// equal states of a layer are one node.
/// </summary>
/// <param name="stateLength">The words in a state.</param>
internal abstract class Unfolding(int stateLength)
{
    /// <summary>The most work for one diagram: an arc counts 1, and 1 more for every 8 words of its state.</summary>
    public const int MostWork = 6_000_000;

    private readonly DiagramDraft _draft = new();
    private StateTable _next = new(stateLength);
    private int _nextLayerStart;

    private long Work => (long)_draft.ArcCount * (1 + (stateLength / 8));

    /// <summary>The draft, or null if it is too large.</summary>
    protected DiagramDraft? Unfold(ReadOnlySpan<long> start, int layerCount)
    {
        var current = new StateTable(stateLength);
        _next.Intern(start);
        for (var layer = 0; layer < layerCount; layer++)
        {
            (current, _next) = (_next, current);
            _next.Clear();
            _nextLayerStart += current.Count;
            var before = Work;
            for (var index = 0; index < current.Count && Work <= MostWork; index++)
            {
                _draft.AddNode();
                Expand(layer, current[index]);
            }

            // Giving up early keeps the start of a command quick. Layers do narrow again, but seldom by this much.
            if (Work > MostWork || (Work - before) * (layerCount - layer) > 4L * MostWork)
            {
                return null;
            }
        }

        for (var index = 0; index < _next.Count; index++)
        {
            _draft.AddNode();
        }

        return _draft;
    }

    /// <summary>Calls <see cref="Continue"/> or <see cref="Complete"/> for each choice that a state allows.</summary>
    protected abstract void Expand(int layer, ReadOnlySpan<long> state);

    /// <summary>Adds an arc to a state of the next layer. After the last layer that is a dead end.</summary>
    protected void Continue(int term, ReadOnlySpan<long> state) =>
        _draft.AddArc(_nextLayerStart + _next.Intern(state), term);

    /// <summary>Adds an arc that ends an action.</summary>
    protected void Complete(int term) => _draft.AddArc(DiagramDraft.End, term);
}
