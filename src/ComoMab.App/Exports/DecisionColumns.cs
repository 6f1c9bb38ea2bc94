using System.Globalization;

namespace ComoMab.App;

/// <summary>The columns of a table that tell of a row's decision. It has those that some decision of the run has a value for.</summary>
internal sealed class DecisionColumns
{
    private bool _hasTime, _hasKey, _hasHoldout, _hasUser, _hasPlace, _hasProbability;

    public IEnumerable<WrittenColumn> All => new (bool IsThere, WrittenColumn Column)[]
    {
        (_hasTime, new("time", ColumnKind.Text)),
        (_hasKey, new("key", ColumnKind.Text)),
        (_hasHoldout, new("holdout", ColumnKind.Whole)),
        (_hasUser, new("user", ColumnKind.Text)),
        (_hasPlace, new("place", ColumnKind.Whole)),
        (_hasProbability, new("probability", ColumnKind.Number)),
    }.Where(each => each.IsThere).Select(each => each.Column);

    /// <summary>Whether no later decision of a simulation, which has neither times nor keys, can add a column.</summary>
    public bool IsWholeFor(Scenario simulated) => _hasProbability && _hasHoldout == (simulated.Holdout is not null);

    public void Meet(ActionSelected decision, Scenario scenario)
    {
        _hasUser |= decision.User is not null;
        _hasPlace |= scenario.Actions is RankActions;
        _hasTime |= decision.Time is not null;
        _hasKey |= decision.Key is not null;
        _hasHoldout |= decision.Holdout;
        _hasProbability |= decision.Probability is not null;
    }

    public void Write(IRowWriter table, ActionSelected decision, int arm)
    {
        if (_hasTime)
        {
            table.Text(decision.Time?.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture));
        }

        if (_hasKey)
        {
            table.Text(decision.Key);
        }

        if (_hasHoldout)
        {
            table.Number(decision.Holdout ? 1L : 0L);
        }

        if (_hasUser)
        {
            table.Text(decision.User);
        }

        if (_hasPlace)
        {
            table.Number(decision.Action.Arms.Span.IndexOf(arm) + 1L);
        }

        if (_hasProbability)
        {
            table.Number(decision.Probability);
        }
    }
}
