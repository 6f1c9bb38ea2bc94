namespace ComoMab.Benchmarks;

/// <summary>
/// Arm A earns 0.7 on phones in the US and on desktops in Germany, and 0.3 in the two other markets. Arm B earns the reverse. So neither
/// the device nor the country tells anything alone.
/// </summary>
internal sealed class Markets : Product
{
    public Markets(int seed, Func<Scenario, Scenario>? change = null)
        : base(seed) => Start((change ?? (scenario => scenario))(Scenario));

    public static Scenario Scenario { get; } = new()
    {
        Objectives = [new() { Name = "sale" }],
        Arms = [new() { Name = "A" }, new() { Name = "B" }],
        Actions = ChooseActions.Exactly(1),
        Context = new Dictionary<string, FeatureKind> { ["device"] = FeatureKind.Category, ["country"] = FeatureKind.Category },
    };

    /// <summary>Each market, labelled with its better arm.</summary>
    public static LabelledRow[] All { get; } =
        [Market("A", "phone", "US"), Market("B", "phone", "DE"), Market("B", "desktop", "US"), Market("A", "desktop", "DE")];

    /// <summary>Whether the arms have traded places in every market.</summary>
    public bool AreSwapped { get; set; }

    /// <returns>The share of the decisions that were right.</returns>
    public double Play(int rounds)
    {
        var right = 0;
        for (var round = 0; round < rounds; round++)
        {
            var market = All[Random.Next(All.Length)];
            Play([new SelectAction { Context = market.Context }], (_, number, arms) =>
            {
                var isRight = arms[0] == market.Label != AreSwapped;
                var sale = Coin(isRight ? 0.7 : 0.3);
                right += isRight ? 1 : 0;
                return sale == Run.Scenario.Feedback.Default?[0]
                    ? null
                    : new RewardReport { Round = number, Rewards = [Reward.Of(arms[0], sale)] };
            });
        }

        return right / (double)rounds;
    }

    /// <summary>What <c>recommend</c> answers for a market.</summary>
    public Recommendation Recommend(LabelledRow market) =>
        Recommendation.Of(Run, ContextRules.Resolve(Run.Scenario.Context, market.Context));

    public void Do(RunCommand command) => Send(command);

    private static LabelledRow Market(string better, string device, string country) =>
        new(better, new Dictionary<string, ContextValue> { ["device"] = device, ["country"] = country });
}
