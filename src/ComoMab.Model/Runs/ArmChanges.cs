namespace ComoMab.Model;

/// <summary>Decides on changes to a live run's arms.</summary>
internal static class ArmChanges
{
    public static Change Decide(RunView run, ChangeArms command)
    {
        if (command.Add.Count + command.Update.Count + command.Disable.Count + command.Enable.Count == 0)
        {
            throw Refuse.Invalid("arms", "The change is empty.", "Give arms to add, to update, to disable or to enable.");
        }

        var changed = new ArmsChanged { Added = NewArms(run, command.Add), Updated = UpdatedArms(run, command) };
        if (changed.Added.Count + changed.Updated.Count > 0 && run.LearnsActions)
        {
            throw Refuse.Invalid(
                $"policy {Refuse.Quote(run.Scenario.Policy.Name)}",
                "It learns a fixed list of actions, so its run takes no new arms and no new columns.",
                $"First change the run to a policy that learns arms, such as {BuiltInPolicies.Recommended}.");
        }

        FeatureChecks.CheckArms(changed.Added.Concat(changed.Updated), run.Scenario.Features);
        var table = run.Setup.After(changed);
        var disable = ArmNames.Resolve(table, command.Disable, "disable");
        var enable = ArmNames.Resolve(table, command.Enable, "enable");
        if (disable.Intersect(enable).ToList() is [_, ..] both)
        {
            throw Refuse.Invalid("arms", $"It both disables and enables {Refuse.Some(table.NamesOf(both))}.", "Name each arm once.");
        }

        changed = changed with { Disabled = [.. disable.Where(arm => !run.IsDisabled(arm))], Enabled = [.. enable.Where(run.IsDisabled)] };
        if (changed is { Added: [], Updated: [], Disabled: [], Enabled: [] })
        {
            return new Change(changed, run.Counts.ArmsChangedAt);
        }

        if (run is { Scenario.Context.Count: > 0, Setup.LearnsFeatures: false }
            && changed.Added.Count + changed.Enabled.Count > changed.Disabled.Count)
        {
            var enabled = run.EnabledArms.Count + changed.Added.Count + changed.Enabled.Count - changed.Disabled.Count;
            FeatureChecks.CheckSize(run.Scenario, enabled, (run.PolicyModel as IPooledModel)?.ColumnCount ?? 0, "arms");
        }

        if (run.Setup.IsOpen || Results.Catch(() => HasAction(run, changed)) is { IsOk: true, ResultValue: true })
        {
            return new Change(changed, null);
        }

        // What is wrong with the arms even if none is disabled, such as a missing column, has a refusal of its own.
        _ = HasAction(run, changed with { Disabled = [] });
        throw Refuse.As(RefusalKind.NoAction, "arms", "No action would be left.", "Disable fewer arms, or add or enable others.");
    }

    private static bool HasAction(RunView run, ArmsChanged changed) =>
        Selector.EnabledArmsOf(run.Setup.After(changed), run.LearnsActions) is { Count: > 0 } enabled
            && enabled.Problem.HasAction(enabled.Disabled);

    private static ValueList<Arm> NewArms(RunView run, IReadOnlyList<Arm> given)
    {
        var added =
            Starting.WithoutMeans(given).Where(arm => run.Setup.FindArm(arm.Name) is not { } known || run.Arms[known] != arm).ToValueList();
        Resolution.CheckArms([], added, run.Objectives);
        if (added.FirstOrDefault(arm => run.Setup.FindArm(arm.Name) is not null) is { } taken)
        {
            throw Refuse.Invalid(
                $"arm {Refuse.Quote(taken.Name)}",
                "The name is repeated: the run has this arm, with other columns.",
                "Update the arm in place of adding it, or give the new one a name of its own.").At(new Location { Arm = taken.Name });
        }

        return run.Arms.Count + added.Count <= Limits.Arms ? added : throw Refuse.TooLarge(
            "arms",
            $"The run would have had more than the limit of {Refuse.Count(Limits.Arms)} arms.",
            "Start a new run from it with today's arms, as \"comomab start SCENARIO --id ID --from RUN\" does.");
    }

    /// <summary>The given columns replace an arm's own, an empty one removes it, and the others stay.</summary>
    private static ValueList<Arm> UpdatedArms(RunView run, ChangeArms command)
    {
        Resolution.CheckArms([], Starting.WithoutMeans(command.Update), run.Objectives);
        return (
            from given in command.Update
            let known = run.Arms[run.Setup.IndexOf(given.Name, "update")]
            let merged =
                given.Columns.Aggregate(known, (arm, cell) => arm.Cell(cell.Key) == cell.Value ? arm : arm.WithColumn(cell.Key, cell.Value))
            let updated = merged with { Columns = merged.Columns.Where(cell => given.Cell(cell.Key) != "").ToNameMap() }
            where updated != known
            select updated).ToValueList();
    }
}
