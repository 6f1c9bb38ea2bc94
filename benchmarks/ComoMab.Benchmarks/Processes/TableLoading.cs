using ParquetSharp;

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
            Write(bench.PathOf("log.parquet"), rows, groupRows);
            var measured = bench.Call("tables.db", "start", bench.PathOf("log.json"), "--id", $"r{rows}-{groupRows}", "--json");
            var size = new FileInfo(bench.PathOf("log.parquet")).Length / 1e6;
            Bench.Row($"{rows:N0}", $"{groupRows:N0}", $"{size:F0} MB", $"{measured.Seconds:F2} s", $"{measured.Megabytes:F0} MB");
        }
    }

    private static void Write(string path, int rows, int groupRows)
    {
        var random = new Random(0);
        var names = Enumerable.Range(0, 1000).Select(index => $"item-{index}").ToArray();
        using var writer =
            new ParquetFileWriter(path, [new Column<string>("arm"), new Column<double?>("click"), new Column<double?>("ms")]);
        for (var written = 0; written < rows; written += groupRows)
        {
            using var group = writer.AppendRowGroup();
            Draw(group, () => names[random.Next(names.Length)]);
            Draw<double?>(group, () => random.Next(20) == 0 ? 1 : 0);
            Draw<double?>(group, () => 500 * random.NextDouble());
        }

        writer.Close();

        void Draw<T>(RowGroupWriter group, Func<T> draw)
        {
            using var column = group.NextColumn().LogicalWriter<T>();
            column.WriteBatch(Enumerable.Range(0, groupRows).Select(_ => draw()).ToArray());
        }
    }
}
