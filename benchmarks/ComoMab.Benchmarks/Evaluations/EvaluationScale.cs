namespace ComoMab.Benchmarks;

/// <summary>The time and memory of <c>evaluate</c> on long logs, in which each decision shows 3 of 30 arms.</summary>
internal static class EvaluationScale
{
    public static Task RunAsync(Bench bench)
    {
        Bench.Header("Log", "10⁵ rows", "10⁶ rows", "10⁷ rows", "Peak memory at 10⁶", "At 10⁷");
        foreach (var hasContext in (bool[])[false, true])
        {
            Measured[] sizes = [.. ((int[])[100_000, 1_000_000, 10_000_000]).Select(rows => Measure(bench, rows, hasContext))];
            Bench.Row(
            [
                hasContext ? "With a category and a number as context" : "Without a context",
                .. sizes.Select(size => $"{size.Seconds:F1} s"),
                .. sizes.Skip(1).Select(size => $"{size.Megabytes:F0} MB"),
            ]);
        }

        return Task.CompletedTask;
    }

    private static Measured Measure(Bench bench, int rows, bool hasContext)
    {
        var random = new Random(1);
        var arms = Enumerable.Range(0, 30).ToArray();
        using (var file = new StreamWriter(bench.PathOf("log.csv")))
        {
            file.WriteLine("request,arm,click,chance,device,size");
            for (var request = 0; request < rows / 3; request++)
            {
                random.Shuffle(arms);
                var device = random.Next(3);
                var size = random.NextDouble();
                foreach (var arm in arms.AsSpan(0, 3))
                {
                    var click = random.NextDouble() < 0.02 + (0.002 * ((arm + (10 * device)) % 30) * size) ? 1 : 0;
                    file.WriteLine($"{request},a{arm},{click},0.1,d{device},{size:F6}");
                }
            }
        }

        File.WriteAllText(bench.PathOf("log.json"), $$"""
            {
              "objectives": [{"name": "click"}],
              "actions": {"kind": "choose", "count": 3},
              {{(hasContext ? """ "context": {"device": "category", "size": "number"}, """ : "")}}
              "history": {"file": "log.csv", "key": ["arm"], "probability": "chance", "round": "request"}
            }
            """);
        return bench.Call("unused.db", "evaluate", bench.PathOf("log.json"), "--json");
    }
}
