using System.Globalization;

namespace ComoMab.Model;

/// <summary>
/// Checks a scenario, wherever it came from, and completes it. The action set and the policy's name are checked by
/// their own code.
/// </summary>
internal static class Resolution
{
    /// <summary>The scenario with the arms that its environment makes. Resolving it again changes nothing.</summary>
    public static Scenario Resolve(Scenario scenario)
    {
        CheckObjectives(scenario.Objectives);
        if (scenario.Name is not null)
        {
            Names.Check(scenario.Name, "name");
        }

        var made = scenario.Environment is FadingRewards fading ? FadingEnvironment.ArmsOf(fading) : null;
        if (made is not null && scenario.Arms.Count == 0)
        {
            scenario = scenario with { Arms = made };
        }

        EnvironmentChecks.Check(scenario, made);
        if (scenario.Arms.Count == 0 && (scenario.Environment is not null || scenario.Actions is ListActions))
        {
            throw NoArms();
        }

        CheckArms([], scenario.Arms, scenario.Objectives);
        FeatureChecks.Check(scenario);
        CheckSettings(scenario);
        if (scenario.History is not null)
        {
            LearningChecks.CheckHistory(scenario.History, scenario);
        }

        return scenario with { Arms = WithSummedMeans(scenario.Arms, scenario.Objectives, scenario.Actions) };
    }

    /// <summary>Checks the parts that a running run may change, but for its arms and actions.</summary>
    public static void CheckSettings(Scenario scenario)
    {
        CheckObjectives(scenario.Objectives);
        if (!Enum.IsDefined(scenario.Sampling))
        {
            throw Refuse.Invalid("sampling", "This is no way of sampling.", "Use auto, uniform or weighted.");
        }

        LearningChecks.CheckPolicy(scenario.Policy);
        LearningChecks.CheckFeedback(scenario.Feedback, scenario.Objectives);
        LearningChecks.CheckHoldout(scenario.Holdout);
        CheckPreference(scenario.Prefer, scenario.Objectives);
        RequestChecks.CheckScenario(scenario);
    }

    public static RefusalException NoArms() => Refuse.Invalid("arms", "There are no arms.", "List them, or name a file that does.");

    public static void CheckObjectives(IReadOnlyList<Objective> objectives)
    {
        if (objectives.Count == 0)
        {
            throw Refuse.Invalid("objectives", "There are no objectives.", "Give at least one.");
        }

        if (objectives.Count > Limits.Objectives)
        {
            throw Refuse.TooLarge(
                "objectives", $"There are more than the limit of {Limits.Objectives} objectives.", "Give fewer.");
        }

        var seen = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (var objective in objectives)
        {
            Names.Check(objective.Name, $"objectives[{seen.Count}].name");
            var place = $"objective {Refuse.Quote(objective.Name)}";
            if (!seen.Add(objective.Name))
            {
                throw Refuse.Invalid(place, "The name is repeated.", "Give each objective a name of its own.");
            }

            CheckObjective(objective, place);
        }
    }

    /// <summary>Checks arms that join the existing ones, which are taken to be sound.</summary>
    public static void CheckArms(
        IReadOnlyList<Arm> existing, IReadOnlyList<Arm> added, IReadOnlyList<Objective> objectives)
    {
        Limits.CheckArmCount((long)existing.Count + added.Count, "arms");
        var names = new HashSet<string>(existing.Count + added.Count, StringComparer.Ordinal);
        foreach (var arm in existing)
        {
            names.Add(arm.Name);
        }

        for (var index = 0; index < added.Count; index++)
        {
            var arm = added[index];
            if (!Names.IsSound(arm.Name))
            {
                Names.Check(arm.Name, $"arms[{index}].name");
            }

            if (!names.Add(arm.Name))
            {
                throw Refuse.Invalid(PlaceOf(arm), "The name is repeated.", "Give each arm a name of its own.");
            }

            CheckColumns(arm);
            CheckMeans(arm, objectives);
        }
    }

    public static void CheckPreference(Preference preference, IReadOnlyList<Objective> objectives) =>
        LearningChecks.CheckPreference(preference, objectives);

    /// <summary>The refusal of a value that the objective does not admit.</summary>
    public static RefusalException OutOfRange(string place, double value, Objective objective) => Refuse.Invalid(
        place,
        $"{Refuse.Number(value)} is outside the range [{Refuse.Number(objective.Low)}, " +
        $"{Refuse.Number(objective.High)}] of the objective {Refuse.Quote(objective.Name)}.",
        double.IsFinite(value) ? "Correct the value, or widen the objective's range." : "Give a finite number.");

    /// <summary>A budget may sum the column of an objective, so its true means become a column as well.</summary>
    public static IReadOnlyList<Arm> WithSummedMeans(
        IReadOnlyList<Arm> arms, IReadOnlyList<Objective> objectives, ActionSet? actions)
    {
        for (var j = 0; actions is not null && j < objectives.Count; j++)
        {
            var index = j;
            var column = objectives[j].Name;
            if (actions.SumLimits.Any(budget => column.Equals(budget.Column, StringComparison.OrdinalIgnoreCase)))
            {
                arms = arms.Select(arm => arm.Means is { } means && Math.Abs(means[index]) < 1e28
                    && arm.Cell(column) is null
                    ? arm.WithColumn(column, ((decimal)means[index]).ToString(CultureInfo.InvariantCulture))
                    : arm).ToValueList();
            }
        }

        return arms;
    }

    private static void CheckObjective(Objective objective, string place)
    {
        if (objective.Name.ToUpperInvariant() is "NAME" or "ARM" or "ROUND")
        {
            throw Refuse.Invalid(place, "Tables use this name for a column of their own.", "Choose another name.");
        }

        if (!Enum.IsDefined(objective.Goal))
        {
            throw Refuse.Invalid(place, "The goal is neither max nor min.", "Use one of them.");
        }

        var range = $"[{Refuse.Number(objective.Low)}, {Refuse.Number(objective.High)}]";
        if (!(objective.Low < objective.High && double.IsFinite(objective.Low) && double.IsFinite(objective.High)))
        {
            throw Refuse.Invalid(place, $"{range} is not a range.", "Give two finite numbers, the lower first.");
        }

        // Variances square these values, and must neither overflow nor vanish.
        if (Math.Max(-objective.Low, objective.High) > Limits.Magnitude || objective.Width < 1 / Limits.Magnitude)
        {
            throw Refuse.TooLarge(
                place, $"The range {range} reaches past ±1e100 or is narrower than 1e-100.", "Use another unit.");
        }

        if (objective.Unit is not null)
        {
            Names.Check(objective.Unit, $"{place}, unit");
        }

        if (objective.Column is not null)
        {
            Names.Check(objective.Column, $"{place}, column");
        }

        if (!Enum.IsDefined(objective.OutOfRange))
        {
            throw Refuse.Invalid(place, "outOfRange is neither refuse nor clamp.", "Use one of them.");
        }
    }

    private static void CheckColumns(Arm arm)
    {
        if (arm.Columns.Count > Limits.Columns)
        {
            throw Refuse.TooLarge(
                PlaceOf(arm), $"It has more than the limit of {Limits.Columns} columns.", "Leave some out.");
        }

        var columns = arm.Columns.ToNameMap().Entries;
        for (var index = 0; index < columns.Length; index++)
        {
            var (column, value) = columns[index];
            if (!Names.IsSound(column))
            {
                Names.Check(column, $"{PlaceOf(arm)}, a column");
            }

            var repeated = column.Equals("name", StringComparison.OrdinalIgnoreCase);
            for (var earlier = 0; earlier < index; earlier++)
            {
                repeated |= column.Equals(columns[earlier].Name, StringComparison.OrdinalIgnoreCase);
            }

            if (repeated || value is null || !Names.IsUnicode(value))
            {
                throw Refuse.Invalid(
                    $"{PlaceOf(arm)}, column {Refuse.Quote(column)}",
                    repeated ? "The column is repeated; letter case does not count." : "The value is not valid text.",
                    "Give each column one text.");
            }
        }
    }

    private static void CheckMeans(Arm arm, IReadOnlyList<Objective> objectives)
    {
        if (arm.Means is not { } means)
        {
            return;
        }

        if (means.Count != objectives.Count)
        {
            throw Refuse.Invalid(
                PlaceOf(arm), $"It has {means.Count} means for {objectives.Count} objectives.", "Give one for each.");
        }

        for (var j = 0; j < means.Count; j++)
        {
            if (!objectives[j].Admits(means[j]))
            {
                throw OutOfRange(PlaceOf(arm), means[j], objectives[j]);
            }
        }
    }

    private static string PlaceOf(Arm arm) => $"arm {Refuse.Quote(arm.Name)}";
}
