namespace ComoMab.Model;

/// <summary>Makes the built-in environments. What they draw is part of the event format, and never changes.</summary>
internal static class Environments
{
    /// <summary>
    /// The environment of a resolved scenario. Null if it has none, a custom one, or one whose data a recorded run does
    /// not hold.
    /// </summary>
    public static IEnvironment? Create(Scenario resolved) => resolved.Environment switch
    {
        ConstantRewards => new ConstantEnvironment(resolved),
        BernoulliRewards => new BernoulliEnvironment(resolved),
        BetaRewards beta => new BetaEnvironment(resolved, beta.Concentration),
        FadingRewards fading => new FadingEnvironment(resolved, fading),
        TraceRewards { Rows: { } rows, Counts: { } counts } => new CountedTraceEnvironment(rows, counts, resolved.Objectives),
        TraceRewards { Rows: { } rows } => new TraceEnvironment(rows, resolved.Objectives.Count),
        CaseRewards { Cases: { } cases } => new CaseEnvironment(cases),
        AudienceRewards { Likes: { } likes } audience => new AudienceEnvironment(audience, likes),
        _ => null,
    };

    /// <summary>Arm by arm, where each true mean lies in its range: 0 at the low end and 1 at the high end.</summary>
    public static double[] SharesOf(Scenario scenario)
    {
        var objectives = scenario.Objectives;
        var shares = new double[scenario.Arms.Count * objectives.Count];
        for (var at = 0; at < shares.Length; at++)
        {
            var (arm, j) = Math.DivRem(at, objectives.Count);
            shares[at] = (scenario.Arms[arm].Means![j] - objectives[j].Low) / objectives[j].Width;
        }

        return shares;
    }
}
