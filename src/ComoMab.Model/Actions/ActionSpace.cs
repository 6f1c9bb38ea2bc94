using System.Numerics;

namespace ComoMab.Model;

/// <summary>An action set, checked against its arms and compiled. It never changes, so threads may share it.</summary>
internal sealed class ActionSpace
{
    /// <summary>The version of everything here that a draw depends on: orders, budgets and fallbacks.</summary>
    public const int Version = 1;

    private readonly Outline _outline;
    private readonly Lazy<ActionTable?> _table;
    private readonly Lazy<Bracket?> _bracket;

    private ActionSpace(
        ActionFamily family, Diagram? diagram, IReadOnlyList<Objective> objectives, bool asIfLarger = false)
    {
        Family = family;
        Diagram = diagram;
        _outline = family.Survey(diagram);
        UsableArmCount = _outline.Usable.AsSpan().Count(true);
        PlainSearchWork = asIfLarger ? 0
            : family is SubsetFamily && objectives.Count == 2 ? WorkBudget.Decision(objectives.Count)
            : diagram?.Arcs.Length <= 4_000 ? 50_000
            : 0;
        Grid = new Grid(objectives, MaxArmsPerAction, MaxWeight);
        _table = new(() => family is ListFamily list ? new ActionTable(list.Items)
            : ListFromDiagram(asIfLarger ? 0 : ActionTable.Small) is { } actions ? new ActionTable(actions)
            : null);
        _bracket = new(() => family.BuildBracket(MaxArmsPerAction, asIfLarger ? 2 : 0));
        if (IsClamped)
        {
            PathFamily.RequireCosts(objectives);
        }
    }

    public int ArmCount => Family.ArmCount;

    /// <summary>N, the number of arms that are in some action.</summary>
    public int UsableArmCount { get; }

    /// <summary>L, the most arms in an action. Where that is out of reach, a number that no action exceeds.</summary>
    public int MaxArmsPerAction => _outline.MostArms;

    public double MaxWeight => Family.MaxWeight;

    /// <summary>The number of actions; null if it cannot be had.</summary>
    public BigInteger? ActionCount => _outline.Count;

    /// <summary>Whether the actions are paths in a graph that is too large for a diagram.</summary>
    public bool IsClamped => Diagram is null && Family is PathFamily;

    internal ActionFamily Family { get; }

    internal Grid Grid { get; }

    /// <summary>
    /// The work after which a search for a front turns to bounds. They do not pay in a small diagram, nor for plain
    /// subsets with two objectives, where most of the sums that are left after the hopeless arms lead to the front.
    /// </summary>
    internal long PlainSearchWork { get; }

    /// <summary>Null if it would be too large.</summary>
    internal Diagram? Diagram { get; }

    /// <summary>Stands in for the diagram when a front is read. It is too dear for a decision.</summary>
    internal Bracket? Bracket => _bracket.Value;

    /// <summary>The actions of a list or of a small set.</summary>
    internal ActionTable? Table => _table.Value;

    /// <summary>Checks an action set, whose arms and objectives are already known to be sound.</summary>
    public static ActionSpace Compile(ActionSet set, IReadOnlyList<Arm> arms, IReadOnlyList<Objective> objectives)
    {
        if (set is RankActions rank)
        {
            return Longest(rank, arms, objectives);
        }

        ActionFamily family = set switch
        {
            ListActions list => ListFamily.Of(list, arms, objectives),
            ChooseActions choose => SubsetFamily.Of(choose, arms),
            AssignActions assign => LimitedAssignFamily.Of(assign, arms),
            PathActions path => new PathFamily(path, arms),
            _ => throw Refuse.Invalid("actions", "There is no action set.", "Give a list, choose, rank, assign or path."),
        };
        var diagram = family.BuildDiagram();
        var isUsable = diagram is not null && PathCounter.CanCount(diagram);
        return new ActionSpace(family, isUsable ? diagram : null, objectives);
    }

    /// <summary>The space in which action i is arm i alone, as item i of a list.</summary>
    public static ActionSpace OfSingletons(int count, IReadOnlyList<Objective> objectives) =>
        new(ListFamily.OfSingletons(count), Diagram.OfSingles(count), objectives);

    public bool IsInSomeAction(int arm) => _outline.Usable[arm];

    /// <summary>All the actions in their fixed order; null if there are more than the limit, or no diagram.</summary>
    public IReadOnlyList<Choice>? Listed(int limit) =>
        ActionCount <= limit ? Table?.Actions ?? ListFromDiagram(limit) : null;

    /// <summary>The first action with exactly these arms, in any order; null if there is none.</summary>
    public Choice? Find(IReadOnlyList<int> arms) =>
        arms.Count > 0 && arms.All(arm => (uint)arm < ArmCount) && arms.Distinct().Count() == arms.Count
            ? Family.Find(arms)
            : null;

    /// <summary>
    /// The same actions, chosen as those of a larger set would be: with bounds in a diagram, or without one.
    /// </summary>
    internal ActionSpace AsIfLarger(bool keepDiagram) =>
        new(Family, keepDiagram ? Diagram : null, Grid.Objectives, true);

    /// <summary>A counter for a diagram of any of the actions.</summary>
    internal PathCounter NewCounter() => new(ActionCount ?? (BigInteger.One << ArmCount));

    /// <summary>The longest lists that the arms and the limits allow, without their order.</summary>
    private static ActionSpace Longest(RankActions rank, IReadOnlyList<Arm> arms, IReadOnlyList<Objective> objectives)
    {
        var longest = Math.Min(rank.Count, arms.Count);
        for (var length = longest; length >= 1; length--)
        {
            if (Results.Catch(() => Compile(rank.OfLength(length), arms, objectives)).TryGetValue(out var space, out _))
            {
                return space;
            }
        }

        return Compile(rank.OfLength(longest), arms, objectives);
    }

    /// <summary>The actions, sorted by their arms as words are by their letters.</summary>
    private List<Choice>? ListFromDiagram(int limit)
    {
        if (Diagram is null || !(ActionCount <= limit))
        {
            return null;
        }

        var counter = NewCounter();
        counter.Count(Diagram, []);
        var actions = Enumerable.Range(0, (int)ActionCount.Value)
            .Select(rank => Family.ChoiceOf(counter.PathAt(Diagram.Sink, rank, []))).ToList();
        actions.Sort((first, second) => first.Arms.Span.SequenceCompareTo(second.Arms.Span));
        return actions;
    }
}
