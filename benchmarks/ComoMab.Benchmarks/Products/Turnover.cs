namespace ComoMab.Benchmarks;

/// <summary>
/// 3 of 20 arms for two objectives, by country, section and a number. Each catalogue's arms replace all those of the last.
/// </summary>
internal sealed class Turnover : Product
{
    private const int Arms = 20;

    private readonly int _countries, _sections;

    public Turnover(int countries, int sections)
        : base(seed: 0)
    {
        _countries = countries;
        _sections = sections;
        Start(new Scenario
        {
            Objectives = [new() { Name = "click" }, new() { Name = "read" }],
            Arms = ArmsFrom(0),
            Actions = ChooseActions.Exactly(3),
            Context = new Dictionary<string, FeatureKind>
            {
                ["country"] = FeatureKind.Category,
                ["section"] = FeatureKind.Category,
                ["age"] = FeatureKind.Number,
            },
        });
    }

    public void Play(int catalogues, int decisions)
    {
        for (var round = 1; round <= catalogues * decisions; round++)
        {
            var context = new Dictionary<string, ContextValue>
            {
                ["country"] = $"c{Random.Next(_countries)}",
                ["section"] = $"s{Random.Next(_sections)}",
                ["age"] = Random.Next(18, 80),
            };
            Play([new SelectAction { Context = context }], (_, number, names) =>
                new RewardReport { Round = number, Rewards = [.. names.Select(name => Reward.Of(name, Coin(0.1), Coin(0.3)))] });
            if (round % decisions == 0)
            {
                Send(new ChangeArms
                {
                    Add = ArmsFrom(Run.Arms.Count),
                    Disable = [.. ArmsFrom(Run.Arms.Count - Arms).Select(arm => arm.Name)]
                });
            }
        }
    }

    private static Arm[] ArmsFrom(int first) => [.. Enumerable.Range(first, Arms).Select(arm => new Arm { Name = $"a{arm}" })];
}
