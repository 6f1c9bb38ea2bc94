namespace ComoMab.Benchmarks;

/// <summary>How a live run fares under default settings where the world moves, or rewards are slow or sampled.</summary>
internal static class WorldQuality
{
    private const int Seeds = 100;

    public static Task RunAsync(Bench bench)
    {
        var twisted = from twist in new[] { Twist.Context, Twist.Choose, Twist.MeanLimit, Twist.Rank }
                      from world in new[] { World.StepUp, World.LateMediocre, World.SlowBest }
                      select (world, twist);
        Bench.Header("World", "With", "Loss", "Misses", "Wrongly settled", "Settled at the end");
        foreach (var (world, twist) in World.All.Select(world => (world, Twist.None)).Concat(twisted))
        {
            var score = WorldTrial.Run(world, twist, Seeds);
            Bench.Row(world.Name, $"{twist}", $"{score.Loss:P1}", $"{score.Misses:P0}", $"{score.Wrong:P0}", $"{score.Settled:P0}");
        }

        return Task.CompletedTask;
    }
}
