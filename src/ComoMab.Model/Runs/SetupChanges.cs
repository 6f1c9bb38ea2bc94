namespace ComoMab.Model;

/// <summary>Decides on a change of a live run's policy, actions, sampling, feedback, holdout, ranges or rules.</summary>
internal static class SetupChanges
{
    public static Change Decide(PolicySet policies, RunView run, ChangeSetup command)
    {
        if (command is { Policy: null, Actions: null, Sampling: null, Feedback: null, Holdout: null, Objectives: [] }
            && !command.EndHoldout && !command.Upgrade)
        {
            throw Refuse.Invalid(
                "change", "It is empty.", "Give a policy, actions, sampling, feedback, a holdout or the ranges of objectives, or upgrade.");
        }

        var now = run.Setup.AsChange();
        var changed = now with
        {
            Objectives = ObjectivesOf(run, command.Objectives),
            Actions = command.Actions ?? now.Actions,
            Policy = command.Policy ?? now.Policy,
            Sampling = command.Sampling ?? now.Sampling,
            Feedback = command.Feedback ?? now.Feedback,
            Holdout = command.Holdout ?? (command.EndHoldout ? null : now.Holdout),
            Rules = command.Upgrade ? command.Versions?.Rules ?? RuleVersions.Newest : now.Rules,
        };
        // An upgrade that a run makes by itself is never refused, so it is not when it is decided again either.
        if (command.Versions is { } recorded && Upgrade(run, recorded) is var upgrade && upgrade.Rules != now.Rules
            && upgrade == changed with { PolicyVersion = recorded.Policy })
        {
            return new Change(upgrade, null);
        }

        var next = run.Setup.After(changed);
        Resolution.CheckSettings(next.Scenario);
        CheckRanges(run, changed.Objectives);
        var learnsActions = BuiltInPolicies.IsPerAction(changed.Policy.Name);
        if (learnsActions && (!run.LearnsActions || changed.Actions != now.Actions))
        {
            throw Refuse.Invalid(
                $"policy {Refuse.Quote(changed.Policy.Name)}",
                "It learns a fixed list of whole actions, so it could not keep what the run has learned.",
                $"Change to a policy that learns arms, such as {BuiltInPolicies.Recommended}.");
        }

        if (next.IsByRequest)
        {
            RequestChecks.CheckPolicy(changed.Policy.Name, "policy");
        }

        var enabled = Selector.EnabledArmsOf(next, learnsActions);
        if (!next.IsOpen && !enabled.Problem.HasAction(enabled.Disabled))
        {
            throw Refuse.As(RefusalKind.NoAction, "actions", "No action would be left.", "Allow more actions, or first enable more arms.");
        }

        if (!next.IsOpen && (changed.Holdout != now.Holdout || changed.Actions != now.Actions))
        {
            Starting.CheckBaseline(changed.Holdout, enabled.Problem);
        }

        var version = command.Versions?.Policy
            ?? (command.Policy is null && !command.Upgrade ? now.PolicyVersion : policies.VersionFor(changed.Policy));
        changed = changed with { Policy = Starting.Complete(changed.Policy, enabled.Problem), PolicyVersion = version };
        return new Change(changed, changed == now ? run.Counts.SetupChangedAt : null);
    }

    /// <summary>The event by which a live run moves to newer versions. What was "ignore" becomes "auto".</summary>
    public static SetupChanged Upgrade(RunView run, Versions newer) =>
        Setup.ChangeTo(run.Scenario with { Feedback = run.Scenario.Feedback.AsAuto() }, newer.Policy, newer.Rules);

    /// <summary>Refuses a range that excludes a value that a run has recorded.</summary>
    public static void CheckHolds(Objective objective, ObjectiveMarks recorded)
    {
        if (recorded.Lowest < objective.Low || recorded.Highest > objective.High)
        {
            throw Refuse.As(
                RefusalKind.Contradiction,
                $"objective {Refuse.Quote(objective.Name)}",
                $"The range [{Refuse.Number(objective.Low)}, {Refuse.Number(objective.High)}] excludes values that the run has recorded.",
                $"Give one that holds {Refuse.Number(recorded.Lowest)} and {Refuse.Number(recorded.Highest)}.")
                .At(new Location { Objective = objective.Name });
        }
    }

    private static ValueList<Objective> ObjectivesOf(RunView run, IReadOnlyList<ObjectiveChange> changes)
    {
        Objective[] objectives = [.. run.Objectives];
        foreach (var change in changes)
        {
            var index = Array.FindIndex(objectives, objective => objective.Name.Equals(change.Name, StringComparison.OrdinalIgnoreCase));
            var was = index >= 0 ? objectives[index] : throw Refuse.Invalid(
                "objectives", $"The run has no objective {Refuse.Quote(change.Name)}.", Spelling.Suggest(
                    change.Name, objectives.Select(o => o.Name)));
            objectives[index] = (change.Goal ?? was.Goal) == was.Goal && (change.Per ?? was.Per) == was.Per
                ? was with
                {
                    Low = change.Low ?? was.Low,
                    High = change.High ?? was.High,
                    OutOfRange = change.OutOfRange ?? was.OutOfRange,
                    Unit = change.Unit ?? was.Unit,
                }
                : throw Refuse.Invalid(
                    $"objective {Refuse.Quote(was.Name)}", "Its goal cannot change, nor can its \"per\".",
                    "Leave those out, or start a new run from this one.");
        }

        return new ValueList<Objective>(objectives);
    }

    private static void CheckRanges(RunView run, IReadOnlyList<Objective> objectives)
    {
        foreach (var (index, objective) in objectives.Index())
        {
            var was = run.Objectives[index];
            if (objective.Low <= was.Low && objective.High >= was.High)
            {
                continue;
            }

            CheckHolds(objective, run.Marks[index]);

            // Of a history only means and variances are known. Within [a, b], a variance is at most (b − mean)(mean − a).
            for (var arm = 0; arm < run.Arms.Count && run.Counts.HasHistory; arm++)
            {
                var variance = (run.Estimates.EstimateOf(arm, index, run.Rounds).Variance - 1e-12) * was.Width * was.Width;
                if (run.Estimates[arm, index].Mean is { } mean && variance > (objective.High - mean) * (mean - objective.Low))
                {
                    throw Refuse.As(
                        RefusalKind.Contradiction,
                        $"objective {Refuse.Quote(objective.Name)}",
                        $"The range is too narrow for the recorded values of the arm {Refuse.Quote(run.Arms[arm].Name)}.",
                        "Give a wider one.")
                        .At(new Location { Objective = objective.Name, Arm = run.Arms[arm].Name });
                }
            }
        }
    }
}
