using Parquet;
using Parquet.Schema;

namespace ComoMab.Benchmarks;

/// <summary>Time and memory of starting a run from a history in Parquet: 1,000 arms named by text, and two objectives.</summary>
internal static class TableLoading
{
    private const string Scenario = """
        { "objectives": [{ "name": "click" }, { "name": "ms", "goal": "min", "range": [0, 500] }],
          "actions": { "kind": "choose", "count": 1 }, "history": { "file": "log.parquet" } }
        """;

    public static async Task RunAsync(Bench bench)
    {
        await File.WriteAllTextAsync(bench.PathOf("log.json"), Scenario);
        Bench.Header("Rows", "Rows in a group", "File", "Time", "Peak memory");
        foreach (var (rows, groupRows) in new[] { (1_000_000, 1_000_000), (10_000_000, 1_000_000), (10_000_000, 10_000_000) })
        {
            await WriteAsync(bench.PathOf("log.parquet"), rows, groupRows);
            var measured = bench.Call("tables.db", "start", bench.PathOf("log.json"), "--id", $"r{rows}-{groupRows}", "--json");
            var size = new FileInfo(bench.PathOf("log.parquet")).Length / 1e6;
            Bench.Row($"{rows:N0}", $"{groupRows:N0}", $"{size:F0} MB", $"{measured.Seconds:F2} s", $"{measured.Megabytes:F0} MB");
        }
    }

    private static async Task WriteAsync(string path, int rows, int groupRows)
    {
        var arm = new DataField<string>("arm");
        var click = new DataField<double?>("click");
        var ms = new DataField<double?>("ms");
        var random = new Random(0);
        var names = Enumerable.Range(0, 1000).Select(index => $"item-{index}").ToArray();
        T[] Drawn<T>(Func<T> draw) => [.. Enumerable.Range(0, groupRows).Select(_ => draw())];

        // Other programs give a column of repeated texts a dictionary unasked.
        var options = new ParquetOptions { ColumnEncodingHints = { [arm.Name] = EncodingHint.Dictionary } };
        await using var file = File.Create(path);
        await using var writer = await ParquetWriter.CreateAsync(new ParquetSchema(arm, click, ms), file, options);
        for (var written = 0; written < rows; written += groupRows)
        {
            using var group = writer.CreateRowGroup();
            await group.WriteAsync(arm, Drawn(() => names[random.Next(names.Length)]));
            await group.WriteAsync<double>(click, Drawn<double?>(() => random.Next(20) == 0 ? 1 : 0).AsMemory());
            await group.WriteAsync<double>(ms, Drawn<double?>(() => 500 * random.NextDouble()).AsMemory());
        }
    }
}
