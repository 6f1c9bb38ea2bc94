namespace ComoMab.Model;

/// <summary>Decides on changes to a live run's arms and preference.</summary>
internal static class Changing
{
    public static Step Preference(Workspace run, Preference preference, DateTimeOffset? time)
    {
        Resolution.CheckPreference(preference, run.Problem.Objectives);
        return preference == run.Prefer
            ? Step.Repeat(run.ChangedAt.Preference)
            : Step.Of(new PreferenceChanged { Preference = preference, Time = time });
    }

    public static Step Arms(Workspace run, ChangeArms command, DateTimeOffset? time)
    {
        if (command.Add.Count + command.Disable.Count + command.Enable.Count == 0)
        {
            throw Refuse.Invalid("arms", "The change is empty.", "Give arms to add, to disable or to enable.");
        }

        var added = NewArms(run, command.Add);
        var problem = run.Problem.With(added);
        var disable = ArmNames.Resolve(problem, command.Disable, "disable");
        var enable = ArmNames.Resolve(problem, command.Enable, "enable");
        if (disable.Intersect(enable).ToList() is [_, ..] both)
        {
            throw Refuse.Invalid(
                "arms", $"It both disables and enables {Refuse.Some(problem.NamesOf(both))}.", "Name each arm once.");
        }

        var changed = new ArmsChanged
        {
            Added = added,
            Disabled = [.. disable.Where(arm => !run.IsDisabled(arm))],
            Enabled = [.. enable.Where(run.IsDisabled)],
            Time = time,
        };
        return changed is { Added: [], Disabled: [], Enabled: [] } ? Step.Repeat(run.ChangedAt.Arms)
            : problem.HasAction(run.DisabledAfter(changed, problem.Arms.Count)) ? Step.Of(changed)
            : throw Refuse.Invalid("arms", "No action would be left.", "Disable fewer arms, or add or enable others.");
    }

    private static ValueList<Arm> NewArms(Workspace run, IReadOnlyList<Arm> given)
    {
        var problem = run.Problem;
        var added = Starting.WithoutMeans(given)
            .Where(arm => problem.FindArm(arm.Name) is not { } known || problem.Arms[known] != arm).ToValueList();
        if (added.Count > 0)
        {
            Resolution.CheckArms(problem.Arms, added, problem.Objectives);
        }

        return added.Count == 0 || run.Actions is null ? added : throw Refuse.Invalid(
            $"policy {Refuse.Quote(run.Started.Scenario.Policy.Name)}",
            "It learns a fixed list of actions, so its run takes no new arms.",
            "Start a run with a policy that learns arms, such as como-ts.");
    }
}
