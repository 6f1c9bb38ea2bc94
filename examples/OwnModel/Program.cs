// Run with: dotnet run --project examples/OwnModel
using ComoMab.App;
using ComoMab.Model;

var scenario = new Scenario
{
    Objectives = [new() { Name = "click" }],
    Arms = [new() { Name = "red", Means = [0.1] }, new() { Name = "green", Means = [0.3] }, new() { Name = "blue", Means = [0.2] }],
    Actions = ChooseActions.Exactly(1),
    Environment = new BernoulliRewards(),
};

var policy = new ModelPolicy { Name = "counts", NewModel = _ => new CountModel([]), Exploration = Explorations.UpperBound(2) };
await using var runs = new RunService(new InMemoryStore(), Decider.Default.WithPolicy(policy));
var summary = await runs.SimulateAsync(scenario.WithPolicy(policy.Name), new Simulation { Id = "own", Rounds = 2_000 }).UnwrapAsync();
var verified = await runs.VerifyAsync("own").UnwrapAsync();
Console.WriteLine($"{summary.Policy}: regret {summary.Regret:F1}; verified: {verified.FirstBadPosition is null}");

/// <summary>Each arm's mean under a uniform prior, as for rewards of 0 or 1.</summary>
internal sealed class CountModel(Dictionary<(int Arm, int Objective), (double Count, double Sum)> sums) : IRewardModel
{
    public void Learn(ArmOutcome outcome)
    {
        var (count, sum) = sums.GetValueOrDefault((outcome.Arm, outcome.Objective));
        count += (outcome.Score is null ? 0 : 1) - (outcome.Replaces is null ? 0 : 1);
        sum += (outcome.Score ?? 0) - (outcome.Replaces ?? 0);
        sums[(outcome.Arm, outcome.Objective)] = (count, sum);
    }

    public IReadOnlyList<Prediction> Predict(RequestContext context, IReadOnlyList<int> candidates, int objective) =>
    [
        .. candidates.Select(arm =>
        {
            var (count, sum) = sums.GetValueOrDefault((arm, objective));
            var mean = (sum + 1) / (count + 2);
            return new Prediction { Mean = mean, Deviation = Math.Sqrt(mean * (1 - mean) / (count + 3)) };
        }),
    ];

    public IRewardModel Fork() => new CountModel(new(sums));
}
