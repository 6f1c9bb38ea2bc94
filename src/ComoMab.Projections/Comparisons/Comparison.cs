namespace ComoMab.Projections;

/// <summary>Several policies on one scenario, each over the same seeds and so with the same rewards.</summary>
public sealed record Comparison
{
    internal Comparison(IEnumerable<PolicyResult> policies, IEnumerable<LeftOutPolicy> leftOut, Evidence evidence)
    {
        LeftOut = leftOut.ToValueList();
        Evidence = evidence;
        Policies = PolicyRanking.Ranked([.. policies], First.Scenario).ToValueList();
        Notes = PolicyRanking.Misses(Policies, First.Scenario).Concat(WhyUnknown()).ToValueList();
    }

    /// <summary>The scenario's name, if it has one.</summary>
    public string? Scenario => First.Started.Scenario.Name;

    /// <summary>The length of every run.</summary>
    public long Rounds => First.Rounds;

    /// <summary>How many runs each policy had.</summary>
    public int Runs => Policies[0].Runs.Count;

    /// <summary>The first seed. The others follow it.</summary>
    public ulong Seed => First.Started.Seed;

    /// <summary>The objectives, in the order of every list of values.</summary>
    public IReadOnlyList<Objective> Objectives => First.EnabledArms.Problem.Objectives;

    /// <summary>The policies that ran, in the order in which they were asked for. There is at least one.</summary>
    public IReadOnlyList<PolicyResult> Policies { get; }

    /// <summary>The policies that cannot run on this scenario.</summary>
    public IReadOnlyList<LeftOutPolicy> LeftOut { get; }

    /// <summary>The arms that are in no action, and so are never played.</summary>
    public IReadOnlyList<string> UnusedArms => First.EnabledArms.Problem.UnusedArms.ToValueList();

    /// <summary>Sentences that say which limits were missed, and why a figure is missing.</summary>
    public IReadOnlyList<string> Notes { get; }

    internal Evidence Evidence { get; }

    /// <summary>Whether the ranks follow the scenario's preference.</summary>
    internal bool HasPreference => PolicyRanking.HasPreference(First.Scenario);

    private RunView First => Evidence.Policies[0].FirstRun.Run;

    /// <inheritdoc/>
    public bool Equals(Comparison? other) => other is not null && Scenario == other.Scenario
        && Objectives.SequenceEqual(other.Objectives) && Policies.Equals(other.Policies) && LeftOut.Equals(
            other.LeftOut);

    /// <inheritdoc/>
    public override int GetHashCode() => Policies.GetHashCode();

    private IEnumerable<string> WhyUnknown()
    {
        var truth = First.EnabledArms.Problem.Truth;
        var unfair = string.Join(
            ", ", Policies.Where(result => result.Fairness is null).Select(result => result.Policy));
        if (Policies.Any(result => result.Regret is null))
        {
            yield return "Regret, front share and fairness are unknown, since "
                + (truth is null ? "the true means are." : "the true front is too large to compute.");
        }
        else if (unfair.Length > 0 && First.Scenario.Environment is not CaseRewards)
        {
            yield return truth?.Front.Size is null
                ? "Fairness is unknown, since the true front is too large to count."
                : $"Fairness is unknown for {unfair}, since a run had no round on the front.";
        }

        foreach (var notice in Evidence.Policies.Select(policy => policy.FirstRun.Run).SelectMany(FrontNotices.Of).Distinct())
        {
            yield return notice;
        }
    }
}

/// <summary>A policy that cannot run on a scenario.</summary>
public sealed record LeftOutPolicy
{
    /// <summary>The policy's name.</summary>
    public required string Policy { get; init; }

    /// <summary>Why not, as a sentence.</summary>
    public required string Reason { get; init; }
}
