using System.Text;

namespace ComoMab.App.Tests;

/// <summary>A seeded log, and the keys of a scenario that reads it as <c>log.csv</c>.</summary>
internal sealed record MadeUpLog(string Csv, string Keys)
{
    /// <summary>How often each item is clicked when it is looked at, and how often each place is looked at.</summary>
    public static readonly double[] Appeal = [0.12, 0.10, 0.18, 0.08, 0.06, 0.06], Looks = [1, 0.5, 0.25];

    /// <summary>What the second value of each knob adds to the logit of a sale.</summary>
    private static readonly double[] s_knobs = [0.5, -0.3, 0.4];

    /// <summary>The old system mostly shows i0, i1 and i2 in that order, so the best item, i2, has few clicks.</summary>
    public static MadeUpLog Ranking(int seed, int lists, double shuffled = 0.2, int firstPlace = 1)
    {
        var random = new Random(seed);
        var csv = new StringBuilder("request,item,position,click,chance\n");
        for (var list = 0; list < lists; list++)
        {
            int[] items = [.. Enumerable.Range(0, Appeal.Length)];
            random.Shuffle(random.NextDouble() < shuffled ? items : []);
            foreach (var (place, item) in items.Take(Looks.Length).Index())
            {
                var click = random.NextDouble() < Appeal[item] * Looks[place] ? 1 : 0;
                csv.Append(FormattableString.Invariant(
                    $"r{list},i{item},{place + firstPlace},{click},{(shuffled / 2) + (item < 3 ? 1 - shuffled : 0)}\n"));
            }
        }

        return new(csv.ToString(), """
            "objectives": [{ "name": "click" }], "actions": { "kind": "rank", "count": 3 },
            "history": { "file": "log.csv", "key": "item", "round": "request", "probability": "chance" }
            """);
    }

    public static double RateOfList(IEnumerable<string> items) => items.Zip(Looks, (item, looks) => Appeal[item[1] - '0'] * looks).Sum();

    /// <summary>Most pages have all knobs on or all off, so the harmful k1/on keeps good company.</summary>
    public static MadeUpLog Pages(int seed, int visits, bool isLong = false)
    {
        var random = new Random(seed);
        var csv = new StringBuilder(isLong ? "visit,arm,knob,sale\n" : "k0,k1,k2,sale\n");
        for (var visit = 0; visit < visits; visit++)
        {
            var usual = random.Next(2);
            var isUsual = random.NextDouble() < 0.7;
            string[] values = [.. s_knobs.Select(_ => (isUsual ? usual : random.Next(2)) == 1 ? "on" : "off")];
            var sale = random.NextDouble() < RateOfPage(values.Select((value, knob) => $"k{knob}/{value}")) ? 1 : 0;
            csv.Append(!isLong ? $"{string.Join(',', values)},{sale}\n"
                : string.Concat(values.Select((value, knob) => $"v{visit},k{knob}/{value},k{knob},{(knob == 0 ? sale : null)}\n")));
        }

        return new(csv.ToString(), $$"""
            "objectives": [{ "name": "sale", "per": "action" }],
            "actions": { "kind": "choose", "count": 3, "limits": [{ "per": "{{(isLong ? "knob" : "choice")}}", "min": 1, "max": 1 }] },
            "history": { "file": "log.csv", {{(isLong ? "\"round\": \"visit\"" : "\"choices\": [\"k0\", \"k1\", \"k2\"]")}} }
            """);
    }

    public static double RateOfPage(IEnumerable<string> arms) =>
        1 / (1 + Math.Exp(2.2 - arms.Where(arm => arm.EndsWith("/on", StringComparison.Ordinal)).Sum(arm => s_knobs[arm[1] - '0'])));

    /// <summary>The arm poet gets 80 % of sonnets and 30 % of integrals right, and coder the reverse.</summary>
    public static MadeUpLog Texts(int seed, int requests)
    {
        var random = new Random(seed);
        var csv = new StringBuilder("customer,prompt,model,correct,chance\n");
        for (var request = 0; request < requests; request++)
        {
            var isVerse = random.Next(2) == 0;
            var isPoet = random.Next(2) == 0;
            var words = string.Join(' ', Enumerable.Range(0, 5).Select(_ => $"word{random.Next(200)}"));
            var topic = isVerse ? "sonnet" : "integral";
            csv.Append(FormattableString.Invariant($"anna{random.Next(100_000)}@example.org,Explain this {topic}"))
                .Append(FormattableString.Invariant(
                    $" {words},{(isPoet ? "poet" : "coder")},{(random.NextDouble() < (isVerse == isPoet ? 0.8 : 0.3) ? 1 : 0)},0.5\n"));
        }

        return new(csv.ToString(), """
            "objectives": [{ "name": "correct" }], "actions": { "kind": "choose", "count": 1 }, "context": { "prompt": "text" },
            "history": { "file": "log.csv", "key": "model", "user": "customer", "probability": "chance" }
            """);
    }

    /// <summary>Two arms that both earn 0.3. Each of 80 users keeps one arm, has a rate of their own, and comes up to 120 times.</summary>
    public static MadeUpLog Visits(int seed, string context = "")
    {
        var random = new Random(seed);
        var csv = new StringBuilder("user,arm,device,click,chance\n");
        for (var user = 0; user < 80; user++)
        {
            var rate = random.Next(2) == 0 ? 0.1 : 0.5;
            var arm = random.Next(2) == 0 ? "a" : "b";
            for (var visit = random.Next(4) == 0 ? 120 : 10; visit > 0; visit--)
            {
                csv.Append(FormattableString.Invariant($"u{user},{arm},d{random.Next(2)},{(random.NextDouble() < rate ? 1 : 0)},0.5\n"));
            }
        }

        return new(csv.ToString(), $$"""
            "objectives": [{ "name": "click" }], "actions": { "kind": "choose", "count": 1 }, "context": { {{context}} },
            "history": { "file": "log.csv", "user": "user", "probability": "chance" }
            """);
    }

    public Microsoft.FSharp.Core.FSharpResult<Scenario, Refusal> ReadIn(Scratch scratch)
    {
        scratch.Write("log.csv", Csv);
        return ScenarioFile.Read(scratch.Write("log.json", $"{{ {Keys} }}"));
    }
}
