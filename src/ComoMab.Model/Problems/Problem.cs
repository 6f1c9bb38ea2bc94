namespace ComoMab.Model;

/// <summary>
/// A resolved scenario's arms and actions, with all that is costly to derive from them. Each part is made when it is
/// first needed, so a plain fold compiles nothing, and many runs and threads can share one.
/// </summary>
internal sealed class Problem
{
    private readonly Dictionary<string, int> _indexOfArm;
    private readonly Lazy<ActionSpace> _space;
    private readonly Lazy<ActionList?> _listed;
    private readonly Lazy<Truth?> _truth;

    public Problem(Scenario resolved)
    {
        Scenario = resolved;
        _indexOfArm = new Dictionary<string, int>(resolved.Arms.Count, StringComparer.Ordinal);
        for (var arm = 0; arm < resolved.Arms.Count; arm++)
        {
            _indexOfArm[resolved.Arms[arm].Name] = arm;
        }

        _space = new(() => ActionSpace.Compile(resolved.Actions, resolved.Arms, resolved.Objectives));
        _listed = new(() => Space.Listed(Limits.ListedActions) is { } all ? new ActionList(all, Objectives) : null);
        _truth = new(() => Truth.Of(this));
    }

    public Scenario Scenario { get; }

    public IReadOnlyList<Objective> Objectives => Scenario.Objectives;

    public IReadOnlyList<Arm> Arms => Scenario.Arms;

    public ActionSpace Space => _space.Value;

    /// <summary>All actions; null if there are too many.</summary>
    public ActionList? Listed => _listed.Value;

    /// <summary>The true front; null if the true means are not known.</summary>
    public Truth? Truth => _truth.Value;

    /// <summary>The names of the arms that are in no action.</summary>
    public IEnumerable<string> UnusedArms => Arms.Where((_, arm) => !Space.IsInSomeAction(arm)).Select(arm => arm.Name);

    public Problem With(IReadOnlyList<Arm> added) =>
        added.Count == 0 ? this : new Problem(Scenario with { Arms = [.. Arms, .. added] });

    public ActionList ListedFor(string policy) => Listed ?? throw Refuse.TooLarge(
        $"policy {Refuse.Quote(policy)}",
        $"It learns every action apart, and this scenario has more than {Refuse.Count(Limits.ListedActions)} actions.",
        "Use a policy that learns arms, such as como-ts.");

    public int? FindArm(ReadOnlySpan<char> name) =>
        _indexOfArm.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var arm) ? arm : null;

    public int IndexOf(string name, string place) => FindArm(name) ?? throw Refuse.Invalid(
        place, $"There is no arm {Refuse.Quote(name)}.", Spelling.Suggest(name, Arms.Select(arm => arm.Name)));

    public ValueList<string> NamesOf(IEnumerable<int> arms) => arms.Select(arm => Arms[arm].Name).ToValueList();

    /// <summary>Whether some action has none of the excluded arms.</summary>
    public bool HasAction(ReadOnlySpan<bool> excluded) =>
        Space.NewChooser().Any(-1, excluded, new SeededRandom(0)) is not null;

    /// <summary>What an action earns in one objective, given the value of each of its arms.</summary>
    public double ValueOf(Choice action, int objective, Func<int, double> valueOfArm) =>
        action.Arms.Select((arm, slot) => Scenario.Actions.WeightOf(action, slot, objective) * valueOfArm(arm)).Sum();

    /// <summary>
    /// What an action earned in one objective, given its arms' rewards in turn; NaN if one is missing.
    /// </summary>
    public double Earned(Choice action, int objective, ReadOnlySpan<double> rewards)
    {
        var stride = rewards.Length / action.Arms.Count;
        var sum = 0.0;
        for (var slot = 0; slot < action.Arms.Count; slot++)
        {
            var weight = action.Item < 0 ? 1 : Scenario.Actions.WeightOf(action, slot, objective);
            sum += weight * rewards[(slot * stride) + objective];
        }

        return sum;
    }

    /// <summary>A vector of the engine, where more is better, in the user's units.</summary>
    public ValueList<double> ToUserUnits(IEnumerable<double> oriented) =>
        oriented.Select((value, objective) => (Objectives[objective].Sign * value) + 0.0).ToValueList();
}
