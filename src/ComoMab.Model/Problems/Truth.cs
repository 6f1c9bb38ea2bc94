namespace ComoMab.Model;

/// <summary>The front of the true means. Under cosine diversity those belong to whole actions, not to arms.</summary>
internal sealed class Truth
{
    private readonly ActionList? _listed;

    private Truth(TrueFront front, ActionList? listed)
    {
        Front = front;
        _listed = listed;
    }

    public TrueFront Front { get; }

    public bool IsPerAction => _listed is not null;

    public static Truth? Of(Problem problem)
    {
        if (problem.Scenario.Environment is AudienceRewards { Diversity: Diversity.Cosine } audience)
        {
            return problem.Listed is not { } listed ? null : Of(
                listed.Space,
                Enumerable.Range(0, listed.Count).Select(i => MeansOf(listed[i], audience)),
                listed);
        }

        return problem.Arms.All(arm => arm.Means is not null)
            ? Of(problem.Space, problem.Arms.Select(arm => arm.Means!), null)
            : null;

        Truth Of(ActionSpace space, IEnumerable<IReadOnlyList<double>> means, ActionList? listed) => new(
            TrueFront.Of(
                space, [.. means.SelectMany(row => row.Select((mean, j) => problem.Objectives[j].Sign * mean))]),
            listed);

        IReadOnlyList<double> MeansOf(Choice action, AudienceRewards audience) =>
            CosineDiversity.MeansOf(audience, action.Arms);
    }

    /// <summary>The action's gap in units of the range; null if that is out of reach.</summary>
    public double? GapOf(Choice action) =>
        (_listed is null ? action : _listed.AsSingleton(action)) is { } member ? Front.GapOf(member) : null;

    /// <summary>An action that has the value of a point of <see cref="Front"/>.</summary>
    public Choice ExampleOf(FrontPoint point) => _listed?[point.Example.Arms[0]] ?? point.Example;
}
