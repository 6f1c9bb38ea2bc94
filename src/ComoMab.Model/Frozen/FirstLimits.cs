namespace ComoMab.Model;

/// <summary>
/// Today's rules, but that limits on arms which leave no action are all set aside. A seed gives the same decisions in every release, so
/// a new simulation keeps this wherever event format 1 could have recorded it.
/// </summary>
internal sealed class FirstLimits : Rules
{
    public static FirstLimits Kept { get; } = new();

    public override RuleVersions Versions { get; } = RuleVersions.Newest with { Limits = 1 };

    public override bool GivesWayLeast => false;

    public static bool HoldFor(Scenario simulated) =>
        simulated.Prefer.ArmAtLeast.Count + simulated.Prefer.ArmAtMost.Count > 0
        && simulated.Policy is { Name: not ComoBayes.Id, Options.Count: 0 }
        && simulated is { Holdout: null, Feedback.Waits.Count: <= 1, Features.Count: 0, Context.Count: 0, History: null or { Run: null } }
        && simulated is { Environment: not CaseRewards, IsByRequest: false }
        && simulated.Actions is not (AssignActions { Budgets.Count: > 0 } or AssignActions { GroupLimits.Count: > 0 })
        && simulated.Prefer is { MeanAtLeast.Count: 0, MeanAtMost.Count: 0 }
        && simulated.Objectives.All(objective => objective is { Column: null, OutOfRange: OutOfRange.Refuse });
}
