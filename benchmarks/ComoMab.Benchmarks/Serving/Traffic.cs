using System.Text.Json;

namespace ComoMab.Benchmarks;

/// <summary>A run's scenario and policy, and what its clients ask and report, all as JSON.</summary>
internal sealed record Traffic(string Scenario, string Policy, Func<Random, string> Request, Func<string, Random, string> Reward)
{
    /// <summary>
    /// The paper's scenario. An arm is <c>u1/c2/r3</c>. Higher rates earn more and fail more often, so the front has several actions.
    /// </summary>
    public static Traffic Wireless => new(File.ReadAllText(Bench.Wireless), "como-ts", _ => "{}", (arm, random) =>
    {
        var channel = arm[^4] - '0';
        var rate = arm[^1] - '0';
        var isSent = random.NextDouble() < 0.9 + (0.02 * channel) - (0.15 * rate);
        return !isSent ? "[0,0]" : rate == 1 ? "[1,0.25]" : rate == 2 ? "[1,0.5]" : "[1,1]";
    });

    /// <summary>One of 20 arms, for requests with 10 numbers. The arms with more clicks cost more.</summary>
    public static Traffic Contexts => new(
        JsonSerializer.Serialize(new
        {
            objectives = new[] { new { name = "clicked", goal = "max" }, new { name = "cost", goal = "min" } },
            arms = Enumerable.Range(0, 20).Select(arm => $"{(char)('a' + arm)}"),
            actions = new { kind = "choose", count = 1 },
            context = Enumerable.Range(0, 10).ToDictionary(part => $"c{part}", _ => "number"),
        }),
        "como-bayes",
        random => $$"""{"context":{ {{string.Join(',', Enumerable.Range(0, 10).Select(part => $"\"c{part}\":{random.Next(1000)}"))}} } }""",
        (arm, random) => $"[{(random.Next(40) <= arm[0] - 'a' ? 1 : 0)},0.{10 + random.Next(40) + arm[0] - 'a'}]");

    /// <summary>How many decisions, and then reports, go in one request.</summary>
    public int Batch { get; init; } = 1;
}
