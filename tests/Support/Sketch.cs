namespace ComoMab.Tests;

/// <summary>Small scenarios, in few words. Arms are named a, b, c… and objectives x, y, z.</summary>
internal static class Sketch
{
    public static readonly string[] Policies = [.. Decider.Default.PolicyNames];

    public static string NameOf(int arm) => $"{(char)('a' + arm)}";

    /// <summary>Choose <paramref name="count"/> arms with these means and 0/1 rewards, by the paper's learner.</summary>
    public static Scenario Choose(int count, params double[][] means) => new()
    {
        Objectives = [.. means[0].Select((_, j) => new Objective { Name = $"{(char)('x' + j)}" })],
        Arms = [.. means.Select((row, arm) => new Arm { Name = NameOf(arm), Means = row })],
        Actions = ChooseActions.Exactly(count),
        Environment = new BernoulliRewards(),
        Policy = new PolicySettings { Name = "como-ucb" },
    };

    /// <summary>Choose <paramref name="count"/> of so many equal arms with two objectives.</summary>
    public static Scenario Equal(int count, int of) => Choose(count, [.. Enumerable.Repeat<double[]>([0.5, 0.5], of)]);

    /// <summary>A scenario of any action kind, with ranges, minimised objectives, weights and many ties.</summary>
    public static Scenario Any(Random random)
    {
        Objective[] objectives =
        [
            .. Enumerable.Range(0, random.Next(1, 4)).Select(j => new Objective
            {
                Name = $"{(char)('x' + j)}",
                Goal = random.Next(3) == 0 ? Goal.Min : Goal.Max,
                Low = random.Next(3) == 0 ? -20 : 0,
                High = random.Next(2) == 0 ? 1 : 250,
            }),
        ];
        (string From, string To)[] ends = [("s", "m"), ("s", "n"), ("m", "n"), ("m", "t"), ("n", "t"), ("s", "t")];
        return new Scenario
        {
            Objectives = objectives,
            Policy = new PolicySettings { Name = "como-ucb" },
            Arms =
            [
                .. ends.Select((edge, arm) => new Arm
                {
                    Name = NameOf(arm),
                    Means = [.. objectives.Select(o => o.Low + ((o.High - o.Low) * random.Next(1, 4) / 4))],
                }.WithColumn("from", edge.From).WithColumn("to", edge.To).WithColumn("user", $"{arm % 2}")
                    .WithColumn("slot", $"{arm / 2}")),
            ],
            Actions = random.Next(4) switch
            {
                0 => new ChooseActions { MinCount = 1, MaxCount = random.Next(1, 4) },
                1 => new AssignActions { Each = "user", To = "slot" },
                2 => new PathActions { Source = "s", Target = "t", Directed = random.Next(2) == 0 },
                _ => new ListActions { Items = [.. Enumerable.Range(0, 6).Select(Item)] },
            },
            Environment = random.Next(3) switch
            {
                0 => new ConstantRewards(),
                1 => new BernoulliRewards(),
                _ => new BetaRewards { Concentration = 5 },
            },
        };

        IReadOnlyList<WeightedArm> Item(int first) =>
        [
            new() { Arm = NameOf(first) },
            new() { Arm = NameOf((first + 2) % 6), Weights = [.. objectives.Select(_ => random.Next(1, 5) / 4.0)] },
        ];
    }

    /// <summary>As <see cref="Any"/>, with any policy and some of the settings for live use.</summary>
    public static Scenario AnyWithSettings(Random random)
    {
        var scenario = Any(random);
        var (policy, first) = (Policies[random.Next(Policies.Length)], scenario.Objectives[0]);
        var past =
            new ArmHistory
            {
                Arm = "b",
                Samples = [.. scenario.Objectives.Select(
                    o => new Sample { Count = 4, Mean = o.High })]
            };
        return scenario with
        {
            Policy =
                new PolicySettings
                {
                    Name = policy,
                    FrontSize = policy == "pareto-ucb1" ? 3
                    : null,
                    HalfLife = random.Next(3) == 0 ? 20 : null
                },
            Sampling = random.Next(5) == 0 ? Sampling.Weighted : Sampling.Auto,
            History = random.Next(3) == 0 && !policy.EndsWith("ucb1", StringComparison.Ordinal)
                ? new History { Arms = [past] }
                : null,
            Feedback = new Feedback
            {
                Waits = [new() { Rounds = random.Next(1, 6) }],
                Default = random.Next(2) == 0
                    ? null
                    : [.. scenario.Objectives.Select(o => random.Next(3) == 0 ? (double?)null : o.Low)],
            },
            Prefer = random.Next(4) switch
            {
                0 => new Preference { Weights = new Dictionary<string, double> { ["x"] = 2 } },
                1 => new Preference { ArmAtLeast = new Dictionary<string, double> { ["x"] = first.High } },
                _ => new Preference(),
            },
        };
    }
}
