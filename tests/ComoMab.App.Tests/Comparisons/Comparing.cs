using ComoMab.Projections;

namespace ComoMab.App.Tests;

/// <summary>What the tests of comparisons share.</summary>
internal static class Comparing
{
    public static Scenario Wireless { get; } = Read("examples/scenarios/wireless.json");

    public static Scenario Read(string path) => ScenarioFile.Read(Path.Combine(Folders.Repository, path)).Unwrap();

    /// <summary>Arms whose first objective rises as their second falls, in three tiers of quality.</summary>
    public static Scenario Choose(int count, int armCount) => new()
    {
        Objectives = [new Objective { Name = "a" }, new Objective { Name = "b" }],
        Arms =
        [
            .. Enumerable.Range(0, armCount).Select(arm => new Arm
            {
                Name = $"arm{arm}",
                Means =
                    [(0.5 * arm / armCount) + (arm % 3 * 0.2), (0.5 * (armCount - arm) / armCount) + (arm % 3 * 0.2)],
            }),
        ],
        Actions = ChooseActions.Exactly(count),
        Environment = new BernoulliRewards(),
    };

    public static async Task<Comparison> CompareAsync(
        Scenario scenario, ComparisonOptions options, Decider? decider = null)
    {
        await using var runs = new RunService(new InMemoryStore(), decider);
        return await runs.CompareAsync(scenario, options).UnwrapAsync();
    }

    public static PolicyResult Of(this Comparison comparison, string policy) =>
        comparison.Policies.Single(result => result.Policy == policy);
}
