namespace ComoMab.Benchmarks;

/// <summary>
/// Four models, each good at some of 20 topics. A request is an embedding near its topic's centre, and 5 % of the answers are graded.
/// </summary>
internal sealed class Router(int seed) : Product(seed)
{
    private const int Topics = 20, Batch = 20;

    private static readonly string[] s_models = ["a", "b", "c", "d"];

    /// <returns>How far the second half of the requests got from the best model to the oracle.</returns>
    public double Play(int requests, int size)
    {
        double[][] centres = [.. Enumerable.Range(0, Topics).Select(_ => Normals(size, 1))];
        var quality = Array.ConvertAll(centres, _ => Array.ConvertAll(s_models, _ => 0.2 + (0.7 * Random.NextDouble())));
        Start(new Scenario
        {
            Objectives = [new() { Name = "quality" }],
            Arms = [.. s_models.Select(name => new Arm { Name = name })],
            Actions = ChooseActions.Exactly(1),
            Context = new Dictionary<string, FeatureKind> { ["prompt"] = FeatureKind.Vector },
        });
        var earned = new List<double>();
        for (var round = 0; round < requests; round += Batch)
        {
            int[] topics = [.. Enumerable.Range(0, Batch).Select(_ => Random.Next(Topics))];
            Play([.. topics.Select(topic => RequestNear(centres[topic]))], (index, number, names) =>
            {
                earned.Add(quality[topics[index]][Array.IndexOf(s_models, names[0])]);
                return Coin(0.05) == 0 ? null : new RewardReport { Round = number, Rewards = [Reward.Of(names[0], Coin(earned[^1]))] };
            });
        }

        var best = s_models.Select((_, model) => quality.Average(topic => topic[model])).Max();
        return (earned.Skip(requests / 2).Average() - best) / (quality.Average(topic => topic.Max()) - best);
    }

    private SelectAction RequestNear(double[] centre)
    {
        var vector = Array.ConvertAll(centre, each => each + Normal(1));
        var length = Math.Sqrt(vector.Sum(each => each * each));
        return new()
        {
            Context =
            new Dictionary<string, ContextValue> { ["prompt"] = ContextValue.FromVector(vector.Select(each => each / length)) }
        };
    }
}
