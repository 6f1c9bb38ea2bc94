namespace ComoMab.Model;

/// <summary>All actions of a small set, numbered, for the policies and true means that are per action.</summary>
internal sealed class ActionList(IReadOnlyList<Choice> actions, IReadOnlyList<Objective> objectives)
{
    private readonly Dictionary<Choice, int> _indexOf = actions.Index().ToDictionary(a => a.Item, a => a.Index);

    public int Count => actions.Count;

    /// <summary>The space in which action i is the single arm i.</summary>
    public ActionSpace Space { get; } = ActionSpace.OfSingletons(actions.Count, objectives);

    public Choice this[int index] => actions[index];

    public int? IndexOf(Choice action) => _indexOf.TryGetValue(action, out var index) ? index : null;

    /// <summary>The action as a member of <see cref="Space"/>; null if it is not listed.</summary>
    public Choice? AsSingleton(Choice action) => IndexOf(action) is { } index ? Space.Find([index]) : null;

    /// <summary>One flag for each action that has a flagged arm or lacks a required one; empty if nothing is flagged or required.</summary>
    public bool[] Ruled(bool[] arms, int[] required) => arms.Length + required.Length == 0 ? arms :
        [.. actions.Select(action => (arms.Length > 0 && action.Arms.Any(arm => arms[arm])) || !required.All(action.Arms.Contains))];
}
