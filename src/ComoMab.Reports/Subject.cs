namespace ComoMab.Reports;

/// <summary>One policy on a page.</summary>
/// <param name="Curve">Its figures over the rounds; empty before the first.</param>
/// <param name="Evidence">Its first run, and its plays on the front.</param>
internal sealed record Entrant(IReadOnlyList<CurvePoint> Curve, PolicyEvidence Evidence)
{
    public RunView Run => Evidence.FirstRun.Run;

    public Beliefs Beliefs => field ??= new Beliefs(Run, RequestContext.Empty);

    /// <summary>Null if it is too large to compute.</summary>
    public IReadOnlyList<FrontPoint>? Front => field ??= LearnedFronts.Of(Beliefs, Run.EnabledArms.Disabled);

    /// <summary>What <c>recommend</c> gives; null where that is refused for the size of the front.</summary>
    public Recommendation? Recommendation => field ??= Recommendation.IfInReach(new Beliefs(Run, RequestContext.Empty));

    public string Policy { get; init; } = Evidence.FirstRun.Run.Scenario.Policy.Name;

    public CurvePoint? Last => Curve.Count > 0 ? Curve[^1] : null;

    /// <inheritdoc cref="PolicyResult.Rank"/>
    public int Rank { get; init; } = 1;

    public bool MissesLimit { get; init; }
}

/// <summary>What a page is about. One run is drawn as a comparison of one policy on one seed.</summary>
internal sealed record Subject(string Title, string Kind, int Runs, IReadOnlyList<Entrant> Entrants, FrontSlots Slots)
{
    public required IReadOnlyList<(string Label, string? Value)> Facts { get; init; }

    public required IReadOnlyList<string> Notes { get; init; }

    /// <summary>Null for a comparison.</summary>
    public PlainAnswers? Answers { get; init; }

    /// <summary>Of one run, the rounds that each of its policies decided.</summary>
    public IReadOnlyList<PolicyPeriod> Periods { get; init; } = [];

    public IReadOnlyList<RunChange> Changes { get; init; } = [];

    public Problem Problem => Entrants[0].Run.EnabledArms.Problem;

    /// <summary>The entrant whose learning is shown first: the best.</summary>
    public int Leader => Entrants.Index().MinBy(entrant => entrant.Item.Rank).Index;

    public static Subject Of(Comparison comparison)
    {
        List<Entrant> entrants =
        [
            .. comparison.Policies.Zip(comparison.Evidence.Policies, (result, evidence) =>
                new Entrant(result.Curve, evidence) { Rank = result.Rank, MissesLimit = result.MissedLimits.Count > 0 }),
        ];
        var lastSeed = comparison.Policies[0].Runs[^1].Seed;
        return new(comparison.Scenario
            ?? "Comparison", "Policies compared", comparison.Runs, entrants, comparison.Evidence.Slots)
        {
            Facts =
            [
                ("Rounds", Refuse.Count(comparison.Rounds)),
                comparison.Runs == 1 ? ("Seed", $"{lastSeed}") : ("Seeds", $"{comparison.Seed} to {lastSeed}"),
                .. SizeOf(entrants[0].Run.EnabledArms.Problem),
            ],
            Notes =
            [
                .. comparison.LeftOut.Select(left => $"{left.Policy} is left out. {left.Reason}"),
                .. comparison.Notes,
                .. entrants.SelectMany(BoundOf),
                .. comparison.Policies.SelectMany(result => WeightedNote(
                    result.Policy, result.Runs.Sum(run => run.WeightedRounds), comparison.Runs * comparison.Rounds)),
            ],
        };
    }

    public static Subject Of(RunCourse course)
    {
        var summary = course.Summary;
        var entrant = new Entrant(course.Curve, course.Evidence.Policies[0]);
        entrant = course.Periods.Count == 0 ? entrant
            : entrant with { Policy = string.Join(", then ", course.Periods.Select(period => period.Policy)) };
        var answers = PlainAnswers.Of(entrant.Run, summary, entrant.Recommendation);
        return new(summary.Run, summary.Live ? "Live run" : "Simulated run", 1, [entrant], course.Evidence.Slots)
        {
            Answers = answers,
            Periods = course.Periods,
            Changes = course.Changes,
            Facts =
            [
                ("Scenario", entrant.Run.Scenario.Name),
                ("Rounds", Refuse.Count(summary.Rounds)),
                ("Pending", summary.Pending > 0 ? Refuse.Count(summary.Pending) : null),

                // A page gets passed around, and whoever has the seed of a live run can predict it.
                ("Seed", summary.Live ? null : $"{summary.Seed}"),
                .. SizeOf(entrant.Run.EnabledArms.Problem),
                ("Regret bound", summary.RegretBound is { } bound ? SpreadText.Of(bound) : null),
            ],
            Notes =
            [
                .. summary.Notes.Except(answers.Working.Select(statement => statement.Text)),
                .. course.Changes.Select(change => $"After round {Refuse.Count(change.Round)}, the run got {change.Text}."),
                .. WeightedNote(entrant.Policy, summary.WeightedRounds, summary.Rounds),
                $"The last event has the hash {summary.Head}.",
            ],
        };
    }

    private static (string, string?)[] SizeOf(Problem problem) =>
    [
        ("Arms", Refuse.Count(problem.Arms.Count)),
        ("Actions", problem.Scenario.Actions is not RankActions && problem.Space.ActionCount is { } actions
            ? Wording.Count(actions)
            : null),
        ("On the front", problem.Truth?.Front.Size is { } size ? Wording.Count(size) : null),
    ];

    private static IEnumerable<string> BoundOf(Entrant entrant)
    {
        var remarks = new List<string>();
        return entrant.Last?.Regret is not null && ProvedBound.Of(entrant.Run, remarks) is { } bound
            ? [string.Join(
                ' ', remarks.Prepend($"The expected regret of {entrant.Policy} is at most {SpreadText.Of(bound)}."))]
            : [];
    }

    private static IEnumerable<string> WeightedNote(string policy, long weighted, long rounds) => weighted == 0 ? [] :
    [
        $"In {Refuse.Count(weighted)} of {Refuse.Count(rounds)} rounds, {policy} maximised a weighted sum of the objectives "
        + "instead of drawing uniformly from its front.",
    ];
}
