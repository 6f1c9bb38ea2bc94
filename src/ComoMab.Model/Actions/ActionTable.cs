namespace ComoMab.Model;

/// <summary>All the actions of a small or listed set, made once, each with its terms.</summary>
internal sealed class ActionTable
{
    /// <summary>
    /// The most actions that are compared one by one. It is part of <see cref="ActionSpace.Version"/>.
    /// </summary>
    public const int Small = 256;

    private readonly Choice[] _actions;
    private readonly int[] _starts;
    private readonly int[] _terms;

    public ActionTable(IReadOnlyList<Choice> actions)
    {
        _actions = [.. actions];
        _starts = new int[_actions.Length + 1];
        var terms = new List<int>();
        for (var index = 0; index < _actions.Length; index++)
        {
            terms.AddRange(_actions[index].Item >= 0 ? [_actions[index].Item] : _actions[index].Arms.Span);
            _starts[index + 1] = terms.Count;
        }

        _terms = [.. terms];
    }

    public int Count => _actions.Length;

    public IReadOnlyList<Choice> Actions => _actions;

    public Choice this[int index] => _actions[index];

    public ReadOnlySpan<int> TermsOf(int index) => _terms.AsSpan(_starts[index], _starts[index + 1] - _starts[index]);
}
