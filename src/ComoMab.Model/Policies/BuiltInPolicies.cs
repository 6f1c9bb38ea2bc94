namespace ComoMab.Model;

/// <summary>Which of the paper's theorems bounds a policy's regret.</summary>
internal enum ProvedBy
{
    Nothing,
    Theorem1,
    HorizonTheorem,
}

/// <summary>What the rest of the core needs to know of a built-in policy, so that nothing branches on its name.</summary>
internal interface IBuiltInPolicy : IPolicy
{
    /// <summary>Whether the policy's view has the run's actions in place of its arms.</summary>
    bool LearnsActions => false;

    ProvedBy Bound => ProvedBy.Nothing;

    /// <summary>The settings with those that it needs filled in, so that the run records them.</summary>
    PolicySettings Complete(PolicySettings settings, Problem problem) => settings;

    /// <summary>Whether it decides by the run's <see cref="ILearner"/>.</summary>
    bool UsesLearner => false;

    /// <summary>A reward model of its own, starting from what the table of arms holds after so many rounds; null for none.</summary>
    IRunModel? NewModel(Setup setup, IEstimates arms, long rounds) => null;
}

internal static class BuiltInPolicies
{
    /// <summary>The policy that messages and the tool recommend.</summary>
    public const string Recommended = ComoBayes.Id;

    /// <summary>The paper's learner and its baselines first, as comparisons list them.</summary>
    public static IReadOnlyList<IBuiltInPolicy> All { get; } =
    [
        new ComoUcb(), new Llr(), new ParetoUcb1(), new SoUcb1(),
        new ComoUcbHorizon(), new ComoKl(), new ComoTs(), new ComoBayes(), new Uniform(),
    ];

    /// <summary>The built-in policy of a name, in a version or else the newest; null if there is none.</summary>
    public static IBuiltInPolicy? Find(string name, int? version = null) =>
        All.LastOrDefault(policy => policy.Name == name && policy.Version == (version ?? policy.Version));

    /// <inheritdoc cref="IBuiltInPolicy.LearnsActions"/>
    public static bool IsPerAction(string policy) => Find(policy)?.LearnsActions ?? false;

    /// <summary>Sentences on the settings that are accepted, but of no use to a built-in policy.</summary>
    public static IEnumerable<string> NoticesOn(PolicySettings settings) => Find(settings.Name) is not { } policy ? [] :
        from setting in new[] { (Name: "horizon", Value: settings.Horizon), (Name: "frontSize", Value: settings.FrontSize) }
        where setting.Value is not null && !policy.Settings.Contains(setting.Name)
        let user = All.First(other => other.Settings.Contains(setting.Name))
        select $"The setting \"{setting.Name}\" has no effect on {policy.Name}: only {user.Name} uses it.";
}
