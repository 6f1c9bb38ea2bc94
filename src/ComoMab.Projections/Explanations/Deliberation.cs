namespace ComoMab.Projections;

/// <summary>A recorded decision, made once more so that what it was made from can be looked at.</summary>
internal sealed class Deliberation
{
    private readonly Selector? _selector;

    /// <param name="decider">Knows the run's policy, or else the decision is shown without its indices.</param>
    /// <param name="before">The state just before the decision.</param>
    /// <param name="selected">The decision.</param>
    public Deliberation(Decider decider, Workspace before, ActionSelected selected)
    {
        (Run, Selected) = (before, selected);
        Listed = before.Actions is null ? null : before.Problem.Listed;
        _selector = decider.PolicyOf(before.Started) is { } policy ? new Selector(before, policy) : null;
        if (_selector is not null
            && selected != _selector.Select(before, selected.Without.ToValueList(), selected.Key, selected.Time))
        {
            throw Refuse.As(
                RefusalKind.BadHistory,
                $"round {selected.Round}",
                "The recorded decision does not follow from the events before it.",
                "Verify the run to find the first bad event.");
        }

        Front = HasIndices ? FrontOf(FrontKind.Super) : null;
    }

    public Workspace Run { get; }

    public Problem Problem => Run.Problem;

    public ActionSelected Selected { get; }

    /// <summary>The actions, where the policy learns those in place of arms. Its rows are then actions.</summary>
    public ActionList? Listed { get; }

    /// <summary>Null if the policy is not at hand.</summary>
    public Rule? Rule => _selector?.Rule;

    public bool HasIndices => Rule is Model.Rule.Front or Model.Rule.FirstObjective or Model.Rule.PreferredWeights;

    public bool WasRandom => _selector?.View.WasRandom ?? false;

    public Front? Front { get; }

    /// <summary>The weights of the sum that was maximised; null if the draw was from the front.</summary>
    public double[]? Weights => Rule == Model.Rule.FirstObjective ? _selector?.View.FirstObjectiveOnly
        : Rule == Model.Rule.PreferredWeights ? Selector.WeightsOf(Run) : null;

    public Front? FrontOf(FrontKind kind) => _selector is null
        ? null
        : Front.Estimated(_selector.Space, _selector.View.Values, _selector.View.Excluded, kind);

    /// <summary>An action as a member of the space that was drawn from.</summary>
    public Choice ToRows(Choice action) => Listed?.AsSingleton(action) ?? action;

    public Choice FromRows(Choice rows) => Listed?[rows.Arms[0]] ?? rows;

    /// <summary>A row's index, in the engine's orientation.</summary>
    public double IndexOf(int row, int objective) =>
        _selector?.View.Values[(row * Problem.Objectives.Count) + objective] ?? double.NaN;

    /// <summary>The sum of an action's indices, in the engine's orientation.</summary>
    public double[] ValueOf(Choice action) =>
    [
        .. Problem.Objectives.Select((_, j) =>
            Listed?.IndexOf(action) is { } row ? IndexOf(row, j) : Problem.ValueOf(action, j, arm => IndexOf(arm, j))),
    ];

    public string? WhyLeftOut(int arm) => Run.IsDisabled(arm) ? "disabled"
        : Selected.Without.Contains(arm) ? "without"
        : _selector?.Excluded is { Length: > 0 } excluded && excluded[arm] ? "limit" : null;

    public string NameOf(Choice action) => string.Join(" + ", Problem.NamesOf(action.Arms));
}
