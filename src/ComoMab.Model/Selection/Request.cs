namespace ComoMab.Model;

/// <summary>All that one decision is asked with.</summary>
/// <param name="Arms">Which arms it may use.</param>
/// <param name="Context">What it tells of itself.</param>
/// <param name="Key">The caller's key.</param>
/// <param name="Time">When it came.</param>
internal readonly record struct Request(Restriction Arms, RequestContext Context, string? Key, DateTimeOffset? Time)
{
    public static Request Plain { get; } = new(Restriction.None, RequestContext.Empty, null, null);

    /// <inheritdoc cref="ActionSelected.Candidates"/>
    public IReadOnlyList<Arm> Candidates { get; init; } = ValueList<Arm>.Empty;

    /// <inheritdoc cref="ActionSelected.Baseline"/>
    public IReadOnlyList<string> Baseline { get; init; } = ValueList<string>.Empty;

    /// <inheritdoc cref="ActionSelected.User"/>
    public string? User { get; init; }

    /// <inheritdoc cref="ActionSelected.Scores"/>
    public bool Scores { get; init; }

    public static Request Of(ActionSelected selected) => new(selected.Restriction, selected.Context, selected.Key, selected.Time)
    {
        Candidates = selected.Candidates,
        Baseline = selected.Baseline,
        User = selected.User,
        Scores = selected.Scores,
    };

    /// <summary>Whether a holdout has this request, if it allows the baseline. A user is always on one side, and in every round.</summary>
    public bool IsHeldOut(Holdout holdout, long round, SeededRandom random) =>
        (!holdout.FromRequest || Baseline.Count > 0) && holdout.Share > (User is null
            ? random.At(round, Purpose.Holdout).NextDouble()
            : (StableHash.Of(UserTally.BitsOf(User), 0) >> 11) / (double)(1L << 53));

    public RefusalException NoBaseline() => Refuse.As(
        RefusalKind.NoAction,
        "baseline",
        $"The arms [{Refuse.Some(Baseline)}] are not an action that this request allows.",
        "Name the arms of one such action, each once, or leave the baseline out.");

    /// <summary>
    /// The action that its user was given before, if they are still on the same side of the holdout. A request's own baseline comes first.
    /// </summary>
    public Choice? StickyAction(RunView run, bool isHeldOut) =>
        User is { } user && run.StickyActions?.Of(user, run.Setup, Time) is { } kept && kept.IsHoldout == isHeldOut
            && !(isHeldOut && run.Scenario.Holdout!.FromRequest) ? kept.Action : null;
}
