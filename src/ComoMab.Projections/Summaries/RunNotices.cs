namespace ComoMab.Projections;

/// <summary>Sentences on what a run's owner should know, each with what to do about it.</summary>
internal static class RunNotices
{
    public static IEnumerable<string> Of(RunView run, RunHealth health, IReadOnlyList<MeanLimit> limits) =>
        BuiltInPolicies.NoticesOn(run.Scenario.Policy)
            .Concat(limits.Where(limit => limit.Reachable == false).Select(OutOfReach))
            .Concat(run.IsLive ? OnFeedback(run, health).Concat(OnSetup(run)) : []);

    /// <summary>Says that open decisions are part of the estimates, where they are.</summary>
    public static string? OnOpenDecisions(RunView run) => run is { IsLive: true, Pending: > 0, Scenario.Feedback.Default: { } defaults }
        && defaults.Any(value => value is not null)
        ? $"{Refuse.Count(run.Pending)} of {Refuse.Count(run.Rounds)} decisions are still open. "
            + "Their missing rewards count as the default in the observed means. The estimates allow for what is still under way."
        : null;

    /// <summary>Says that means of the reports alone would mislead, where the learner has found so.</summary>
    public static string? OnTellingSilence(RunView run, int objective) => run.IsLive && run.Learner.ReadsSilence(objective)
        ? $"In {run.Objectives[objective].Name}, only successes seem to be reported, so nothing can be compared until \"feedback.default\" "
            + "says what a missing reward counts as."
        : null;

    private static string OutOfReach(MeanLimit limit) =>
        $"By what has been observed, no action meets the limit of {Refuse.Number(limit.AtMost ?? limit.AtLeast ?? 0)} on the mean "
        + $"{limit.Objective}, so the run comes as near as it can. Relax the limit, or add arms.";

    private static IEnumerable<string> OnFeedback(RunView run, RunHealth health)
    {
        var counts = run.Counts;
        if (OnOpenDecisions(run) is { } open)
        {
            yield return open;
        }

        if (Advice.OnSilence(run, run.Learner) is { } onSilence)
        {
            yield return onSilence;
        }

        if (health.ReportsStopped.Count > 0)
        {
            yield return $"Reports of {Refuse.Some(health.ReportsStopped)} have stopped, or never began. Check whatever sends them.";
        }

        if (health.Drifted.Count > 0)
        {
            yield return $"Recent rewards in {Refuse.Some(health.Drifted)} differ from what was learned by more than chance explains. "
                + (run.DecidesByLearner
                    ? "The run is following the change."
                    : $"Change the policy to {BuiltInPolicies.Recommended}, which follows a change.");
        }

        if (counts.ExpiredEarly > 0)
        {
            yield return $"{Refuse.Count(counts.ExpiredEarly)} decisions expired before their wait was over, since a run holds at most "
                + $"{Refuse.Count(Limits.OpenDecisions)} open ones, and fewer if they are large. Change the run to a shorter wait.";
        }

        if (counts.Clamped > 0)
        {
            yield return $"{Refuse.Count(counts.Clamped)} reported values were outside their range, and count as its nearer end.";
        }

        if (counts.ClockSteps > 0)
        {
            var often = counts.ClockSteps == 1 ? "once," : $"{Refuse.Count(counts.ClockSteps)} times, last";
            yield return $"The clock went back {often} after round {Refuse.Count(counts.RoundsAtClockStep)}. "
                + "While it was wrong, decisions may have expired too soon. Check the servers' clocks.";
        }
    }

    private static IEnumerable<string> OnSetup(RunView run)
    {
        if (!run.Setup.IsOpen && run.Scenario.Holdout?.Action is not null && HoldoutTally.FixedArmsOf(run.Setup) is null)
        {
            yield return "The holdout's action is no longer available, so no decision goes to it. Enable its arms, or change the holdout.";
        }
    }
}
