using System.Text.Json;

namespace ComoMab.Benchmarks;

/// <summary>The members of a request's JSON object, and what an arm then earns, as a JSON list.</summary>
internal sealed record Asked(string Members, Func<string, Random, string> Reward);

/// <summary>A run's scenario as JSON, its policy, and what its clients ask.</summary>
internal sealed record Traffic(string Scenario, string Policy, Func<Random, Asked> Next)
{
    /// <summary>
    /// The paper's scenario. An arm is <c>u1/c2/r3</c>. Higher rates earn more and fail more often, so the front has several actions.
    /// </summary>
    public static Traffic Wireless => new(File.ReadAllText(Bench.Wireless), "como-ts", _ => new("", (arm, random) =>
    {
        var channel = arm[^4] - '0';
        var rate = arm[^1] - '0';
        var isSent = random.NextDouble() < 0.9 + (0.02 * channel) - (0.15 * rate);
        return !isSent ? "[0,0]" : rate == 1 ? "[1,0.25]" : rate == 2 ? "[1,0.5]" : "[1,1]";
    }));

    /// <summary>One of 20 arms, for requests with 10 numbers. The arms with more clicks cost more.</summary>
    public static Traffic Contexts => new(
        JsonSerializer.Serialize(new
        {
            objectives = new[] { new { name = "clicked", goal = "max" }, new { name = "cost", goal = "min" } },
            arms = Letters(20),
            actions = new { kind = "choose", count = 1 },
            context = Numbers(10),
        }),
        "como-bayes",
        random => new(
            ContextOf(Enumerable.Range(0, 10).Select(_ => random.Next(1000))),
            (arm, random) => $"[{(random.Next(40) <= arm[0] - 'a' ? 1 : 0)},0.{10 + random.Next(40) + arm[0] - 'a'}]"));

    /// <summary>3 of 20 arms for two objectives, by 200 countries, 50 sections and a number.</summary>
    public static Traffic Countries => new(
        JsonSerializer.Serialize(new
        {
            objectives = new[] { new { name = "click" }, new { name = "read" } },
            arms = Letters(20),
            actions = new { kind = "choose", count = 3 },
            context = new { country = "category", section = "category", age = "number" },
        }),
        "como-bayes",
        random => new(
            $$""" "context":{"country":"c{{random.Next(200)}}","section":"s{{random.Next(50)}}","age":{{random.Next(18, 80)}}}""",
            (_, random) => $"[{(random.Next(10) < 1 ? 1 : 0)},{(random.Next(10) < 3 ? 1 : 0)}]"));

    /// <summary>One of 7 arms, for requests with 9 numbers. Each arm is right in its own boxes, which no sum of effects finds.</summary>
    public static Traffic Regions => new(
        JsonSerializer.Serialize(new
        {
            objectives = new[] { new { name = "right" } },
            arms = Letters(7),
            actions = new { kind = "choose", count = 1 },
            context = Numbers(9),
        }),
        "como-bayes",
        random =>
        {
            int[] numbers = [.. Enumerable.Range(0, 9).Select(_ => random.Next(1000))];
            var right = ((numbers[0] / 334) + ((numbers[1] < 500) == (numbers[2] < 300) ? 3 : 0) + (numbers[3] / 800)) % 7;
            return new(ContextOf(numbers), (arm, random) => (arm[0] - 'a' == right) == (random.Next(20) > 0) ? "[1]" : "[0]");
        });

    /// <summary>How many decisions, and then reports, go in one request.</summary>
    public int Batch { get; init; } = 1;

    /// <summary>Whether each decision has a key, and so is remembered for a day.</summary>
    public bool HasKeys { get; init; }

    /// <summary>A list from each request's candidates, which are of 1,000 items with a kind and a score, for 4 segments.</summary>
    public static Traffic Ranking(int places, int offered)
    {
        string[] rows =
        [
            .. Enumerable.Range(0, 1_000)
                .Select(item => $$"""{"name":"i{{item}}","kind":"k{{item % 10}}","score":0.{{100 + (item * 37 % 900)}}}"""),
        ];
        return new(
            JsonSerializer.Serialize(new
            {
                objectives = new[] { new { name = "click" } },
                arms = Letters(0),
                actions = new { kind = "rank", count = places },
                context = new { segment = "category" },
                features = new { kind = "category", score = "number" },
            }),
            "como-bayes",
            random =>
            {
                var segment = random.Next(4);
                var stride = rows.Length / offered;
                var candidates = Enumerable.Range(0, offered).Select(place => rows[(place * stride) + random.Next(stride)]);
                return new(
                    $$""" "context":{"segment":"s{{segment}}"},"candidates":[{{string.Join(',', candidates)}}]""",
                    (arm, random) => random.Next(100) < (arm[^1] % 4 == segment ? 12 : 3) ? "[1]" : "[0]");
            });
    }

    /// <summary>The body that starts a run of it.</summary>
    public string Start(string run) => $$"""{"id":"{{run}}","policy":"{{Policy}}","seed":0,"scenario":{{Scenario}}}""";

    public string BodyOf(string members) => HasKeys ? $$"""{"key":"{{Guid.NewGuid():N}}",{{members}}}""" : $"{{{members}}}";

    private static IEnumerable<string> Letters(int count) => Enumerable.Range(0, count).Select(arm => $"{(char)('a' + arm)}");

    private static Dictionary<string, string> Numbers(int count) =>
        Enumerable.Range(0, count).ToDictionary(part => $"c{part}", _ => "number");

    private static string ContextOf(IEnumerable<int> numbers) =>
        $$""" "context":{{{string.Join(',', numbers.Select((number, part) => $"\"c{part}\":{number}"))}}}""";
}
