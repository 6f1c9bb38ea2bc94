namespace ComoMab.Projections;

/// <summary>How one run went, from its first round to its last.</summary>
public sealed record RunCourse
{
    private RunCourse(RunSummary summary, IReadOnlyList<CurvePoint> curve, Evidence evidence)
    {
        Summary = summary;
        Curve = curve;
        Evidence = evidence;
    }

    /// <summary>The run as it stands.</summary>
    public RunSummary Summary { get; }

    /// <summary>Its figures at rounds that are at most 5 % apart, and at its last.</summary>
    public IReadOnlyList<CurvePoint> Curve { get; }

    internal Evidence Evidence { get; }

    internal IReadOnlyList<PolicyPeriod> Periods { get; private init; } = [];

    internal IReadOnlyList<RunChange> Changes { get; private init; } = [];

    /// <inheritdoc/>
    public bool Equals(RunCourse? other) => Summary == other?.Summary && Curve.Equals(other.Curve);

    /// <inheritdoc/>
    public override int GetHashCode() => Summary.GetHashCode();

    internal static RunCourse Of(RecordedRun run, string? head)
    {
        var slots = FrontSlots.Of(run.Projection.Run.EnabledArms.Problem, run.Projection.Run.Rounds);
        var tally = new CurveTally(slots);
        tally.Add(run);
        var evidence = new Evidence(slots, [new PolicyEvidence(run.Projection, tally.FrontPlays)]);
        return new RunCourse(run.Projection.Summarise(head), tally.Curve, evidence) { Periods = run.Periods, Changes = run.Changes };
    }
}
