using System.Security.Cryptography;

namespace ComoMab.Benchmarks;

/// <summary>Time and memory at one and at ten million rounds. It needs about 15 GB of disk.</summary>
internal static class Scale
{
    public static Task RunAsync(Bench bench)
    {
        var small = Measure(bench, 1_000_000);
        var large = Measure(bench, 10_000_000);
        Bench.Header("Work", "10⁶ rounds", "10⁷ rounds", "Ratio", "Peak memory at 10⁷");
        foreach (var ((name, few), (_, many)) in small.Zip(large))
        {
            Bench.Row(
                name,
                $"{few.Seconds:F2} s",
                $"{many.Seconds:F2} s",
                $"{many.Seconds / few.Seconds:F1}",
                $"{many.Megabytes:F0} MB");
        }

        Console.WriteLine("\nAt both sizes, the export of the import was the same file as the first export.");
        return Task.CompletedTask;
    }

    private static List<(string Name, Measured Measured)> Measure(Bench bench, long rounds)
    {
        var file = bench.PathOf("scale.jsonl");
        List<(string, Measured)> rows =
        [
            ("`run`", bench.Call("scale.db", "run", Bench.Wireless, "--id", "r", "--rounds", rounds, "--json")),
            ("`replay --no-snapshots`", bench.Call("scale.db", "replay", "r", "--no-snapshots", "--json")),
            ("`verify`", bench.Call("scale.db", "verify", "r", "--json")),
            ("`replay`", bench.Call("scale.db", "replay", "r", "--json")),
            ("`explain`, the slowest of 10 rounds", Enumerable.Range(1, 10)
                .Select(tenth => bench.Call("scale.db", "explain", "r", "--round", (rounds * tenth / 10) - 1, "--json"))
                .MaxBy(m => m.Seconds)),
            ("`export`", bench.Call("scale.db", "export", "r", "--out", file)),
        ];
        var exported = HashOf(file);
        Array.ForEach(Directory.GetFiles(bench.Folder, "scale.db*"), File.Delete);
        rows.Add(("`import`", bench.Call("scale.db", "import", file)));
        File.Delete(file);
        bench.Call("scale.db", "export", "r", "--out", file);
        var isIdentity = HashOf(file).SequenceEqual(exported);
        Array.ForEach(Directory.GetFiles(bench.Folder, "scale.*"), File.Delete);
        return isIdentity ? rows : throw new InvalidOperationException("Export, import, export changed the history.");
    }

    private static byte[] HashOf(string file)
    {
        using var stream = File.OpenRead(file);
        return SHA256.HashData(stream);
    }
}
