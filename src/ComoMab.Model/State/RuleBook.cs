namespace ComoMab.Model;

/// <summary>Picks a run's rules and its policy from the versions that it records. Nothing else knows of <c>Frozen</c>.</summary>
internal static class RuleBook
{
    private static readonly Rules[] s_all = [Rules.Newest, FirstLimits.Kept, SecondRules.Second, FirstRules.First];

    /// <summary>The built-in policies, in every version that was released.</summary>
    public static PolicySet Policies { get; } = new([.. BuiltInPolicies.All, new FirstBayes()]);

    public static Rules Of(RuleVersions recorded) =>
        Array.Find(s_all, rules => rules.Versions == recorded) ?? throw Refuse.BadEvent("Its rules are unknown.");

    /// <summary>The versions that a new run records.</summary>
    public static RuleVersions ForNewRun(Scenario scenario) =>
        (scenario.Environment is not null && FirstLimits.HoldFor(scenario) ? FirstLimits.Kept : Rules.Newest).Versions;

    /// <param name="started">A run's first event.</param>
    /// <param name="problem">Its scenario, compiled already and with its data; null to compile that when it is needed.</param>
    public static Setup SetupOf(RunStarted started, Problem? problem = null) => new(started, Of(started.Rules), problem);

    /// <summary>
    /// The change that moves a live run to the newest rules and the newest version of its built-in policy; null if it has those.
    /// </summary>
    public static Versions? UpgradeOf(Setup setup)
    {
        var version = Math.Max(setup.PolicyVersion, BuiltInPolicies.Find(setup.Scenario.Policy.Name)?.Version ?? 0);
        return setup.Rules == Rules.Newest && version == setup.PolicyVersion ? null : new Versions(version, RuleVersions.Newest);
    }
}

/// <summary>The versions that a start or a change records.</summary>
internal sealed record Versions(int Policy, RuleVersions Rules);
