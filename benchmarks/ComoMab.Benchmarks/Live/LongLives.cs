namespace ComoMab.Benchmarks;

/// <summary>What shows only with time: many whole <see cref="Life"/>s, and a catalogue that keeps turning over.</summary>
internal static class LongLives
{
    public static Task RunAsync(Bench bench) => LiveAsync(seeds: 200, steps: 2_000, growsOld: false);

    public static Task OldAsync(Bench bench) => LiveAsync(seeds: 24, steps: 500, growsOld: true);

    /// <summary>The first and the last of 2,000 catalogues have 200 decisions each. Those between have 20, to save time.</summary>
    public static Task TurnoverAsync(Bench bench)
    {
        var turnover = new Turnover(countries: 200, sections: 50);
        var done = 0;
        Bench.Header("Catalogues", "Decisions in each", "Processor time for each, ms", "Allocated for each, MB", "Heap, MB");
        foreach (var (catalogues, decisions) in new[] { (20, 200), (100, 200), (1_780, 20), (100, 200) })
        {
            var spent = Environment.CpuUsage.TotalTime;
            var allocated = GC.GetTotalAllocatedBytes();
            turnover.Play(catalogues, decisions);
            Bench.Row(
                $"{done + 1:N0} to {done += catalogues:N0}",
                $"{decisions}",
                $"{(Environment.CpuUsage.TotalTime - spent).TotalMilliseconds / catalogues:F0}",
                $"{(GC.GetTotalAllocatedBytes() - allocated) / 1e6 / catalogues:F1}",
                $"{GC.GetTotalMemory(true) >> 20}");
        }

        return Task.CompletedTask;
    }

    private static async Task LiveAsync(int seeds, int steps, bool growsOld)
    {
        var decisions = new int[seeds];
        await Parallel.ForAsync(0, seeds, async (seed, _) => decisions[seed] = await new Life(seed).LiveAsync(steps, growsOld));
        Bench.Header("Lives that passed", "Steps of each", "Decisions in those, at least", "In all");
        Bench.Row($"{seeds}", $"{steps:N0}", $"{decisions.Min():N0}", $"{decisions.Sum():N0}");
    }
}
