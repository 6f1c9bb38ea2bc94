namespace ComoMab.Model;

internal static class BuiltInPolicies
{
    /// <summary>The paper's learner and its baselines first, as comparisons list them.</summary>
    public static IReadOnlyList<IPolicy> All { get; } =
    [
        new ComoUcb(), new Llr(), new ParetoUcb1(), new SoUcb1(),
        new ComoUcbHorizon(), new ComoKl(), new ComoTs(), new Uniform(),
    ];

    /// <summary>Whether the policy's view has the run's actions in place of its arms.</summary>
    public static bool IsPerAction(string policy) => policy is ParetoUcb1.Id or SoUcb1.Id;
}
