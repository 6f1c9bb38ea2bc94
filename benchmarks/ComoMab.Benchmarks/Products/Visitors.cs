namespace ComoMab.Benchmarks;

/// <summary>
/// Three equal arms and a holdout of 20 %, for 2,000 users. The k-th user comes 1/k as often as the first, and each has their own rate.
/// </summary>
internal sealed class Visitors(int seed) : Product(seed)
{
    private const int Users = 2_000, Batch = 100;

    /// <returns>Whether the lift's interval ever left out 0, at a look every 100 visits.</returns>
    public bool ShowsLift(int visits)
    {
        var rates = Array.ConvertAll(Normals(Users, 1.5), each => Logistic(each - 2));
        Start(new Scenario
        {
            Objectives = [new() { Name = "click" }],
            Arms = [new() { Name = "a" }, new() { Name = "b" }, new() { Name = "c" }],
            Actions = ChooseActions.Exactly(1),
            Holdout = new() { Share = 0.2, Action = ["a"] },
        });
        for (var round = 0; round < visits; round += Batch)
        {
            int[] users = [.. Enumerable.Range(0, Batch).Select(_ => (int)Math.Pow(Users + 1, Random.NextDouble()) - 1)];
            Play(
                [.. users.Select(user => new SelectAction { User = $"u{user}" })],
                (index, number, names) => new RewardReport { Round = number, Rewards = [Reward.Of(names[0], Coin(rates[users[index]]))] });
            if (Lift.AllOf(Run)[0] is { Low: > 0 } or { High: < 0 })
            {
                return true;
            }
        }

        return false;
    }
}
