namespace ComoMab.Benchmarks;

/// <summary>How a live run fares under default settings on rankings, pages, returning users and embeddings.</summary>
internal static class ProductQuality
{
    private const int Seeds = 20;

    public static Task RunAsync(Bench bench)
    {
        Bench.Header("Product", "Figure", "Value");
        foreach (var tellsSeen in (bool[])[false, true])
        {
            var runs = Of(Seeds, seed => new Shelf(seed).Play(20_000, tellsSeen));
            Bench.Row("Shelf", tellsSeen ? "Of the oracle, with seen" : "Of the oracle, from clicks",
                $"{runs.Average(run => run.OfOracle):P1}");
        }

        Bench.Row("Shelf", "Lifts that hold the truth", Count(Of(Seeds, seed => new Shelf(seed).Play(20_000, false, true).LiftHolds)));
        foreach (var pairs in (double[])[0, 0.2])
        {
            var runs = Of(Seeds, seed => new Page(seed).Play(30_000, pairs));
            Bench.Row($"Page, pairs of {pairs}", "Earned; last pick; intervals that hold; wrongly settled",
                $"{runs.Average(run => run.Earned):P0}; {runs.Average(run => run.LastPick):P0}; "
                + $"{Count([.. runs.Select(run => run.Holds)])}; {Count([.. runs.Select(run => run.IsWrong)])}");
        }

        Bench.Row("Visitors", "Runs that ever show a lift", Count(Of(100, seed => new Visitors(seed).ShowsLift(20_000))));
        foreach (var size in (int[])[256, 1_536])
        {
            Bench.Row("Router", $"With {size} numbers", $"{Of(5, seed => new Router(seed).Play(40_000, size)).Average():P0}");
        }

        return Task.CompletedTask;
    }

    private static T[] Of<T>(int seeds, Func<int, T> play) => [.. Enumerable.Range(0, seeds).AsParallel().AsOrdered().Select(play)];

    private static string Count(bool[] runs) => $"{runs.Count(run => run)} of {runs.Length}";
}
