using System.Diagnostics;
using System.Globalization;
using System.IO.Compression;
using Microsoft.VisualBasic.FileIO;

namespace ComoMab.Benchmarks;

/// <summary>
/// How <c>como-bayes</c> fares on contexts that do not add up. It plays each <c>.csv.gz</c> beside the scenarios, whose first column is a
/// label, and whose others are named <c>number…</c>, <c>category…</c> or <c>text…</c> for their kinds.
/// </summary>
internal static class LabelQuality
{
    private const int Seeds = 5, Rows = 10_000;

    public static Task RunAsync(Bench bench)
    {
        Bench.Header("Table", "Mistakes", "Slowest decision", "Slowest report");
        foreach (var (name, context, rows) in bench.Files("*.csv.gz").Select(Read))
        {
            // The first run also compiles the code.
            new Labeller(Seeds, context, rows.Select(row => row.Label)).Play(rows, Rows / 5);
            var times = new List<(bool IsReport, double Milliseconds)>();
            var mistakes = Enumerable.Range(0, Seeds).Average(seed => new Labeller(seed, context, rows.Select(row => row.Label))
            {
                Timed = (command, time) => times.Add((command is ObserveRewards, time)),
            }.Play(rows, Rows));
            Bench.Row([name, $"{mistakes:N0}", .. times.GroupBy(time => time.IsReport).Select(kind => $"{kind.Max().Milliseconds:F0} ms")]);
        }

        var markets = Enumerable.Range(0, 100).Select(seed => new Markets(seed)).ToList();
        markets.ForEach(run => run.Play(1_000));
        var recommended = markets.Count(run => Markets.All.All(market => run.Recommend(market).Points[0].Arms[0] == market.Label));
        Console.WriteLine($"\n`Markets` after 1,000 rounds: {recommended} of 100 runs recommend rightly in all four, and "
            + $"{markets.Average(run => run.Play(200)):P1} of the next decisions are right.");
        return Task.CompletedTask;
    }

    public static async Task SpeedAsync(Bench bench)
    {
        Bench.Header("Table", "Simulated rounds a second", "µs a live round at 100,000; 1,000,000", "MB of state then");
        foreach (var (name, context, rows) in bench.Files("shuttle.csv.gz").Select(Read))
        {
            var random = new Random(0);
            var live = new Labeller(0, context, rows.Select(row => row.Label));
            var empty = GC.GetTotalMemory(true);
            var marks = new List<(double Microseconds, double Megabytes)>();
            foreach (var rounds in (int[])[100_000, 1_000_000])
            {
                Play(rounds - live.Run.Rounds - 50_000);
                var watch = Stopwatch.StartNew();
                Play(50_000);
                marks.Add((watch.Elapsed.TotalMicroseconds / 50_000, (GC.GetTotalMemory(true) - empty) / 1e6));
            }

            Bench.Row(
                name,
                $"{await SimulatedRateAsync(live.Run.Scenario, rows):N0}",
                string.Join("; ", marks.Select(mark => $"{mark.Microseconds:F0}")),
                string.Join("; ", marks.Select(mark => $"{mark.Megabytes:F1}")));

            void Play(long count)
            {
                for (; count > 0; count--)
                {
                    live.IsRight(rows[random.Next(rows.Count)]);
                }
            }
        }

        var times = TimeVectors(arms: 8, numbers: 1_536);
        Console.WriteLine($"\nAmong 8 arms on 1,536 numbers, a decision takes a median of {Bench.Quantile(times, 0.5):F2} ms, "
            + $"and at most {times.Max():F0} ms.");
    }

    private static async Task<double> SimulatedRateAsync(Scenario scenario, List<LabelledRow> rows)
    {
        var arms = Enumerable.Range(0, scenario.Arms.Count).ToValueList();
        var cases = rows.Select(row => new CaseRows(arms, scenario.Arms.Select(arm => arm.Name == row.Label ? 1.0 : 0).ToValueList()));
        var contexts = rows.ConvertAll(row => ContextRules.Resolve(scenario.Context, row.Context));
        scenario = scenario with
        {
            Arms = [.. scenario.Arms.Select(arm => arm with { Means = [rows.Average(row => row.Label == arm.Name ? 1.0 : 0)] })],
            Environment = new CaseRewards(new('0', 64), null, new(["arm"]), cases.ToValueList(), contexts),
        };
        var seconds = new List<double>();
        while (seconds.Count < 5)
        {
            var watch = Stopwatch.StartNew();
            await LearningQuality.CompareAsync(scenario, new() { Policies = ["como-bayes"], Runs = 1, Rounds = rows.Count });
            seconds.Add(watch.Elapsed.TotalSeconds);
        }

        return rows.Count / Bench.Quantile(seconds, 0.5);
    }

    private static List<double> TimeVectors(int arms, int numbers)
    {
        var random = new Random(0);
        var times = new List<double>();
        var labels = Enumerable.Range(0, arms).Select(arm => $"m{arm}").ToList();
        var run = new Labeller(0, new Dictionary<string, FeatureKind> { ["prompt"] = FeatureKind.Vector }, labels)
        {
            Timed = (command, time) => times.AddRange(command is ObserveRewards ? [] : [time]),
        };
        for (var round = 0; round < 3_000; round++)
        {
            var vector = ContextValue.FromVector(Enumerable.Range(0, numbers).Select(_ => random.NextDouble() - 0.5));
            run.IsRight(new(labels[random.Next(arms)], new Dictionary<string, ContextValue> { ["prompt"] = vector }));
        }

        return times[1..];
    }

    private static (string Name, Dictionary<string, FeatureKind> Context, List<LabelledRow> Rows) Read(string file)
    {
        using var table = new TextFieldParser(new StreamReader(new GZipStream(File.OpenRead(file), CompressionMode.Decompress)));
        table.SetDelimiters(",");
        var context = table.ReadFields()![1..]
            .ToDictionary(name => name, name => Enum.Parse<FeatureKind>(name.TrimEnd([.. "0123456789"]), ignoreCase: true));
        var rows = new List<LabelledRow>();
        while (table.ReadFields() is { } cells)
        {
            rows.Add(new(cells[0], context.Zip(cells[1..]).Where(cell => cell.Second.Length > 0).ToDictionary(
                cell => cell.First.Key,
                cell => cell.First.Value == FeatureKind.Number
                    ? double.Parse(cell.Second, CultureInfo.InvariantCulture)
                    : ContextValue.FromString(cell.Second))));
        }

        return (Path.GetFileName(file).Split('.')[0], context, rows);
    }
}
