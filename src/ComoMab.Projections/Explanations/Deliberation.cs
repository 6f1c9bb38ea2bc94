namespace ComoMab.Projections;

/// <summary>
/// A recorded decision, made once more so that what it was made from can be looked at. Its arms and actions are those of the run's
/// events. A <em>row</em> is what the policy learns: an arm, or for some policies an action.
/// </summary>
internal sealed class Deliberation
{
    private readonly Selector? _selector;
    private readonly EnabledArms _enabled;

    /// <param name="decider">Knows the run's policy, or else the decision is shown without its indices.</param>
    /// <param name="before">The state just before the decision.</param>
    /// <param name="selected">The decision.</param>
    public Deliberation(Decider decider, RunView before, ActionSelected selected)
    {
        Run = before;
        Selected = selected;
        _enabled = Selector.EnabledArmsOf(before.Setup, before.LearnsActions);
        Listed = before.LearnsActions ? Problem.Listed : null;
        _selector = decider.Policies.Of(before.Started, before.Setup) is { } policy ? new Selector(before, policy) : null;
        if (_selector is not null && selected != _selector.Select(before, Request.Of(selected)))
        {
            throw DoesNotFollow(selected.Round);
        }

        Front = HasIndices ? FrontOf(FrontKind.Super) : null;
    }

    public RunView Run { get; }

    /// <summary>The arms that the actions were made of, numbered by their places.</summary>
    public Problem Problem => _enabled.Problem;

    public ActionSelected Selected { get; }

    /// <summary>The actions, where the policy learns those in place of arms.</summary>
    public ActionList? Listed { get; }

    /// <summary>Null if the policy is not at hand.</summary>
    public Rule? Rule => _selector?.Rule;

    public bool HasIndices => Rule is Model.Rule.Front or Model.Rule.FirstObjective or Model.Rule.PreferredWeights or Model.Rule.MeanLimits;

    public bool WasRandom => _selector?.View.WasRandom ?? false;

    public Front? Front { get; }

    /// <summary>The weights of the sum that was maximised; null if the draw was from the front.</summary>
    public double[]? Weights => _selector?.Weights;

    /// <summary>
    /// Null also where the request required arms, since the front of all actions is then not the one that was drawn from.
    /// </summary>
    public Front? FrontOf(FrontKind kind) => _selector is null || Selected.With.Count > 0
        ? null
        : Front.Estimated(_selector.Space, _selector.View.Values, _selector.View.Excluded, kind);

    /// <summary>The action with exactly these arms; null if there is none.</summary>
    public Choice? Find(IEnumerable<int> arms) => _enabled.Find(arms) is { } found ? _enabled.ToArms(found) : null;

    /// <summary>An action as a member of the space that was drawn from.</summary>
    public Choice ToSpace(Choice action) => Listed?.AsSingleton(action) ?? _enabled.ToPlaces(action) ?? action;

    public Choice FromSpace(Choice member) => Listed?[member.Arms[0]] ?? _enabled.ToArms(member);

    public IEnumerable<int> RowsOf(Choice action) => (Listed?.AsSingleton(action) ?? action).Arms;

    /// <summary>A row's index, in the engine's orientation; null if it had none.</summary>
    public double? IndexOf(int row, int objective) =>
        HasIndices && _enabled.PlaceOf(row) is >= 0 and var place ? _selector?.View.Values[(place * Run.Objectives.Count) + objective]
            : null;

    /// <summary>The sum of an action's indices, in the engine's orientation.</summary>
    public double[] ValueOf(Choice action) =>
    [
        .. Run.Objectives.Select((_, j) =>
            Listed?.IndexOf(action) is { } row ? IndexOf(row, j) ?? 0 : Problem.ValueOf(action, j, arm => IndexOf(arm, j) ?? 0)),
    ];

    public string? WhyLeftOut(int arm) => Run.IsDisabled(arm) ? "disabled"
        : Selected.Restriction.Without.Arms.Span.BinarySearch(arm) >= 0 ? "without"
        : !Selected.Restriction.Only.IsEmpty && Selected.Restriction.Only.Arms.Span.BinarySearch(arm) < 0 ? "only"
        : _selector?.Excluded is { Length: > 0 } excluded && excluded[_enabled.PlaceOf(arm)] ? "limit" : null;

    public static RefusalException DoesNotFollow(long round) => Refuse.As(
        RefusalKind.BadHistory,
        $"round {round}",
        "The recorded decision does not follow from the events before it.",
        "Verify the run to find the first bad event.");

    public ValueList<string> NamesOf(IEnumerable<int> arms) => Run.Setup.NamesOf(arms);

    public string NameOf(Choice action) =>
        string.Join(" + ", ActionName.Terms(NamesOf(action.Arms), ActionName.WeightsOf(Run.Scenario.Actions, action.Item)));
}
