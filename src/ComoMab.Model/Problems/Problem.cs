namespace ComoMab.Model;

/// <summary>
/// A resolved scenario's arms and actions, with all that is costly to derive from them. Each part is made when it is
/// first needed, so a plain fold compiles nothing, and many runs and threads can share one.
/// </summary>
internal sealed class Problem
{
    private readonly Lazy<ActionSpace> _space;
    private readonly Lazy<ActionList?> _listed;
    private readonly Lazy<Truth?> _truth;

    /// <param name="resolved">The scenario.</param>
    /// <param name="index">The index of its arms, if that is at hand.</param>
    /// <param name="isOpen">Whether requests bring arms, so that those so far need not make an action.</param>
    public Problem(Scenario resolved, ArmIndex? index = null, bool isOpen = false)
    {
        Scenario = resolved;
        Index = index ?? new ArmIndex(resolved.Arms);
        _space = new(() => isOpen || resolved.Arms.Count == 0 ? CompileLoosely(resolved) : Compile(resolved.Actions, resolved));
        _listed = new(() => Space.Listed(Limits.ListedActions) is { } all ? new ActionList(all, Objectives) : null);
        _truth = new(() => Truth.Of(this));
    }

    public Scenario Scenario { get; }

    public ArmIndex Index { get; }

    public IReadOnlyList<Objective> Objectives => Scenario.Objectives;

    public IReadOnlyList<Arm> Arms => Scenario.Arms;

    public ActionSpace Space => _space.Value;

    /// <summary>All actions; null if there are too many.</summary>
    public ActionList? Listed => _listed.Value;

    /// <summary>The true front; null if the true means are not known.</summary>
    public Truth? Truth => _truth.Value;

    /// <summary>About how much memory the compiled actions take.</summary>
    public long CompiledBytes => !_space.IsValueCreated ? 0
        : (16L * Objectives.Count * Arms.Count) + (24L * (Space.Diagram?.Arcs.Length ?? 0))
            + (_listed is { IsValueCreated: true, Value: { } listed } ? 350L * listed.Count : 0);

    /// <summary>The names of the arms that are in no action.</summary>
    public IEnumerable<string> UnusedArms => Arms.Where((_, arm) => !Space.IsInSomeAction(arm)).Select(arm => arm.Name);

    public ActionList ListedFor(string policy) => Listed ?? throw Refuse.TooLarge(
        $"policy {Refuse.Quote(policy)}",
        $"It learns every action apart, and this scenario has more than {Refuse.Count(Limits.ListedActions)} actions.",
        "Use a policy that learns arms, such as como-bayes.");

    public int? FindArm(ReadOnlySpan<char> name) => Index.Find(name);

    public int IndexOf(string name, string place) => FindArm(name) ?? throw ArmIndex.NoSuchArm(name, place, Arms);

    public ValueList<string> NamesOf(IEnumerable<int> arms) => arms.Select(arm => Arms[arm].Name).ToValueList();

    /// <summary>Whether some action has none of the excluded arms.</summary>
    public bool HasAction(ReadOnlySpan<bool> excluded) =>
        Space.NewChooser().Any(-1, excluded, new SeededRandom(0)) is not null;

    /// <summary>What an action earns in one objective, given the value of each of its arms.</summary>
    public double ValueOf(Choice action, int objective, Func<int, double> valueOfArm) =>
        action.Arms.Select((arm, slot) => Scenario.Actions.WeightOf(action, slot, objective) * valueOfArm(arm)).Sum();

    private static ActionSpace Compile(ActionSet actions, Scenario resolved) =>
        ActionSpace.Compile(actions, resolved.Arms, resolved.Objectives);

    /// <summary>Arms that make no action are judged one by one. Without any, a single one stands in, which no arm is.</summary>
    private static ActionSpace CompileLoosely(Scenario resolved) =>
        resolved.Arms.Count == 0 ? ActionSpace.OfSingletons(1, resolved.Objectives)
        : Results.Catch(() => Compile(resolved.Actions, resolved)).TryGetValue(out var space, out _) ? space
        : Compile(ChooseActions.Exactly(1), resolved);

    /// <summary>A vector of the engine, where more is better, in the user's units.</summary>
    public ValueList<double> ToUserUnits(IEnumerable<double> oriented) =>
        oriented.Select((value, objective) => (Objectives[objective].Sign * value) + 0.0).ToValueList();
}
