namespace ComoMab.Projections;

internal enum TargetKind
{
    Logged,
    Holdout,
    Uniform,
    Learned,
    Action,
}

/// <summary>A way of choosing that is to be evaluated.</summary>
/// <param name="Name">As the user wrote it.</param>
/// <param name="Kind">Its kind.</param>
internal sealed record Target(string Name, TargetKind Kind)
{
    private const string ActionPrefix = "action:";

    private static readonly string[] s_names = ["logged", "holdout", "uniform", "learned"];

    public static Target Logged { get; } = new(s_names[0], TargetKind.Logged);

    /// <summary>Whether it is judged on other choices than its own, which takes their chances.</summary>
    public bool IsWeighted => Kind >= TargetKind.Uniform;

    /// <summary>The targets of some names, or without any all that apply to a log.</summary>
    /// <param name="names">What was asked for.</param>
    /// <param name="hasHoldout">Whether some decision was held out.</param>
    /// <param name="place">The log, for messages.</param>
    public static List<Target> Parse(IReadOnlyList<string> names, bool hasHoldout, string place)
    {
        var asked = names.Count > 0 ? names.Distinct() : s_names.Where(name => hasHoldout || name != "holdout");
        return [.. asked.Select(name => name switch
        {
            "holdout" when !hasHoldout => throw Refuse.Invalid(
                PlaceOf(name, place),
                "No decision of the log was held out.",
                "Leave this target out, or evaluate a run whose scenario has a \"holdout\"."),
            _ when Array.IndexOf(s_names, name) is >= 0 and var kind => new Target(name, (TargetKind)kind),
            _ when name.StartsWith(ActionPrefix, StringComparison.Ordinal) && name.Length > ActionPrefix.Length =>
                new Target(name, TargetKind.Action),
            _ => throw Refuse.Invalid(
                PlaceOf(name, place),
                "There is no such target.",
                Spelling.Suggest(name, [.. s_names, $"{ActionPrefix}ARM,ARM"])),
        })];
    }

    public ValueList<int> ArmsIn(Setup setup, string place) =>
        ArmNames.Resolve(setup, [Name[ActionPrefix.Length..]], PlaceOf(Name, place));

    /// <summary>Its arms, in the order in which it names them.</summary>
    public ValueList<int> OrderedArmsIn(Setup setup, string place) =>
        ArmsIn(setup, place).OrderBy(arm => $",{Name[ActionPrefix.Length..]},".IndexOf($",{setup.NameOf(arm)},", StringComparison.Ordinal))
            .ToValueList();

    /// <summary>The shares of the action that it names, as the newest enabled arms that has that action makes it.</summary>
    public ArmShares ActionIn(DecisionLog log)
    {
        var setup = log.Setup;
        var place = log.Place;
        var arms = ArmsIn(log.Setup, log.Place);
        foreach (var enabled in log.AllowedActionsCache.NewestFirst.Append(setup.WholeTable))
        {
            if (enabled.Find(arms) is { } action)
            {
                return ArmShares.Of(enabled, [(action, 1)]);
            }
        }

        throw NoAction(setup, arms, place);
    }

    public RefusalException NoAction(Setup setup, ValueList<int> arms, string place) => Refuse.As(
        RefusalKind.NoAction,
        PlaceOf(Name, place),
        $"The arms [{Refuse.Some(setup.NamesOf(arms))}] are not an action.",
        "Name the arms of one action, with commas between them.");

    private static string PlaceOf(string name, string log) => $"{log}, target {Refuse.Quote(name)}";
}
