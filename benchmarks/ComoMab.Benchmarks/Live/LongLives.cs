using System.Diagnostics;

namespace ComoMab.Benchmarks;

/// <summary>What shows only with time: many whole <see cref="Life"/>s, and a catalogue that keeps turning over.</summary>
internal static class LongLives
{
    public static async Task RunAsync(Bench bench)
    {
        const int Seeds = 200, Steps = 2_000;
        var decisions = new int[Seeds];
        await Parallel.ForAsync(0, Seeds, async (seed, _) => decisions[seed] = await new Life(seed).LiveAsync(Steps));
        Bench.Header("Lives that passed", "Steps of each", "Decisions, at least", "In all");
        Bench.Row($"{Seeds}", $"{Steps:N0}", $"{decisions.Min():N0}", $"{decisions.Sum():N0}");
    }

    public static Task TurnoverAsync(Bench bench)
    {
        const int Catalogues = 200;
        var turnover = new Turnover(countries: 200, sections: 50);
        Bench.Header("Catalogues", "Milliseconds for each", "Heap, MB");
        for (var done = Catalogues; done <= 10 * Catalogues; done += Catalogues)
        {
            var watch = Stopwatch.StartNew();
            turnover.Play(Catalogues, decisions: 200);
            Bench.Row($"{done:N0}", $"{watch.Elapsed.TotalMilliseconds / Catalogues:F0}", $"{GC.GetTotalMemory(true) >> 20}");
        }

        return Task.CompletedTask;
    }
}
