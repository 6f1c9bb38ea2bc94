namespace ComoMab.Benchmarks;

/// <summary>A world with a known truth, in which a run of 20,000 rounds gets its reports after every 50.</summary>
/// <param name="Name">What happens in it.</param>
/// <param name="RateOf">The chance of a reward, given the round from 0 and the arm, of five or six.</param>
internal sealed record World(string Name, Func<int, int, double> RateOf)
{
    public const int Rounds = 20_000, Batch = 50, Wait = 8_000, JoiningRound = 10_000;

    private static readonly double[] s_factors = [0.8, 0.9, 1, 1.1, 1.3];
    private static readonly double[] s_grades = [0.5, 0.55, 0.6, 0.65, 0.75, 0];

    public static World Still { get; } = Under("Nothing moves", _ => 0.1);

    public static World Cycle { get; } = Under("A cycle of ±60 %", round => 0.1 * (1 + (0.6 * Math.Sin(2 * Math.PI * round / 5_000))));

    public static World StepUp { get; } = Under("A step up", round => round < 2_000 ? 0.05 : 0.15);

    public static World LateMediocre { get; } = Late("A step up, and then a mediocre arm joins", 0.05, 0.15, 1.1);

    public static World Swap { get; } = new(
        "The best and the worst arm trade places", (round, arm) => 0.1 * s_factors[round >= 10_000 && arm % 4 == 0 ? 4 - arm : arm]);

    public static World Revenue { get; } = Under("Revenue", _ => 0.05) with { HasAmounts = true };

    public static World SlowBest { get; } = Delayed("The best arm's delays have a mean of 2,000", arm => arm == 4 ? 2_000 : 100);

    public static World Graded { get; } = new("5 % are graded", (_, arm) => s_grades[arm]) { GradedShare = 0.05 };

    public static IReadOnlyList<World> All { get; } =
    [
        Still,
        Cycle,
        StepUp,
        Under("A step down", round => round < 10_000 ? 0.15 : 0.05),
        Under("A climb", round => 0.05 + (0.15 * round / Rounds)),
        Late("A step down, and then a better arm joins", 0.2, 0.1, 1.6),
        LateMediocre,
        Swap,
        new("The arms' order reverses gradually", (round, arm) =>
            0.1 * double.Lerp(s_factors[arm], s_factors[4 - arm], (double)round / Rounds)),
        Revenue,
        new("The worst arm rises unseen", (round, arm) => arm == 0 && round >= 10_000 ? 0.16 : 0.1 * s_factors[arm]),
        Delayed("All delays have a mean of 100", _ => 100),
        SlowBest,
        Still with
        {
            Name = "The best arm's delays are 2,000 to 4,000",
            DelayOf = (arm, random) => arm == 4 ? 2_000 + (2_000 * random.NextDouble()) : -100 * Math.Log(1 - random.NextDouble()),
        },
        Delayed("All delays have a mean of 2,000", _ => 2_000),
        Graded,
        Graded with { Name = "5 % are graded, and a sixth arm never", ArmCount = 6 },
    ];

    /// <summary>How many arms there are at the start.</summary>
    public int ArmCount { get; init; } = 5;

    /// <summary>Whether a sixth arm joins.</summary>
    public bool HasLateArm { get; init; }

    /// <summary>Whether a reward is a log-normal amount, where otherwise it is 1.</summary>
    public bool HasAmounts { get; init; }

    /// <summary>The share of decisions that are reported, of the arms that ever earn.</summary>
    public double GradedShare { get; init; } = 1;

    /// <summary>Draws an arm's delay in rounds. Where it is given only clicks are reported, and the default is 0.</summary>
    public Func<int, Random, double>? DelayOf { get; init; }

    /// <summary>The share of an arm's rewards that come within the wait.</summary>
    public Func<int, double> InTime { get; init; } = _ => 1;

    public double MeanOf(int round, int arm) => RateOf(round, arm) * InTime(arm) * (HasAmounts ? Math.Exp(3 + (1.5 * 1.5 / 2)) : 1);

    private static World Under(string name, Func<int, double> baseRate) => new(name, (round, arm) => baseRate(round) * s_factors[arm]);

    private static World Late(string name, double before, double after, double factor) =>
        new(name, (round, arm) => (round < 8_000 ? before : after) * (arm == 5 ? factor : s_factors[arm])) { HasLateArm = true };

    private static World Delayed(string name, Func<int, double> meanDelay) => Still with
    {
        Name = name,
        DelayOf = (arm, random) => -meanDelay(arm) * Math.Log(1 - random.NextDouble()),
        InTime = arm => 1 - Math.Exp(-Wait / meanDelay(arm)),
    };
}
