using System.Globalization;

namespace ComoMab.Projections;

/// <summary>A run's regret bound, only where the proof covers the run.</summary>
internal static class ProvedBound
{
    /// <param name="run">A simulation whose true front is known.</param>
    /// <param name="notes">Takes the reason why there is no bound, or a warning that it says nothing yet.</param>
    public static double? Of(RunView run, List<string> notes)
    {
        var problem = run.EnabledArms.Problem;
        var policy = run.Scenario.Policy;
        var obstacle = Obstacle(run);
        if (obstacle is not null || problem.Truth?.Front.MaxGap is not { } maxGap)
        {
            return None(obstacle ?? "the largest gap is out of reach");
        }

        var inputs = new BoundInputs
        {
            ArmCount = problem.Space.UsableArmCount,
            MaxArmsPerAction = problem.Space.MaxArmsPerAction,
            ObjectiveCount = problem.Objectives.Count,
            MaxWeight = problem.Space.MaxWeight,
            MaxGap = maxGap,
        };
        var bound = BuiltInPolicies.Find(policy.Name)?.Bound == ProvedBy.Theorem1 ? Theorem1() : Horizon();
        if (bound > run.Rounds * maxGap)
        {
            notes.Add(string.Create(
                CultureInfo.InvariantCulture,
                $"The bound is loose: no policy can lose more than {run.Rounds * maxGap:#,0.#} in these rounds."));
        }

        return bound;

        double? Theorem1() => (maxGap == 0 ? 0 : problem.Truth.Front.MinGap) is { } minGap
            ? RegretBounds.Theorem1(inputs, minGap, run.Rounds)
            : None("the smallest gap among so many actions is out of reach");

        double? Horizon() =>
            policy.Horizon is not { } horizon || run.Rounds > horizon ? None("the run is past its horizon")
            : problem.Space.ActionCount is not { } count
                || !double.IsFinite((double)count * count.GetBitLength() * horizon)
                ? None("the actions are too many to count")
            : RegretBounds.Horizon(inputs, (double)count, horizon)
                ?? None("its proof needs weights of at most 1 and no more arms than actions");

        double? None(string reason)
        {
            notes.Add($"No regret bound is shown, since {reason}.");
            return null;
        }
    }

    private static string? Obstacle(RunView run)
    {
        var scenario = run.Scenario;
        return BuiltInPolicies.Find(scenario.Policy.Name)?.Bound is null or ProvedBy.Nothing
            ? $"none is proved for {scenario.Policy.Name}"
            : run.Rounds == 0 ? "no round was played"
            : run.Started.Delay > 0 ? "the proof does not cover late rewards"
            : run.Counts.HasHistory ? "the proof does not cover a start from history"
            : scenario.Policy.HalfLife is not null ? "the proof does not cover forgetting"
            : scenario.Prefer != new Preference() ? "the proof does not cover a preference"
            : scenario.Holdout is not null ? "the proof does not cover a holdout"
            : scenario.Environment is CaseRewards ? "the proof does not cover regret against each case's own front"
            : scenario.Environment is CustomRewards
                ? "the proof needs independent draws, which an added environment need not give"
            : run.EnabledArms.Problem.Truth is { IsPerAction: true }
                ? "the proof does not cover cosine diversity, which depends on the whole action"
            : run.EnabledArms.Problem.Space.IsClamped ? "the proof does not cover clamped costs"
            : null;
    }
}
