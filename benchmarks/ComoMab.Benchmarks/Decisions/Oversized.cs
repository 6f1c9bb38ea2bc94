namespace ComoMab.Benchmarks;

/// <summary>Three action sets that are too large for an exact front, with seeded random means.</summary>
internal static class Oversized
{
    public static IEnumerable<(string Name, Scenario Scenario)> All =>
    [
        ("50 × 50 assignment", Of(
            new AssignActions { Each = "user", To = "channel" },
            Goal.Max,
            Enumerable.Range(0, 50 * 50)
                .Select(i => Arm($"{i}").WithColumn("user", $"{i / 50}").WithColumn("channel", $"{i % 50}")))),
        ("5,100 roads", Of(
            new PathActions { Source = "0,0", Target = "50,50", Directed = false }, Goal.Min, Roads(51))),
        ("20 of 100,000", Choose(20, 100_000)),
    ];

    public static Scenario Choose(int count, int of) =>
        Of(ChooseActions.Exactly(count), Goal.Max, Enumerable.Range(0, of).Select(i => Arm($"{i}")));

    private static Arm Arm(string name) => new() { Name = name };

    private static IEnumerable<Arm> Roads(int side) =>
        from line in Enumerable.Range(0, side)
        from step in Enumerable.Range(0, side - 1)
        from ends in new[] { (From: $"{line},{step}", To: $"{line},{step + 1}"), (From: $"{step},{line}", To: $"{step + 1},{line}") }
        select Arm($"{ends.From}-{ends.To}").WithColumn("from", ends.From).WithColumn("to", ends.To);

    private static Scenario Of(ActionSet actions, Goal goal, IEnumerable<Arm> arms)
    {
        var random = new Random(1);
        return new Scenario
        {
            Objectives =
                [new Objective { Name = "first", Goal = goal }, new Objective { Name = "second", Goal = goal }],
            Arms = [.. arms.Select(arm => arm with { Means = [random.NextDouble(), random.NextDouble()] })],
            Actions = actions,
            Environment = new BernoulliRewards(),
        };
    }
}
