namespace ComoMab.Model;

/// <summary>Checks the settings that steer learning: the policy's, the feedback, the preference and history.</summary>
internal static class LearningChecks
{
    public static void CheckPolicy(PolicySettings policy)
    {
        Names.Check(policy.Name, "policy.name");
        foreach (var (name, value) in policy.Options)
        {
            Names.Check(name, "policy, a setting");
            if (!double.IsFinite(value) || name is "name" or "horizon" or "frontSize" or "halfLife")
            {
                throw Refuse.Invalid(
                    $"policy.{name}", "This cannot be a further setting.", "Give it a name of its own, and a finite number.");
            }
        }

        if (policy.Horizon < 1)
        {
            throw Refuse.Invalid("policy.horizon", "The horizon is below 1.", "Give the number of rounds to plan for.");
        }

        if (policy.FrontSize < 1)
        {
            throw Refuse.Invalid(
                "policy.frontSize", "The size is below 1.", "Give the number of actions on the front.");
        }

        if (policy.HalfLife is { } halfLife && !(halfLife > 0 && double.IsFinite(halfLife)))
        {
            throw Refuse.Invalid(
                "policy.halfLife",
                $"{Refuse.Number(halfLife)} is not a positive number of rounds.",
                "Give one, or leave it out to forget nothing.");
        }
    }

    public static void CheckHoldout(Holdout? holdout)
    {
        if (holdout is { Share: not (> 0 and < 1) })
        {
            throw Refuse.Invalid(
                "holdout.share", $"It is {Refuse.Number(holdout.Share)}.", "Give a share above 0 and below 1, such as 0.05.");
        }
    }

    public static void CheckFeedback(Feedback feedback, IReadOnlyList<Objective> objectives)
    {
        var waits = feedback.Waits;
        if ((waits.Count > 1 && waits.Count != objectives.Count) || waits.Any(wait => wait is null or { Rounds: null, Time: null }))
        {
            throw Refuse.Invalid(
                "feedback.wait",
                $"It is neither one wait nor a list of one for each of the {objectives.Count} objectives.",
                "Give one of the two.");
        }

        foreach (var (index, wait) in waits.Index())
        {
            CheckWait(wait, waits.Count == 1 ? "feedback.wait" : $"feedback.wait[{index}]");
        }

        if (feedback.Ignore.Count > 0 && feedback.Ignore.Count != objectives.Count)
        {
            throw Refuse.Invalid(
                "feedback.default", $"There are {feedback.Ignore.Count} flags to ignore for {objectives.Count} objectives.",
                    "Give one for each.");
        }

        if (feedback.Default is not { } values)
        {
            return;
        }

        if (values.Count != objectives.Count)
        {
            throw Refuse.Invalid(
                "feedback.default",
                $"There are {values.Count} values for {objectives.Count} objectives.",
                "Give a number or \"ignore\" for each.");
        }

        for (var j = 0; j < values.Count; j++)
        {
            if (values[j] is { } value && !objectives[j].Admits(value))
            {
                throw Resolution.OutOfRange($"feedback.default[{j}]", value, objectives[j]);
            }
        }
    }

    public static void CheckPreference(Preference preference, IReadOnlyList<Objective> objectives)
    {
        CheckKeys(preference.Weights, objectives, "prefer.weights");
        CheckKeys(preference.ArmAtLeast, objectives, "prefer.armAtLeast");
        CheckKeys(preference.ArmAtMost, objectives, "prefer.armAtMost");
        CheckMeanLimits(preference, objectives);
        var total = 0.0;
        foreach (var objective in objectives)
        {
            var name = objective.Name;
            if (preference.Weights.TryGetValue(name, out var weight) && !(weight is >= 0 and <= Limits.Magnitude))
            {
                throw Refuse.Invalid(
                    $"prefer.weights.{name}",
                    $"The weight {Refuse.Number(weight)} is not from 0 to 1e100.",
                    "Give such a weight, also to a minimised objective: its goal says which way is better.");
            }

            total += weight;
            var least = LimitOf(preference.ArmAtLeast, objective, "armAtLeast");
            if (least > LimitOf(preference.ArmAtMost, objective, "armAtMost"))
            {
                throw Refuse.Invalid(
                    $"prefer.armAtLeast.{name}", "It is above armAtMost, so no arm can meet both.", "Change one.");
            }
        }

        if (preference.Weights.Count > 0 && total < 1 / Limits.Magnitude)
        {
            throw Refuse.Invalid("prefer.weights", "Every weight is 0.", "Make one positive, or leave them all out.");
        }
    }

    public static void CheckHistory(History history, Scenario scenario)
    {
        if (history.Contexts is not null)
        {
            FeatureChecks.CheckSums(history.Contexts, scenario);
        }

        if (history.Sha256 is not null)
        {
            Names.CheckSha256(history.Sha256, "history.sha256");
        }

        HistoryRow.Check(history.Rows, scenario);
        CheckSamples(history.Arms, scenario.Arms, scenario.Objectives);
        CheckSamples(history.Adjusted, scenario.Arms, scenario.Objectives);
    }

    private static void CheckSamples(IReadOnlyList<ArmHistory> history, IReadOnlyList<Arm> arms, IReadOnlyList<Objective> objectives)
    {
        var waiting = arms.Select(arm => arm.Name).ToHashSet(StringComparer.Ordinal);
        foreach (var past in history)
        {
            if (!waiting.Remove(past.Arm))
            {
                throw Refuse.Invalid(
                    PlaceOf(past),
                    arms.Any(arm => arm.Name == past.Arm) ? "The arm is repeated." : "There is no such arm.",
                    $"Name each at most once, of {Refuse.Some(arms.Select(arm => arm.Name))}.");
            }

            if (past.Samples.Count != objectives.Count)
            {
                throw Refuse.Invalid(
                    PlaceOf(past),
                    $"It has {past.Samples.Count} samples for {objectives.Count} objectives.",
                    "Give one for each.");
            }

            for (var j = 0; j < objectives.Count; j++)
            {
                CheckSample(past, past.Samples[j], objectives[j]);
            }
        }
    }

    private static void CheckWait(Wait wait, string place)
    {
        if (wait is { Rounds: not null, Time: not null })
        {
            throw Refuse.Invalid(place, "The wait is given both in rounds and as a time.", "Give only one.");
        }

        if (wait.Rounds is < 1 or > Limits.Count)
        {
            throw Refuse.Invalid(place, "The wait is not from 1 to 1e15 rounds.", "Give such a number.");
        }

        if (wait.Time is { } time
            && (time <= TimeSpan.Zero || time.TotalDays > Limits.WaitDays || time.Ticks % TimeSpan.TicksPerMillisecond != 0))
        {
            throw Refuse.Invalid(
                place,
                $"The wait is not a whole number of milliseconds, from 1 ms to {Refuse.Count(Limits.WaitDays)} days.",
                "Give a time such as \"10m\".");
        }
    }

    /// <summary>A limit on a mean is one on a sum over arms, so it may lie outside the range of one arm.</summary>
    private static void CheckMeanLimits(Preference preference, IReadOnlyList<Objective> objectives)
    {
        foreach (var (key, limits) in new[] { ("meanAtLeast", preference.MeanAtLeast), ("meanAtMost", preference.MeanAtMost) })
        {
            CheckKeys(limits, objectives, $"prefer.{key}");
            foreach (var (name, limit) in limits.Where(limit => !(Math.Abs(limit.Value) <= Limits.Magnitude)))
            {
                throw Refuse.Invalid($"prefer.{key}.{name}", $"{Refuse.Number(limit)} cannot be a limit.", "Give a number within ±1e100.");
            }
        }

        var most = preference.MeanAtMost;
        foreach (var (name, _) in preference.MeanAtLeast.Where(least => least.Value > most.GetValueOrDefault(least.Key, least.Value)))
        {
            throw Refuse.Invalid($"prefer.meanAtLeast.{name}", "It is above meanAtMost, so no mean can meet both.", "Change one.");
        }
    }

    private static void CheckSample(ArmHistory past, Sample sample, Objective objective)
    {
        if (sample.Count == 0 ? !(Math.Abs(sample.Mean) <= Limits.Magnitude) : !objective.Admits(sample.Mean))
        {
            throw Resolution.OutOfRange(PlaceOf(past), sample.Mean, objective);
        }

        // No values within a range spread more than half of them at each end; the slack is for rounding.
        var widest = 0.250001 * objective.Width * objective.Width;
        if (sample.Count is < 0 or > Limits.Count || !(sample.Variance >= 0 && sample.Variance <= widest))
        {
            throw Refuse.Invalid(
                $"{PlaceOf(past)}, objective {Refuse.Quote(objective.Name)}",
                "No observations within the range have this count and variance.",
                "Give a count from 0 to 1e15, and the mean squared distance from the mean.");
        }
    }

    private static string PlaceOf(ArmHistory past) => $"history, arm {Refuse.Quote(past.Arm ?? "")}";

    private static double? LimitOf(IReadOnlyDictionary<string, double> limits, Objective objective, string key) =>
        !limits.TryGetValue(objective.Name, out var limit) ? null
        : objective.Admits(limit) ? limit
        : throw Resolution.OutOfRange($"prefer.{key}.{objective.Name}", limit, objective);

    private static void CheckKeys(
        IReadOnlyDictionary<string, double> map, IReadOnlyList<Objective> objectives, string place)
    {
        if (map.Count == 0)
        {
            return;
        }

        var waiting = objectives.Select(objective => objective.Name).ToHashSet(StringComparer.OrdinalIgnoreCase);
        if (map.Keys.FirstOrDefault(name => !waiting.Remove(name)) is { } stray)
        {
            throw Refuse.Invalid(
                place,
                $"{Refuse.Quote(stray)} is not an objective, or is repeated.",
                $"Name each at most once, of {Refuse.Some(objectives.Select(objective => objective.Name))}.");
        }
    }
}
