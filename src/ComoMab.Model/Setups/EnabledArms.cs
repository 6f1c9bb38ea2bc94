namespace ComoMab.Model;

/// <summary>
/// The arms over which a run's actions are compiled. Its <see cref="Problem"/> numbers them from 0, by their <em>places</em>,
/// while events and estimates number all arms that ever were. The two orders agree.
/// </summary>
internal sealed class EnabledArms
{
    // Null where it holds every arm.
    private readonly int[]? _arms;

    /// <param name="problem">The arms of the enabled arms.</param>
    /// <param name="disabled">A flag for each place, or none.</param>
    /// <param name="arms">Each place's index in the run's table; null if they are the same.</param>
    public EnabledArms(Problem problem, bool[] disabled, int[]? arms = null)
    {
        Problem = problem;
        Disabled = disabled;
        _arms = arms;
    }

    public Problem Problem { get; }

    /// <summary>For each place, whether its arm is disabled all the same; empty if none is. Nobody changes it.</summary>
    public bool[] Disabled { get; }

    public int Count => Problem.Arms.Count;

    /// <summary>Each place's arm; empty if every arm's place is its index.</summary>
    public ReadOnlySpan<int> Arms => _arms;

    /// <summary>The enabled arms of a scenario, and those that its list of actions names.</summary>
    public static EnabledArms OfEnabled(Scenario scenario, bool[] disabled, bool isOpen)
    {
        var listed = (scenario.Actions as ListActions)?.Items.SelectMany(item => item).Select(member => member.Arm).ToHashSet();
        int[] arms =
            [.. Enumerable.Range(0, disabled.Length).Where(arm => !disabled[arm] || listed?.Contains(scenario.Arms[arm].Name) == true)];
        var flags = Array.ConvertAll(arms, arm => disabled[arm]);
        return new EnabledArms(
            new Problem(scenario with { Arms = [.. arms.Select(arm => scenario.Arms[arm])] }, isOpen: isOpen),
                flags.Contains(true) ? flags : [], arms);
    }

    public int ArmAt(int place) => _arms is null ? place : _arms[place];

    /// <summary>An arm's place; negative if it has none.</summary>
    public int PlaceOf(int arm) => _arms is null ? arm : Array.BinarySearch(_arms, arm);

    /// <summary>The first place of an arm with this index or a higher one.</summary>
    public int PlaceFrom(int arm) => PlaceOf(arm) is var place && place < 0 ? ~place : place;

    /// <summary>An action of <see cref="Problem"/> as events hold it.</summary>
    public Choice ToArms(Choice places) => _arms is null ? places : places with { Arms = places.Arms.Select(ArmAt).ToValueList() };

    /// <summary>An action of the run as one of <see cref="Problem"/>; null if one of its arms has no place.</summary>
    public Choice? ToPlaces(Choice action) => _arms is null ? action
        : action.Arms.Select(PlaceOf).ToValueList() is var places && places.All(place => place >= 0) ? action with { Arms = places }
        : null;

    /// <summary>The action with exactly these arms, by its places; null if there is none.</summary>
    public Choice? Find(IEnumerable<int> arms) => Problem.Space.Find([.. arms.Select(PlaceOf)]);
}
