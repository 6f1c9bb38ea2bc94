namespace ComoMab.Projections;

/// <summary>Says how a recorded event differs from the one that the rules give.</summary>
internal static class Differences
{
    /// <returns>Null if they are equal.</returns>
    public static string? Between(RunEvent? expected, RunEvent found, Setup setup) =>
        found.Equals(expected) ? null : Describe(expected, found, setup);

    private static string Describe(RunEvent? expected, RunEvent found, Setup setup) => (expected, found) switch
    {
        (null, _) =>
            $"The events before it leave no room for this {found.GetType().Name}: it is a repeat, or it is not due.",
        _ when expected.GetType() != found.GetType() => Says("event", found.GetType().Name, expected.GetType().Name),
        _ when expected.Time != found.Time => "Its time does not fit the events before it.",
        (ActionSelected a, ActionSelected b) =>
            a.Round != b.Round ? Says("round", b.Round, a.Round)
            : !a.Arms.Equals(b.Arms)
                ? Says($"action of round {b.Round}", Names(setup, b.Arms), Names(setup, a.Arms))
            : a.FrontSize != b.FrontSize ? Says("frontSize", b.FrontSize, a.FrontSize)
            : a.Probability != b.Probability ? Says("probability", b.Probability, a.Probability)
            : $"The details of the decision of round {b.Round} are not those that the events before it give.",
        (ArmsObserved a, ArmsObserved b) =>
            a.Round != b.Round ? Says("round", b.Round, a.Round)
            : !a.Arms.Equals(b.Arms) ? Says("observed arms", Names(setup, b.Arms), Names(setup, a.Arms))
            : Says($"rewards of round {b.Round}", Numbers(b.Rewards), Numbers(a.Rewards)),
        (RoundsExpired a, RoundsExpired b) => Says("throughRound", b.ThroughRound, a.ThroughRound),
        (RunStarted a, RunStarted b) when a.MaxArmsPerAction != b.MaxArmsPerAction =>
            Says("maxArmsPerAction", b.MaxArmsPerAction, a.MaxArmsPerAction),
        _ => $"This {found.GetType().Name} is not as the rules would have written it.",
    };

    private static string Says(string what, object? found, object? expected) => FormattableString.Invariant(
        $"It records the {what} as {found ?? "null"}, but the events before it give {expected ?? "null"}.");

    private static string Names(Setup setup, IEnumerable<int> arms) => $"[{Refuse.Some(setup.NamesOf(arms))}]";

    private static string Numbers(IEnumerable<double> values) =>
        $"[{string.Join(", ", values.Take(32).Select(Refuse.Number))}]";
}
