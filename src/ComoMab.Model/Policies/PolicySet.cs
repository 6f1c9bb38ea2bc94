namespace ComoMab.Model;

/// <summary>The policies that runs may name, each in all its versions. It never changes.</summary>
internal sealed class PolicySet(IPolicy[] policies)
{
    /// <summary>Whether folds leave out all that policies learn for themselves. Such a state must neither decide nor be saved.</summary>
    public bool SkipsLearners { get; private init; }

    public IReadOnlyList<string> Names => [.. policies.Select(policy => policy.Name).Distinct()];

    public PolicySet With(IPolicy policy) => new([.. policies, policy]);

    public PolicySet WithoutLearners() => new(policies) { SkipsLearners = true };

    public IPolicy? Find(string name, int version) => Array.Find(policies, policy => policy.Name == name && policy.Version == version);

    /// <summary>The policy as a run records it; null if this set, or this engine, has another version.</summary>
    public IPolicy? Of(RunStarted started, Setup setup) =>
        started.EngineVersion == ActionSpace.Version ? Find(setup.Scenario.Policy.Name, setup.PolicyVersion) : null;

    public IPolicy Newest(string name) =>
        policies.Where(policy => policy.Name == name).MaxBy(policy => policy.Version) ?? throw Refuse.Invalid(
            "policy", $"There is no policy {Refuse.Quote(name)}.", Spelling.Suggest(name, Names));

    /// <summary>The version in which a policy starts with these settings, of which it must know every one.</summary>
    public int VersionFor(PolicySettings settings)
    {
        var policy = Newest(settings.Name);
        return settings.Options.Keys.FirstOrDefault(name => !policy.Settings.Contains(name)) is not { } stray ? policy.Version
            : throw Refuse.As(
                RefusalKind.UnknownKey,
                $"policy {Refuse.Quote(policy.Name)}",
                $"It has no setting {Refuse.Quote(stray)}.",
                Spelling.Suggest(stray, policy.Settings.Prepend("halfLife")));
    }

    public static RefusalException Missing(RunStarted started, Setup setup) => Refuse.Invalid(
        $"run {Refuse.Quote(started.Run)}",
        $"Its policy is {Refuse.Quote(setup.Scenario.Policy.Name)} in version {setup.PolicyVersion} on engine "
        + $"{started.EngineVersion}, which this program does not have.",
        "Register that policy with Decider.WithPolicy, or use the release that made the run.");
}
