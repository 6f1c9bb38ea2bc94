namespace ComoMab.Model;

/// <summary>Narrows the choice among the actions. Each map is keyed by the names of objectives.</summary>
public sealed record Preference
{
    /// <summary>
    /// Picks one trade-off: the best weighted sum, in units of the ranges. An objective that is left out weighs 0.
    /// </summary>
    public IReadOnlyDictionary<string, double> Weights { get; init => field = value.ToNameMap(); } =
        NameMap<double>.Empty;

    /// <summary>Leaves out an arm whose observed mean is lower by more than chance explains.</summary>
    public IReadOnlyDictionary<string, double> ArmAtLeast { get; init => field = value.ToNameMap(); } =
        NameMap<double>.Empty;

    /// <summary>Leaves out an arm whose observed mean is higher by more than chance explains.</summary>
    public IReadOnlyDictionary<string, double> ArmAtMost { get; init => field = value.ToNameMap(); } =
        NameMap<double>.Empty;

    /// <summary>The least that an action's value may be, averaged over the decisions. It is met by mixing actions.</summary>
    public IReadOnlyDictionary<string, double> MeanAtLeast { get; init => field = value.ToNameMap(); } = NameMap<double>.Empty;

    /// <summary>The most that an action's value may be, averaged over the decisions. It is met by mixing actions.</summary>
    public IReadOnlyDictionary<string, double> MeanAtMost { get; init => field = value.ToNameMap(); } = NameMap<double>.Empty;
}
