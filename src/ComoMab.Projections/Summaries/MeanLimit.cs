namespace ComoMab.Projections;

/// <summary>A limit on the mean of an action's value, and how the run stands against it.</summary>
public sealed record MeanLimit
{
    /// <summary>
    /// A run spends all that a limit allows, so its mean hovers around it. Up to this share past it is no cause for alarm.
    /// </summary>
    private const double SmallExcess = 0.02;

    /// <summary>The objective's name.</summary>
    public required string Objective { get; init; }

    /// <summary>The limit, if it is an upper one.</summary>
    public double? AtMost { get; init; }

    /// <summary>The limit, if it is a lower one.</summary>
    public double? AtLeast { get; init; }

    /// <summary>
    /// The mean of the decisions since the limit was set, with missing rewards at their estimates; null before the first.
    /// </summary>
    public double? Mean { get; init; }

    /// <summary>Whether that mean is within the limit.</summary>
    public bool? Met => Mean is { } mean ? !(mean > AtMost || mean < AtLeast) : null;

    /// <summary>Whether some action meets the limit, by the observed means; null before every enabled arm has one.</summary>
    public bool? Reachable { get; init; }

    internal static IReadOnlyList<MeanLimit> AllOf(RunView run) => Array.ConvertAll(run.Debts, debt => new MeanLimit
    {
        Objective = run.Objectives[debt.Objective].Name,
        AtMost = debt.Sign > 0 ? debt.Limit : null,
        AtLeast = debt.Sign < 0 ? debt.Limit : null,
        Mean = debt.Count > 0 ? debt.Sum / debt.Count : null,
        Reachable = run.Setup.IsByRequest ? null : IsReachable(run, debt),
    });

    internal static bool IsFarPast(double excess, double limit, Objective objective) =>
        excess > SmallExcess * Math.Min(Math.Abs(limit), objective.Width);

    private static bool? IsReachable(RunView run, Debt debt)
    {
        var enabled = run.EnabledArms;
        var count = run.Objectives.Count;
        var values = new double[enabled.Count * count];
        var weights = new double[count];
        for (var place = 0; place < enabled.Count; place++)
        {
            if (run.Estimates[enabled.ArmAt(place), debt.Objective].Mean is { } mean)
            {
                values[(place * count) + debt.Objective] = -debt.Sign * mean;
            }
            else if (enabled.Problem.Space.IsInSomeAction(place) && !run.IsDisabled(enabled.ArmAt(place)))
            {
                return null;
            }
        }

        // With contexts, choosing for each request can reach what no fixed action does.
        weights[debt.Objective] = 1;
        return (debt.Count > 0 && debt.Sign * ((debt.Sum / debt.Count) - debt.Limit) <= 0)
            || (enabled.Problem.Space.NewChooser().Best(values, weights, enabled.Disabled, new SeededRandom(0))
                    is { Action: var thriftiest }
                && enabled.Problem.ValueOf(
                    thriftiest, debt.Objective, place => values[(place * count) + debt.Objective]) >= -debt.Sign * debt.Limit);
    }
}
