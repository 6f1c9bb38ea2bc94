namespace ComoMab.Model;

/// <summary>Checks the keys of a scenario that shape its requests: rankings, rewards for whole actions, baselines and users.</summary>
internal static class RequestChecks
{
    public static void CheckScenario(Scenario scenario)
    {
        if (scenario.Actions is RankActions { Count: < 1 or > Limits.Candidates } rank)
        {
            throw Refuse.Invalid(
                "actions.count", $"A list cannot have {rank.Count} arms.", $"Give from 1 to {Refuse.Count(Limits.Candidates)}.");
        }

        if (scenario.Sticky is { } sticky && (sticky <= TimeSpan.Zero || sticky.Ticks % TimeSpan.TicksPerMillisecond != 0))
        {
            throw Refuse.Invalid("sticky", "It is not a positive whole number of milliseconds.", "Give a time such as \"7d\".");
        }

        if (scenario.Holdout is { FromRequest: true, Action: not null })
        {
            throw Refuse.Invalid("holdout.action", "It is both a fixed action and each request's own.", "Give one of the two.");
        }

        if (scenario.Objectives.FirstOrDefault(objective => objective.Per != EarnedPer.Arm) is not { } whole)
        {
            return;
        }

        var place = $"objective {Refuse.Quote(whole.Name)}";
        if (!Enum.IsDefined(whole.Per) || scenario.Environment is not (null or BernoulliRewards or ConstantRewards))
        {
            throw Refuse.Invalid(place, "Only bernoulli and constant rewards can be simulated for a whole action.", "Use one of them.");
        }

        if (scenario.Objectives.Where(objective => objective.IsPerAction)
            .Any(objective =>
                scenario.Prefer.ArmAtLeast.ContainsKey(objective.Name) || scenario.Prefer.ArmAtMost.ContainsKey(objective.Name)))
        {
            throw Refuse.Invalid("prefer", "An objective that is per action has no value for one arm.", "Limit its mean instead.");
        }
    }

    /// <summary>Refuses a policy that gives an index to each arm of a table, where that cannot serve.</summary>
    /// <param name="policy">The policy's name.</param>
    /// <param name="place">What a refusal blames.</param>
    public static void CheckPolicy(string policy, string place)
    {
        if (policy != PolicySettings.Usual.Name && policy != "uniform")
        {
            throw Refuse.Invalid(
                place,
                $"The policy {Refuse.Quote(policy)} cannot rank, learn from a reward for a whole action, "
                    + "or take candidates that it does not know.",
                $"Use {PolicySettings.Usual.Name}.");
        }
    }
}
